"""A point's page and its evidence, stored files, and a session's call list."""

from typing import Any
from urllib.parse import urlencode

from django import forms
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from indices.engine import Methodology
from indices.lookup import Timetable
from indices.models import Instrument
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.roles import DESK
from pricing_desk.common.forms import Moment
from pricing_desk.common.pages import bound, came_from, form_page
from pricing_desk.common.refusals import Refused
from pricing_desk.common.templatetags.desk import moment
from submissions.access import may_open
from submissions.actions.documents import download
from submissions.actions.evidence import Step, record_evidence
from submissions.amendments import changes_to
from submissions.forms.paperwork import NoteForm
from submissions.marks import marks_for
from submissions.matching import match
from submissions.models import DataPoint, Document
from submissions.statistics import CallList
from submissions.wording import terms_of

# The form's title, its introduction, and the label of its note.
STEPS: dict[str, tuple[str, str, str]] = {
    Step.REQUESTED: ("Ask for evidence", "Ask the source in your usual way, and record it here.", "What was asked for"),
    Step.ATTACHED: ("Attach evidence", "A contract, an invoice or the correspondence.", "Note"),
    Step.REFUSED: (
        "Record a refusal",
        "A refusal is a ground for discarding the point, which a reporter does in its session.",
        "What the source said",
    ),
}


class WindowForm(forms.Form):
    opens = Moment()
    deadline = Moment()


@allow(*DESK)
def point_page(request: Request, pk: int) -> HttpResponse:
    point = _visible(request, pk)
    instrument = point.instrument
    slot = Timetable(instrument).next_from(point.received_at)
    inside, methodology = slot.opens < point.received_at, instrument.version_on(slot.date).methodology
    window = instrument.points.filter(received_at__gt=slot.opens, received_at__lte=slot.deadline)
    others = list(window.with_sources()) if inside else [point]
    matches = match(others)
    counterpart = matches.counterparts.get(pk)
    shown = [point, counterpart.point] if counterpart else [point]
    context = {
        "point": point,
        "session_date": slot.date if inside else None,
        "marks": marks_for(others, matches)[pk],
        "shown": shown,
        "rows": _side_by_side(shown, methodology),
        "changes": _changes(point, methodology),
        "counterpart": counterpart,
        "repeats": matches.duplicates.get(pk),
        "repeated_by": [each for each in others if matches.duplicates.get(each.pk) == point],
        "evidence": point.evidence.select_related("by", "document").order_by("pk"),
        "may_open_sheet": point.document and may_open(request.user, point.document),
        "back": came_from(request, ""),
        "back_here": "?" + urlencode({"next": request.get_full_path()}),
    }
    return render(request, "submissions/point.html", context)


@allow(*DESK)
def point_evidence(request: Request, pk: int, step: str) -> HttpResponse:
    if step not in STEPS:
        raise Http404
    point, form = _visible(request, pk), bound(request, NoteForm)
    title, intro, form.fields["note"].label = STEPS[step]
    return form_page(
        request,
        form,
        lambda data: record_evidence(request.user, point, step=step, **data),
        title=title,
        intro=intro,
        button="Record",
        back=came_from(request, reverse("point", args=[pk])),
        done="Recorded.",
    )


@allow(*DESK)
def document(request: Request, pk: int) -> HttpResponseBase:
    found = get_object_or_404(Document, pk=pk)
    if not may_open(request.user, found):
        raise Http404
    return download(request.user, found)


@allow(*DESK)
def call_list(request: Request, pk: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument.objects.visible_to(request.user), pk=pk)
    window = WindowForm(request.GET)
    if not window.is_valid():
        raise Refused("Give the session's window as `opens` and `deadline`.")
    return render(request, "submissions/calls.html", {"list": CallList(instrument, **window.cleaned_data)})


def _visible(request: Request, pk: int) -> DataPoint:
    points = DataPoint.objects.visible_to(request.user).with_sources()
    return get_object_or_404(points.select_related("instrument", "entered_by", "document", "track_record"), pk=pk)


def _side_by_side(points: list[DataPoint], methodology: Methodology) -> list[tuple[str, list[Any]]]:
    reports = [{"received": moment(each.received_at), **terms_of(each, methodology)} for each in points]
    names = dict.fromkeys(name for report in reports for name in report)
    return [(name, [report.get(name) for report in reports]) for name in names]


def _changes(point: DataPoint, methodology: Methodology) -> list[tuple[Any, list[tuple[str, Any]]]]:
    """Each later state, with the terms that it replaced."""
    found = []
    for before, after in changes_to([point.pk]):
        terms = _side_by_side([before, after], methodology)
        found.append((after, [(name, old) for name, (old, new) in terms if old != new]))
    return found
