"""Forms that take a table, uploaded or pasted."""

import base64
import binascii
from collections.abc import Callable
from typing import Any, TypeVar

from django import forms

from pricing_desk.common.refusals import Refused
from pricing_desk.tabular.files import MEGABYTE, MOST_BYTES, TableFile
from pricing_desk.tabular.options import Options
from pricing_desk.tabular.problems import Question, Unreadable

T = TypeVar("T")
QUESTIONS = {
    "dates": "Which comes first in its dates?",
    "decimal": "Which is its decimal mark?",
    "encoding": "Which encoding is it in?",
    "sheet": "Which sheet should be read?",
    "column": "Which column holds the values?",
    "repeated_hour": "In the hour that daylight saving repeats, which time is meant?",
}
ANSWERS = {
    "dates": {"dmy": "The day: 01/02 is 1 February", "mdy": "The month: 01/02 is 2 January"},
    "decimal": {"point": "The point: 1,234 is over a thousand", "comma": "The comma: 1,234 is just over one"},
    "repeated_hour": {"first": "The first, in summer time", "second": "The second, after the clocks went back"},
    "encoding": {"gb18030": "Chinese (GBK)", "cp1252": "Western European (Windows-1252)"},
}


def question_field(question: Question) -> forms.Field:
    if not question.choices:
        return forms.CharField(label=QUESTIONS[question.option], required=False, max_length=200)
    choices = [(choice, ANSWERS.get(question.option, {}).get(choice, choice)) for choice in question.choices]
    return forms.ChoiceField(
        label=QUESTIONS[question.option], choices=choices, required=False, widget=forms.RadioSelect
    )


class UploadForm(forms.Form):
    file = forms.FileField(
        required=False,
        allow_empty_file=True,
        help_text=f"CSV, TSV, XLSX, XLS or ODS, up to {MOST_BYTES // MEGABYTE} MB.",
    )
    pasted = forms.CharField(
        label="Or paste the rows, with their header",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 6, "wrap": "off", "spellcheck": "false"}),
    )

    def table_file(self) -> TableFile:
        upload, pasted = self.cleaned_data.get("file"), self.cleaned_data.get("pasted", "")
        if bool(upload) == bool(pasted.strip()):
            raise Refused("Choose a file or paste rows" + (", not both." if upload else "."), "file")
        return uploaded(upload) if upload else TableFile.of_text(pasted)


def uploaded(upload: Any) -> TableFile:
    """One of Django's uploaded files, which is on disk if it is large."""
    if hasattr(upload, "temporary_file_path"):
        return TableFile.at(upload.temporary_file_path(), upload.name)
    return TableFile.of_bytes(upload.name, upload.read())


class TableForm(UploadForm):
    """For a short table that is read on the spot. Call `read` inside the action of a `form_page`."""

    # A browser forgets the chosen file when the form comes back with a question.
    kept = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for option in QUESTIONS:
            self.fields[option] = forms.CharField(required=False, max_length=200, widget=forms.HiddenInput)

    def table_file(self) -> TableFile:
        data, _, name = self.cleaned_data["kept"].partition(" ")
        if not name or self.cleaned_data["file"] or self.cleaned_data["pasted"].strip():
            return super().table_file()
        try:
            return TableFile.of_bytes(name, base64.b64decode(data))
        except (binascii.Error, ValueError):
            raise Refused("Choose the file again.", "file") from None

    def read(self, reader: Callable[[TableFile, Options], T]) -> T:
        """What the reader returns. If it refuses, the form shows every problem and asks the file's questions."""
        try:
            file = self.table_file()
            if self.cleaned_data["file"]:
                with file.open() as stream:
                    kept = f"{base64.b64encode(stream.read()).decode()} {file.name}" if file.size <= MEGABYTE else ""
                self.data = self.data.copy()  # type: ignore[attr-defined]
                self.data["kept"] = kept
            return reader(file, Options.of(self.cleaned_data))
        except Unreadable as error:
            for problem in error.problems:
                if problem.question:
                    self.fields[problem.question.option] = question_field(problem.question)
                    self._bound_fields_cache.pop(problem.question.option, None)  # type: ignore[attr-defined]
            *first, last = [problem.describe(error.file, advise=False) for problem in error.problems]
            for words in first:
                self.add_error(None, words)
            raise Refused(last) from error
