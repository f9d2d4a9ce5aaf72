from collections import Counter
from datetime import date

import pytest

from indices.catalogue import read, shipped
from indices.engine import RuleError, slots
from indices.engine.formulas import input_codes
from indices.engine.methodology import REPORTED
from indices.holidays import shipped_calendar
from tests.engine.builders import buy, fates, run, sell

PRICE = '[prices.A]\nname = "A"\nmarket = "us-steel"\nmethod = "composite"\nprice_unit = "USD/cwt"\ntick = 1\n'


def test_it_holds_every_price_of_the_five_methodologies():
    counts = Counter(listing.methodology.source for listing in shipped().values())
    assert sorted(counts.values()) == [2, 3, 10, 53, 133]


def test_every_price_states_its_terms_and_assumptions():
    for listing in shipped().values():
        m = listing.methodology
        assert all((m.quality, m.location, m.incoterm, m.payment_terms, m.assumptions)), listing.code


def test_every_price_takes_deals_at_each_of_its_base_values_and_range_ends():
    for listing in shipped().values():
        m = listing.methodology
        if m.method in REPORTED:
            stated = [(name, each) for name in m.attributes for each in m.base.get(name, ())]
            stated += [(n, str(end)) for n, r in m.ranges.items() for end in (r.low, r.high) if end is not None]
            points = [side(500, m.min_volume, attributes=dict([each])) for each in stated for side in (buy, sell)]
            assert set(fates(run(m, buy(500), sell(500), *points))) == {"used"}, listing.code


def test_a_derived_price_falls_only_on_days_when_all_its_inputs_do():
    def days(code):
        m = shipped()[code].methodology
        return {slot.date for slot in slots(m, shipped_calendar(m.calendar), date(2024, 12, 1), date(2025, 2, 15))}

    for listing in shipped().values():
        for code in input_codes(listing.methodology):
            assert days(listing.code) <= days(code), (listing.code, code)


@pytest.mark.parametrize(
    ("ending", "complaint"),
    [
        ('inputs = "B"', "there is no price B"),
        ('inputs = "A"', "made from itself"),
        ('inputs = "A"\ntik = 1', "unknown key tik"),
        ('like = "A"', "like itself"),
        ('like = "B"', "not a family"),
        ('inputs = "A"\ncalendar = "Mars"', "calendar"),
        ('inputs = "A"\nmin_points = "few"', "min_points"),
        ("inputs = ", "Invalid value"),
    ],
)
def test_a_wrong_file_is_refused_by_name(tmp_path, ending, complaint):
    (tmp_path / "own.toml").write_text(PRICE + ending + "\n")
    with pytest.raises(RuleError, match=f"own.toml: .*{complaint}"):
        read([tmp_path / "own.toml"])
