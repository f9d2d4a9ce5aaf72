from dataclasses import replace
from decimal import Decimal
from functools import cache
from typing import Any, get_type_hints
from zoneinfo import available_timezones

from django import forms

from indices.engine import Methodology
from indices.engine.errors import SettingError
from indices.engine.units import KILOGRAMS
from indices.engine.validation import OPTIONAL, check
from indices.forms.fields import Lines, NamedLines, Suggesting, read_figure, read_range, read_values
from indices.wording import CHOICES, SECTIONS, SETTINGS, told
from pricing_desk.common.forms import Figure, Prose

DEFAULTS = Methodology(method="two_sided", price_unit="USD/tonne", tick=Decimal("0.01"))
TYPES = get_type_hints(Methodology)
READERS = {"base": read_values, "ranges": read_range, "weights": read_figure}
NEEDED_TEXT = ("price_unit", "schedule", "zone")


class MethodologyForm(forms.Form):
    """Every setting, starting from `methodology`. The page shows only those that the chosen method reads.

    In `cleaned_data` the settings become one `Methodology`, under "methodology". A subclass's own fields come first.
    """

    template_name = "indices/methodology_fields.html"
    use_required_attribute = False  # a browser would refuse to send the form over a field that is hidden

    def __init__(self, *args: Any, methodology: Methodology | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.start = methodology or DEFAULTS
        for name, setting in SETTINGS.items():
            field = self.fields[name] = _field(name)
            field.label, field.help_text = setting.label, setting.help
            value = getattr(self.start, name)
            self.initial.setdefault(name, (told(name, value) if value else "") if isinstance(field, Lines) else value)

    @property
    def own_fields(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if field.name not in SETTINGS]

    @property
    def sections(self) -> list[tuple[str, str, list[tuple[str, forms.BoundField]]]]:
        """Each section's title, the methods that need it, and its fields with the methods that read each."""
        return [
            (
                title,
                " ".join(sorted({method for setting in settings.values() for method in setting.methods})),
                [(" ".join(setting.methods), self[name]) for name, setting in settings.items()],
            )
            for title, settings in SECTIONS.items()
        ]

    def clean(self) -> dict[str, Any]:
        typed = {name: self.cleaned_data.pop(name, None) for name in SETTINGS}
        method = typed["method"]
        read = {name for name, setting in SETTINGS.items() if method in setting.methods or name == "method"}
        for hidden in SETTINGS.keys() - read:
            self.errors.pop(hidden, None)
        if not read & self.errors.keys():
            # What is hidden stays as it was, so that it is never listed as a change.
            start = self.start if method == self.start.method else DEFAULTS
            typed["correction_grounds"] = _in_order(typed["correction_grounds"], start.correction_grounds)
            methodology = replace(start, **{name: typed[name] for name in read})
            try:
                check(methodology)
            except SettingError as error:
                self.add_error(error.setting if error.setting in read else None, _sentence(error.problem))
            else:
                self.cleaned_data["methodology"] = methodology
        return self.cleaned_data


def _field(name: str) -> forms.Field:
    if name == "correction_grounds":
        return forms.MultipleChoiceField(choices=CHOICES[name], widget=forms.CheckboxSelectMultiple)
    if name in CHOICES or name == "volume_unit":
        return forms.ChoiceField(choices=CHOICES.get(name) or {unit: unit for unit in KILOGRAMS})
    if name in READERS:
        return NamedLines(READERS[name], rows=4, required=False)
    if name == "assumptions":
        return Lines(rows=5, required=False)
    if name in ("quality", "notes", "inputs"):
        return Prose(rows=2, required=False)
    if TYPES[name] is bool:
        return forms.BooleanField(required=False)
    if TYPES[name] is str:
        widget = Suggesting(_suggestions()[name]) if name in _suggestions() else None
        return forms.CharField(max_length=300, required=name in NEEDED_TEXT, widget=widget)
    if TYPES[name] in (int, int | None):
        return forms.IntegerField(required=name not in OPTIONAL, widget=Figure().widget)
    return Figure(required=name not in OPTIONAL)


@cache
def _suggestions() -> dict[str, list[str]]:
    return {
        "price_unit": ["USD/tonne", "USD/short ton", "USD/gross ton", "USD/cwt", "CNY/tonne", "MXN/tonne", "points"],
        "schedule": [
            "daily",
            "weekly Tue",
            "weekly Tue,Thu",
            "fortnightly Wed from 2024-09-04",
            "monthly third Tue",
            "monthly last Fri",
            "monthly 10th",
        ],
        "publishes": [
            "at 16:30",
            "by 17:00",
            "from 17:00 by 18:00",
            "intraday from 09:00 by 16:30",
            "on settlement by 17:00",
        ],
        "zone": sorted(available_timezones()),
    }


def _in_order(chosen: list[str], before: tuple[str, ...]) -> tuple[str, ...]:
    return before if set(chosen) == set(before) else tuple(chosen)


def _sentence(problem: str) -> str:
    return f"{problem[:1].upper()}{problem[1:]}."
