from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from statistics import fmean, median
from typing import Any

from django import forms
from django.db.models import F
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from compliance.models import Case, Sweep
from compliance.surveillance import cases, desk, sources
from compliance.surveillance.detecting import by_price, detect
from compliance.surveillance.gathering import names_of, sessions_seen
from compliance.surveillance.observing import SessionSeen
from compliance.views.acting import act_on
from pricing_desk.accounts.access import Request, allow, people_in
from pricing_desk.accounts.models import Market, User
from pricing_desk.accounts.roles import DESK, Role
from pricing_desk.common.charts import Mark, Series, xy_chart
from pricing_desk.common.forms import Prose
from pricing_desk.common.pages import bound, form_page, page_of

PERIODS = {"30": "Last 30 days", "90": "Last 90 days", "365": "Last 12 months"}
MOST_SOURCES = 25
OPEN_FIRST = F("closed_at").desc(nulls_first=True)


class MarketForm(forms.Form):
    market: forms.Field = forms.ModelChoiceField(None, to_field_name="code", empty_label=None)

    def __init__(self, *args: Any, user: User) -> None:
        super().__init__(*args)
        self.fields["market"].queryset = Market.objects.filter(pk__in=user.market_ids)  # type: ignore[attr-defined]


class ViewForm(MarketForm):
    days = forms.TypedChoiceField(label="Period", choices=PERIODS, coerce=int)


class ConcernForm(MarketForm):
    title = forms.CharField(max_length=300)
    summary = Prose(5, label="What happened")


class AssignForm(forms.Form):
    assignee: forms.Field = forms.ModelChoiceField(None, label="Compliance officer", empty_label=None)


class NoteForm(forms.Form):
    text = Prose(label="Note")


class FindingForm(forms.Form):
    finding = forms.ChoiceField(choices=Case.Finding, widget=forms.RadioSelect)
    conclusion = Prose(4, label="Grounds, and what was done")


def _view(request: Request) -> ViewForm:
    """With no market chosen, the one with most alerts at the last sweep."""
    swept = Sweep.objects.filter(market__in=request.user.market_ids).select_related("market").order_by("market__name")
    busiest = max(swept, key=lambda sweep: sum(key.startswith("alert:") for key in sweep.told), default=None)
    market = busiest.market if busiest else Market.objects.filter(pk__in=request.user.market_ids).first()
    return ViewForm({"market": market and market.code, "days": "90", **request.GET.dict()}, user=request.user)


@allow(Role.COMPLIANCE)
def surveillance(request: Request) -> HttpResponse:
    context: dict[str, Any] = {"form": (form := _view(request))}
    if form.is_valid():
        market = form.cleaned_data["market"]
        sessions = sessions_seen(market, form.cleaned_data["days"])
        alerts, standing = detect(sessions), _sources(sessions)
        names = names_of([*(each for alert in alerts for each in alert.about), *(row["source"] for row in standing)])
        opened = {case.alert: case for case in Case.objects.filter(market=market).defer("evidence").order_by("id")}
        context |= {
            "market": market,
            "alerts": [(each, cases.title_of(each, names), opened.get(each.key)) for each in alerts],
            "sources": [row | {"name": names[row["source"]]} for row in standing[:MOST_SOURCES]],
            "source_count": len(standing),
            "prices": [_price_row(code, own) for code, own in by_price(sessions).items()],
            "sources_chart": _sources_chart(standing, names),
            "weeks_chart": _weeks_chart(sessions),
        }
    return render(request, "compliance/surveillance.html", context)


@allow(Role.COMPLIANCE)
def alert(request: Request) -> HttpResponse:
    if not (form := _view(request)).is_valid():
        raise Http404
    market = form.cleaned_data["market"]
    alerts = detect(sessions_seen(market, form.cleaned_data["days"]))
    if not (found := next((each for each in alerts if each.key == request.GET.get("key")), None)):
        raise Http404
    if request.method == "POST":
        return redirect(cases.open_case(request.user, market, found))
    marks = [Mark(each.date, each.figure, each.words, size=3) for each in found.evidence if each.figure is not None]
    context = {
        "alert": found,
        "title": cases.title_of(found, names_of(found.about)),
        "chart": xy_chart(found.measure, [Series(found.measure, marks, joined=False)], width=1000),
        "case": Case.objects.filter(market=market, alert=found.key, closed_at=None).first(),
    }
    return render(request, "compliance/alert.html", context)


