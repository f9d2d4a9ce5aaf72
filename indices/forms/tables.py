from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from django import forms

from pricing_desk.common.forms import Prose
from pricing_desk.tabular.files import MOST_BYTES, TableFile
from pricing_desk.tabular.options import Options
from pricing_desk.tabular.problems import Unreadable

T = TypeVar("T")
MOST_SHOWN = 20
FROM_FILE = ("", "As the table shows")
ANSWERS: dict[str, Callable[[], forms.Field]] = {
    "dates": lambda: forms.ChoiceField(choices=[FROM_FILE, ("dmy", "Day first"), ("mdy", "Month first")]),
    "decimal": lambda: forms.ChoiceField(choices=[FROM_FILE, ("point", "A point"), ("comma", "A comma")]),
    "sheet": lambda: forms.CharField(max_length=100),
    "encoding": lambda: forms.CharField(max_length=30, help_text="Such as gbk or cp1252."),
}


class TableForm(forms.Form):
    """A table that is typed, pasted or uploaded. A field for an answer appears once the reader has asked for it."""

    rows = Prose(rows=7, required=False, max_length=100_000, strip=False)
    file = forms.FileField(label="Or a file", required=False, help_text="CSV or a workbook. It is read instead.")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for option in ANSWERS.keys() & self.data.keys():
            self._ask(option)

    def read(self, reader: Callable[[TableFile, Options], T]) -> T | None:
        """Call it from `clean`. What is wrong with the table becomes the form's errors."""
        data = self.cleaned_data
        upload, text = data.pop("file", None), data.pop("rows", "")
        options = Options.of({option: data.pop(option, "") for option in ANSWERS})
        if self.has_error("file") or self.has_error("rows"):
            return None
        try:
            if upload:
                file = TableFile.of_bytes(upload.name, upload.read(MOST_BYTES + 1))
            else:
                file = TableFile.of_text(text, "The table")
            return reader(file, options)
        except Unreadable as error:
            for problem in error.problems[:MOST_SHOWN]:
                asked = problem.question.option if problem.question else ""
                advice = f" Say which under “{self._ask(asked)}”, and send it again." if asked in ANSWERS else ""
                self.add_error(None, replace(problem, question=None).describe(error.file) + advice)
            if (more := len(error.problems) - MOST_SHOWN) > 0:
                self.add_error(None, f"And {more} more.")
            return None

    def _ask(self, option: str) -> str:
        field = self.fields[option] = ANSWERS[option]()
        field.required, field.label = False, {"decimal": "Decimal mark"}.get(option, option.capitalize())
        return str(field.label)
