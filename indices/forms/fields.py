"""Settings that are typed as lines of text."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.html import format_html, format_html_join

from indices.engine import Range
from indices.engine.attributes import as_number
from pricing_desk.common.forms import Prose


class Suggesting(forms.TextInput):
    """Free text, with the usual answers offered."""

    def __init__(self, suggestions: Iterable[str]) -> None:
        super().__init__({"autocomplete": "off"})
        self.suggestions = list(suggestions)

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> Any:
        box = super().render(name, value, {**(attrs or {}), "list": f"{name}-suggestions"}, renderer)
        options = format_html_join("", '<option value="{}">', ((each,) for each in self.suggestions))
        return format_html('{}<datalist id="{}-suggestions">{}</datalist>', box, name, options)


class Lines(Prose):
    def clean(self, value: Any) -> Any:
        return tuple(line.strip() for line in super().clean(value).splitlines() if line.strip())


class NamedLines(Lines):
    """Lines of `name: value`, as a dict."""

    def __init__(self, read: Callable[[str], Any], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.read = read

    def clean(self, value: Any) -> dict[str, Any]:
        found = {}
        for line in super().clean(value):
            name, _, text = (part.strip() for part in line.partition(":"))
            if not (name and text):
                raise forms.ValidationError(f"Write “{line}” as a name, a colon and a value.")
            if name in found:
                raise forms.ValidationError(f"{name} is listed twice.")
            found[name] = self.read(text)
        return found


def read_values(text: str) -> tuple[str, ...]:
    return tuple(value.strip() for value in text.split("|"))


def read_figure(text: str) -> Decimal:
    if (figure := as_number(text)) is None:
        raise forms.ValidationError(f"“{text}” is not a figure: use digits and a decimal point.")
    return figure


def read_range(text: str) -> Range:
    for pattern in (r"up to (?P<high>\S+)", r"(?P<low>\S+) or more", r"(?P<low>\S+) to (?P<high>\S+)"):
        if found := re.fullmatch(pattern, " ".join(text.lower().split())):
            return Range(**{end: read_figure(figure) for end, figure in found.groupdict().items()})
    raise forms.ValidationError(f"Write “{text}” as 3 to 14, up to 14, or 3 or more.")