@allow(Role.COMPLIANCE)
def case_list(request: Request) -> HttpResponse:
    found = Case.objects.visible_to(request.user).select_related("market", "assignee").defer("evidence")
    return render(request, "compliance/cases.html", {"page": page_of(request, found.order_by(OPEN_FIRST, "-id"))})


@allow(Role.COMPLIANCE)
def case(request: Request, pk: int) -> HttpResponse:
    found = _case(request, pk)
    context = {
        "case": found,
        "about": names_of(found.alert.split(":")[2:]).values(),
        "evidence": [each | {"date": date.fromisoformat(each["date"])} for each in found.evidence],
        "notes": found.notes.select_related("by").order_by("id"),
    }
    return render(request, "compliance/case.html", context)


@allow(*DESK)
def concern_raise(request: Request) -> HttpResponse:
    own = request.user.role == Role.COMPLIANCE
    return form_page(
        request,
        bound(request, ConcernForm, user=request.user),
        lambda data: cases.raise_concern(request.user, **data),
        title="Open a case" if own else "Raise a concern",
        button="Open it" if own else "Send to compliance",
        back=reverse("cases" if own else "declarations"),
        done="The case is open." if own else "Compliance has your report.",
        intro="Pressure from a source or a colleague, or anything else that looks wrong. Only compliance reads it.",
    )


@allow(Role.COMPLIANCE)
def case_assign(request: Request, pk: int) -> HttpResponse:
    found, form = _case(request, pk), bound(request, AssignForm)
    form.fields["assignee"].queryset = people_in(found.market_id, cases.OFFICERS)  # type: ignore[attr-defined]
    return act_on(request, found, form, cases.assign_case, f"Assign {found}", "Assign")


@allow(Role.COMPLIANCE)
def case_note(request: Request, pk: int) -> HttpResponse:
    return act_on(request, _case(request, pk), bound(request, NoteForm), cases.add_note, "Add a note", "Add")


@allow(Role.COMPLIANCE)
def case_close(request: Request, pk: int) -> HttpResponse:
    form = bound(request, FindingForm)
    return act_on(request, _case(request, pk), form, cases.close_case, "Close with a finding", "Close the case")


def _case(request: Request, pk: int) -> Case:
    return get_object_or_404(Case.objects.visible_to(request.user), pk=pk)


def _sources(sessions: Sequence[SessionSeen]) -> list[dict[str, Any]]:
    """Those that move prices most come first."""
    points = Counter(point.source for session in sessions for point in session.points)
    outliers = Counter(point.source for session in sessions for point in session.points if point.fate == "outlier")
    leans, moves = sources.daily_leans(sessions), defaultdict(list)
    for session in sessions:
        for source, move in session.moves.items():
            moves[source].append(abs(move))
    rows: list[dict[str, Any]] = [
        {
            "source": source,
            "points": count,
            "outliers": outliers[source],
            # Adding zero turns a rounded -0.0 into 0.0.
            "lean": round(median(figure for _, figure in leans[source]), 2) + 0 if leans[source] else None,
            "move": fmean(moves[source] or [0]),
        }
        for source, count in points.items()
    ]
    return sorted(rows, key=lambda row: -row["move"])


def _sources_chart(rows: list[dict[str, Any]], names: dict[str, str]) -> dict[str, Any] | None:
    marks = [Mark(row["lean"], row["move"], names[row["source"]], size=5) for row in rows if row["lean"] is not None]
    return xy_chart("Each source's usual lean against its effect on prices", [Series("Sources", marks, joined=False)])


def _weeks_chart(sessions: Sequence[SessionSeen]) -> dict[str, Any] | None:
    def monday(session: SessionSeen) -> date:
        return session.date - timedelta(session.date.weekday())

    weeks, series = sorted(set(map(monday, sessions))), []
    for shown, words, *_ in desk.HABITS.values():
        counts = Counter(monday(session) for session in sessions if getattr(session, shown))
        marks = [Mark(week, counts[week], f"Week of {week}: {counts[week]} {words}", size=3) for week in weeks]
        series.append(Series(words.capitalize(), marks))
    return xy_chart("Prices out of the ordinary, by week", series)


def _price_row(code: str, sessions: Sequence[SessionSeen]) -> dict[str, Any]:
    counts = {shown: sum(getattr(session, shown) for session in sessions) for shown, *_ in desk.HABITS.values()}
    return {"code": code, "sessions": len(sessions), "rollover": len(desk.longest_rollover(sessions)), **counts}
