"""The audit trail, and the prices behind it, for compliance, editors and auditors."""

import tempfile
from itertools import chain
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import FileResponse, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from compliance.packs.making import make_pack, pack_name
from compliance.trail import changes, search
from compliance.trail.scope import READERS, entries_for, instruments_for, prices_for
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import DESK, Role
from pricing_desk.common.downloads import table_file
from pricing_desk.common.forms import Day
from pricing_desk.common.pages import attempt, cleaned, page_of
from pricing_desk.ledger.journal import record
from pricing_desk.ledger.models import Entry
from reviews.display.story import story_of
from submissions.models import Submitter
from submissions.models.submitters import name_key

PAGE = 50


class PriceCode(forms.ModelChoiceField):
    """Typed, since a desk may have thousands."""

    widget = forms.TextInput({"placeholder": "Its code"})
    default_error_messages = {"invalid_choice": "No price that you may read has this code."}

    def to_python(self, value: Any) -> Any:
        return super().to_python(value.strip().upper() if isinstance(value, str) else value)


class SpanForm(forms.Form):
    price: forms.Field = PriceCode(None, to_field_name="code", required=False)
    first = Day(label="From", required=False)
    last = Day(label="To", required=False)

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user
        self.fields["price"].queryset = instruments_for(user)  # type: ignore[attr-defined]

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and first > last:
            self.add_error("last", "It ends before it starts.")


class SearchForm(SpanForm):
    person: forms.Field = forms.ModelChoiceField(None, to_field_name="username", required=False, empty_label="Anyone")
    submitter = forms.CharField(required=False, max_length=200)
    action = forms.ChoiceField(required=False)
    field_order = ["price", "person", "submitter", "action"]

    def __init__(self, *args: Any, user: User) -> None:
        super().__init__(*args, user=user)
        people = User.objects.order_by("username")
        fields: Any = self.fields
        fields["person"].queryset = (
            people if user.role == Role.COMPLIANCE else people.filter(role__in=(*DESK, Role.SYSTEM))
        )
        fields["action"].choices = [
            ("", "Any"),
            *((each, Entry(action=each).words) for each in search.recorded_actions()),
        ]

    def entries(self) -> QuerySet[Entry]:
        """An unknown submitter finds nothing, as one outside the reader's scope does, so neither is given away."""
        if not self.is_valid():
            return Entry.objects.none()
        wanted = dict(self.cleaned_data)
        if name := wanted.pop("submitter"):
            wanted["submitter"] = Submitter.objects.filter(key=name_key(name)).first()
            if not wanted["submitter"]:
                return Entry.objects.none()
        return search.narrowed(entries_for(self.user), **wanted)


class PackForm(SpanForm):
    pseudonyms = forms.BooleanField(label="Put sources under pseudonyms", required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in ("price", "first", "last"):
            self.fields[name].required = True


@allow(*READERS)
def audit(request: Request) -> HttpResponse:
    form, before = SearchForm(request.GET, user=request.user), request.GET.get("before", "")
    last = (
        Entry.objects.filter(pk=before).first() if before.isascii() and before.isdigit() and len(before) < 19 else None
    )
    found = search.page_before(form.entries(), last, PAGE + 1)
    context = {
        "form": form,
        "entries": found[:PAGE],
        "older": found[PAGE - 1].pk if len(found) > PAGE else None,
        "paged": last,
        "submitters": Submitter.objects.visible_to(request.user).order_by("name").values_list("name", flat=True),
    }
    form.fields["submitter"].widget.attrs["list"] = "submitters"
    return render(request, "compliance/audit.html", context)


@allow(*READERS)
def audit_entry(request: Request, pk: int) -> HttpResponse:
    entry = get_object_or_404(entries_for(request.user), pk=pk)
    return render(request, "compliance/entry.html", {"entry": entry, "changes": changes.changes_of([entry])[pk]})


@allow(*READERS)
def audit_export(request: Request) -> HttpResponseBase:
    form = SearchForm(request.GET, user=request.user)
    record(request.user, "trail.exported", searched_by=sorted(name for name, value in cleaned(form).items() if value))
    rows = chain.from_iterable(map(changes.export_rows, search.pages(form.entries())))
    return table_file("audit-trail", "csv", changes.COLUMNS, rows)


@allow(*READERS)
def audit_prices(request: Request) -> HttpResponse:
    form, prices = SpanForm(request.GET, user=request.user), prices_for(request.user).defer("rationale")
    lookups = {"price": "instrument", "first": "date__gte", "last": "date__lte"}
    if form.is_valid():
        prices = prices.filter(**{lookups[name]: value for name, value in form.cleaned_data.items() if value})
    page = page_of(request, prices.order_by("-id") if form.is_valid() else [])
    return render(request, "compliance/prices.html", {"form": form, "page": page})


@allow(*READERS)
def audit_story(request: Request, pk: int) -> HttpResponse:
    price, visiting = get_object_or_404(prices_for(request.user), pk=pk), request.user.role == Role.AUDITOR
    if visiting:
        record(request.user, "auditor.read_story", about=price)
    return render(request, "reviews/story.html", story_of(price) | {"visiting": visiting})


@allow(*READERS)
def audit_pack(request: Request) -> HttpResponseBase:
    def pack(data: dict[str, Any]) -> FileResponse:
        file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
        make_pack(request.user, file, **data)
        return FileResponse(file, as_attachment=True, filename=pack_name(data["price"], data["first"], data["last"]))

    form = PackForm(request.POST or None, user=request.user, initial=request.GET.dict())
    made, response = attempt(form, pack)
    context = {
        "form": form,
        "title": "Audit pack",
        "button": "Download the pack",
        "back": reverse("audit_prices"),
        "intro": "One signed archive with a report, the inputs, methodology, judgments, signatures and ledger extract. "
        "The verify_pack command checks it and recalculates each price on any computer.",
    }
    return response if made else render(request, "common/form.html", context)
