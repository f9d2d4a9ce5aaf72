from difflib import get_close_matches
from typing import Any

from django import forms
from django.db import transaction

from indices.engine.methodology import REPORTED
from indices.models import Instrument
from indices.readers.forms import UploadForm, question_field
from pricing_desk.accounts.models import User
from pricing_desk.common.forms import Prose
from pricing_desk.tabular.options import IGNORE
from pricing_desk.tabular.problems import Question
from submissions.imports.models import Import
from submissions.imports.reports import Report
from submissions.imports.sources import add_source
from submissions.models import Submitter
from submissions.models.submitters import name_key
from submissions.sheets.words import FIELDS

NEW = "new:"


def price_choices(user: User, blank: str, reported: bool = True) -> list[Any]:
    """Those that the desk runs come first."""
    instruments = Instrument.objects.visible_to(user).prefetch_related("versions")
    groups: dict[str, list[tuple[str, str]]] = {"Switched on": [], "Switched off": []}
    for each in instruments:
        if not reported or each.all_versions[-1].settings["method"] in REPORTED:
            groups["Switched on" if each.live_since else "Switched off"].append((each.code, f"{each.code} {each.name}"))
    return [("", blank), *((heading, choices) for heading, choices in groups.items() if choices)]


def sheet_fields(user: User) -> dict[str, forms.Field]:
    submitters = Submitter.objects.visible_to(user).order_by("key")
    return {
        "code": forms.ChoiceField(
            label="Price", choices=price_choices(user, "Each row gives its code"), required=False
        ),
        "submitter": forms.ModelChoiceField(
            submitters,
            label="Sent by",
            required=False,
            empty_label="Each row gives its source",
            help_text="The desk remembers how each submitter's columns are mapped.",
        ),
    }


class DealSheetForm(UploadForm):
    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields.update(sheet_fields(user))


class RatesForm(UploadForm):
    field_order = ["pair"]
    pair = forms.CharField(label="Currency pair", max_length=7, help_text="Such as USDMXN: pesos for one dollar.")
    determined = forms.BooleanField(
        label="It is dated by determination",
        required=False,
        help_text="As Banco de México's series SF43718 is. Each rate then moves to the next banking day.",
    )


class ReadingForm(forms.Form):
    """How to read a draft: the file's questions, its columns and its unknown sources."""

    def __init__(self, *args: Any, job: Import, report: Report, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.job, self.report = job, report
        self.asked = {problem.question.option: problem for problem in report.problems if problem.question}
        answered = {option: Question(option, tuple(choices)) for option, choices in job.questions.items()}
        self.open_questions = {option: problem.question for option, problem in self.asked.items() if problem.question}
        self.all_questions = answered | self.open_questions
        for option, question in self.all_questions.items():
            self.fields[option] = question_field(question)
            self.initial[option] = job.answers.get(option)
        if job.kind == Import.Kind.DEALS:
            self.fields.update(sheet_fields(job.by))
            self.initial.update(code=job.code, submitter=job.submitter_id)
            self._add_columns()
            self._add_sources()

    def _add_columns(self) -> None:
        attributes = [(name, name.replace("_", " ")) for name in self.report.attributes]
        choices: list[Any] = [("", "Not read"), *((name, label) for name, (label, _) in FIELDS.items())]
        for n, column in enumerate(self.report.columns):
            own = choices + [("Attributes", attributes)] * bool(attributes)
            self.fields[f"column_{n}"] = forms.ChoiceField(label=column["header"], choices=own, required=False)
            self.initial[f"column_{n}"] = column["field"]

    def _add_sources(self) -> None:
        if not self.report.unknown:
            return
        roles = [(NEW + role, f"Add as a {label.lower()}") for role, label in Submitter.MarketRole.choices]
        covered = Submitter.objects.visible_to(self.job.by).filter(coverage__ended=False).order_by("key")
        submitters = list(covered.values_list("pk", "name", "key", "coverage__market"))
        for n, unknown in enumerate(self.report.unknown):
            here = {key: (pk, name) for pk, name, key, market in submitters if market in unknown["markets"]}
            close = [here[key] for key in get_close_matches(name_key(unknown["name"]), here, cutoff=0.55)]
            groups = {"Similar names": close, "A new submitter, on probation": roles}
            groups["Other submitters"] = [each for each in here.values() if each not in close]
            choices = [("", "Choose…"), *((heading, each) for heading, each in groups.items() if each)]
            self.fields[f"source_{n}"] = forms.ChoiceField(label=unknown["name"], choices=choices, required=False)

    def questions(self) -> list[tuple[forms.BoundField, Any]]:
        """Each with the problem that raised it, unless it has been answered."""
        return [(self[option], self.asked.get(option)) for option in self.all_questions]

    def columns(self) -> list[tuple[forms.BoundField, dict[str, Any]]]:
        return [(self[f"column_{n}"], column) for n, column in enumerate(self.report.columns)]

    def sources(self) -> list[tuple[forms.BoundField, dict[str, Any]]]:
        return [(self[f"source_{n}"], unknown) for n, unknown in enumerate(self.report.unknown)]

    @transaction.atomic
    def changes(self) -> dict[str, Any]:
        """For `drafts.revise`. It adds the sources that were chosen as new."""
        data, job = self.cleaned_data, self.job
        answers = job.answers | {option: data[option] for option in self.all_questions if data[option]}
        changes = {"answers": answers, "questions": {q.option: q.choices for q in self.all_questions.values()}}
        if job.kind != Import.Kind.DEALS:
            return changes
        changed = [field for field, _ in self.columns() if field.name in self.changed_data]
        if mapping := answers.get("mapping", {}) | {field.label: data[field.name] or IGNORE for field in changed}:
            answers["mapping"] = mapping
        matches = dict(job.matches)
        for field, unknown in self.sources():
            if data[field.name].startswith(NEW):
                add_source(job.by, unknown, data[field.name].removeprefix(NEW), confirmed=True)
            elif data[field.name]:
                matches[name_key(unknown["name"])] = int(data[field.name])
        return changes | {"matches": matches, "code": data["code"], "submitter": data["submitter"]}


class CommitForm(forms.Form):
    def __init__(self, *args: Any, report: Report, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if report.late:
            self.fields["note"] = Prose(2, label="Why do rows come after their session's deadline?")
        if report.far:
            self.fields["far"] = forms.BooleanField(label="I have checked the prices that are far from the last one")
