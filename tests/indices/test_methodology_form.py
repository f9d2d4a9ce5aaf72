from dataclasses import fields
from decimal import Decimal

import pytest

from indices.catalogue import shipped
from indices.engine import Methodology, Range
from indices.forms.methodology import MethodologyForm
from indices.wording import SETTINGS, differences
from tests.engine.builders import HRC, rules
from tests.indices.forms import as_posted


def sent(code, **changes):
    form = MethodologyForm(as_posted(rules(code), **changes), methodology=rules(code))
    form.is_valid()
    return form


def test_every_setting_has_its_words():
    assert set(SETTINGS) == {each.name for each in fields(Methodology)}


def test_every_shipped_price_comes_back_unchanged():
    for code in shipped():
        assert sent(code).cleaned_data == {"methodology": rules(code)}, code


def test_lines_become_a_base_and_ranges():
    form = sent(
        HRC, base="grade: HMS (80:20) | B\r\n\r\nvat: excluded", ranges="a: Up to 2\nb: -1 or more\nc: 1 to 2.5"
    )
    methodology = form.cleaned_data["methodology"]
    assert methodology.base == {"grade": ("HMS (80:20)", "B"), "vat": ("excluded",)}
    assert methodology.ranges == {"a": Range(None, 2), "b": Range(-1, None), "c": Range(1, Decimal("2.5"))}


@pytest.mark.parametrize(
    ("setting", "typed", "complaint"),
    [
        ("base", "grade Q235B", "a name, a colon and a value"),
        ("base", "grade: A\ngrade: B", "listed twice"),
        ("ranges", "width_mm: 1-2", "as 3 to 14"),
        ("ranges", "width_mm: 1,250 to 1,800", "not a figure"),
        ("ranges", "width_mm: 2 to 1", "runs backwards"),
        ("schedule", "sometimes", "not a schedule"),
        ("publishes", "at 15:00", "before the deadline"),
        ("band_pct", "", "required"),
        ("method", "guess", "valid choice"),
    ],
)
def test_a_mistake_is_shown_beside_its_field(setting, typed, complaint):
    errors = sent(HRC, **{setting: typed}).errors
    assert list(errors) == [setting] and complaint in errors[setting][0]


def test_settings_that_the_method_does_not_read_are_ignored():
    methodology = sent(HRC, method="formula", inputs="MB-STE-0147 - 5", band_pct="nonsense").cleaned_data["methodology"]
    assert (methodology.deadline, methodology.base, methodology.band_pct) == ("", {}, 4)


def test_differences_in_words():
    old = rules(HRC)
    new = rules(HRC, band_pct=Decimal("5.0"), on_holiday="next", ranges={**old.ranges, "width_mm": Range(Decimal(900))})
    assert [str(each) for each in differences(old, new)] == [
        "Ranges, width_mm: was “1250 to 1800”, now “900 or more”",
        "On a holiday: was “No session”, now “The next working day”",
        "Outlier band (%): was “4”, now “5”",
    ]
    assert differences(old, rules(HRC, band_pct=Decimal("4.00"))) == []
