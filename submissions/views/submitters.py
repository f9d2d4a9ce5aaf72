"""The lists of submitters, and one submitter's page."""

from itertools import groupby
from typing import Any

from django.db.models import Prefetch
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from pricing_desk import clock
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.roles import DESK
from pricing_desk.common.charts import Mark, Series, xy_chart
from pricing_desk.common.pages import page_of
from pricing_desk.common.templatetags.desk import day
from submissions.actions.paperwork import REVIEWERS
from submissions.due import due_for
from submissions.forms.submitters import SearchForm
from submissions.models import Contact, Submitter
from submissions.statistics import Conduct


@allow(*DESK)
def submitters(request: Request) -> HttpResponse:
    """A name is searched for by POST, which keeps it out of addresses and so out of logs. Other filters are paged."""
    filters = {name: request.POST.get(name, "") for name in ("status", "market")}
    if request.method == "POST" and not request.POST.get("q"):
        return redirect(reverse("submitters", query=filters))
    form = SearchForm(request.POST or request.GET, user=request.user)
    page = None if request.POST else page_of(request, form.found())
    rows = [(submitter, due_for(submitter)) for submitter in page or form.found()]
    return render(request, "submissions/submitters.html", {"form": form, "page": page, "rows": rows})


@allow(*DESK)
def submitters_due(request: Request) -> HttpResponse:
    rows = [(due, submitter) for submitter in Submitter.objects.in_full(request.user) for due in due_for(submitter)]
    # A probation that runs out takes a source with it, so it comes before any paperwork.
    rows.sort(key=lambda row: (row[0].task != "probation", row[0], row[1].key))
    return render(request, "submissions/due.html", {"page": page_of(request, rows)})


@allow(*DESK)
def submitter_groups(request: Request) -> HttpResponse:
    members = Submitter.objects.in_full(request.user).exclude(group=None).order_by("group__key", "key")
    groups = [(group, list(companies)) for group, companies in groupby(members, lambda each: each.group)]
    return render(request, "submissions/groups.html", {"page": page_of(request, groups)})


@allow(*DESK)
def submitter_page(request: Request, pk: int) -> HttpResponse:
    contacts = Prefetch("contacts", Contact.objects.select_related("account").order_by("departed", "name"))
    submitter = get_object_or_404(Submitter.objects.in_full(request.user).prefetch_related(contacts), pk=pk)
    conduct = Conduct(submitter, request.user)
    points = submitter.points.visible_to(request.user).select_related("instrument", "track_record")
    siblings = Submitter.objects.visible_to(request.user).filter(group=submitter.group).exclude(pk=pk)
    context = {
        "submitter": submitter,
        "siblings": siblings.order_by("key") if submitter.group else (),
        "due": due_for(submitter),
        "statuses": submitter.statuses.select_related("by").order_by("-pk"),
        "agreements": submitter.agreements.select_related("document").order_by("-pk"),
        "diligence": submitter.diligence.select_related("by", "document").order_by("-date", "-pk"),
        "overall": conduct.overall(),
        "by_price": conduct.by_price(),
        "chart": _lean_chart(conduct),
        "page": page_of(request, points.prefetch_related("instrument__versions").order_by("-received_at", "-pk"), 20),
        "may_review": request.user.role in REVIEWERS,
        "today": clock.today(),
    }
    return render(request, "submissions/submitter.html", context)


def _lean_chart(conduct: Conduct) -> dict[str, Any] | None:
    marks = [Mark(date, lean, f"{day(date)}: {lean:+.2f}%", size=3) for date, lean in conduct.daily_lean()]
    level = [Mark(mark.x, 0, "", size=0) for mark in marks[:1] + marks[-1:]]
    series = [Series("Its mean lean that day, %", marks, joined=False), Series("The published price", level)]
    return xy_chart("Lean against the published price, in percent", series, width=760)
