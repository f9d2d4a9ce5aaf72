from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.utils.html import conditional_escape

INPUTS = {f"django/forms/widgets/{name}.html" for name in ("text", "number", "checkbox", "hidden", "date", "datetime")}
SELECT = "django/forms/widgets/select.html"


class Renderer(TemplatesSetting):
    """Plain inputs and lists skip Django's templates, which take most of a long form's time."""

    form_template_name = "common/form_fields.html"
    field_template_name = "common/field.html"

    def render(self, template_name: str, context: dict[str, Any], request: Any = None) -> str:
        widget = context.get("widget", {})
        if template_name in INPUTS:
            own = {"type": widget["type"], "name": widget["name"], "value": widget["value"]}
            return f"<input{_attributes(own | widget['attrs'])}>"
        if template_name == SELECT and not any(group for group, _, _ in widget["optgroups"]):
            options = "".join(_option(each) for _, (each,), _ in widget["optgroups"])
            return f"<select{_attributes({'name': widget['name'], **widget['attrs']})}>{options}</select>"
        return super().render(template_name, context, request)


def _option(option: dict[str, Any]) -> str:
    attributes = _attributes({"value": str(option["value"]), **option["attrs"]})
    return f"<option{attributes}>{conditional_escape(option['label'])}</option>"


def _attributes(attributes: dict[str, Any]) -> str:
    given = ((name, value) for name, value in attributes.items() if value is not None and value is not False)
    return "".join(f" {name}" if value is True else f' {name}="{conditional_escape(value)}"' for name, value in given)


class Figure(forms.DecimalField):
    """A price or a volume. Typed as text, so that a scroll wheel cannot change it."""

    default_error_messages = {"invalid": "Enter a number such as 3000 or 481.50, with no comma or unit."}

    def __init__(self, **kwargs: Any) -> None:
        widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off", "class": "figure"})
        super().__init__(**{"max_digits": 15, "decimal_places": 6, "widget": widget, **kwargs})

    def prepare_value(self, value: Any) -> Any:
        return f"{value.normalize():f}" if isinstance(value, Decimal) else value


class Day(forms.DateField):
    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")

    def validate(self, value: date | None) -> None:
        super().validate(value)
        check_year(value)


class Moment(forms.DateTimeField):
    """A date and a time in the signed-in person's zone."""

    widget = forms.DateTimeInput({"type": "datetime-local", "step": "1"}, format="%Y-%m-%dT%H:%M:%S")

    def validate(self, value: datetime | None) -> None:
        super().validate(value)
        check_year(value)


class Prose(forms.CharField):
    def __init__(self, rows: int = 3, **kwargs: Any) -> None:
        super().__init__(**{"max_length": 4000, "widget": forms.Textarea({"rows": rows}), **kwargs})


class ConfirmableForm(forms.Form):
    """For an action that may raise `NeedsConfirmation`. Its box shows only once the action has asked."""

    confirmed = forms.BooleanField(required=False, widget=forms.HiddenInput)


class ReasonForm(forms.Form):
    reason = Prose()


def check_year(value: date | None) -> None:
    if value and not 1950 <= value.year <= 2150:
        raise forms.ValidationError(f"Check the year: {value.year}.")
