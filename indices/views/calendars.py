from calendar import Calendar
from datetime import date
from typing import Any

from dateutil.relativedelta import relativedelta
from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone

from indices import calendars
from indices.actions import calendars as actions
from indices.forms.calendars import ConfirmationForm, DayForm, HolidayListForm
from indices.icalendar import calendar_for
from indices.models import CalendarDay, CalendarLink, Instrument
from indices.readers import read_holidays
from pricing_desk import clock
from pricing_desk.accounts.access import ANYONE, Request, allow
from pricing_desk.accounts.roles import DESK, EDITORS
from pricing_desk.accounts.tokens import hashed
from pricing_desk.common.forms import ReasonForm
from pricing_desk.common.pages import bound, form_page

MONTH, YEAR = relativedelta(months=1), relativedelta(years=1)


@allow(*DESK)
def month_page(request: Request) -> HttpResponse:
    month = _month(request)
    weeks = Calendar().monthdatescalendar(month.year, month.month)
    first, last = month, month + relativedelta(day=31)
    prices = Instrument.objects.filter(live_since__isnull=False).visible_to(request.user)
    prices = prices.select_related("market").prefetch_related("versions")
    days: dict[date, dict[str, list]] = {day: {"sittings": [], "unusual": []} for week in weeks for day in week}
    for sitting in calendars.sittings(prices, first, last):
        days[sitting.slot.date]["sittings"].append(sitting)
    for name in sorted({calendars.calendar_name(price, month) for price in prices}) or calendars.EDITABLE:
        for day, (worked, words) in calendars.unusual_days(name, first, last).items():
            days[day]["unusual"].append((name, worked, words))
    context = {
        **_tabs(),
        "month": month,
        "earlier": month - MONTH,
        "later": month + MONTH,
        "today": timezone.localdate(clock.now()),
        "weeks": [[{"date": day, **days[day]} for day in week] for week in weeks],
        "has_prices": bool(prices),
    }
    return render(request, "indices/calendar.html", context)


@allow(*DESK)
def holidays_page(request: Request, name: str) -> HttpResponse:
    first = _month(request).replace(month=1)
    last = first.replace(month=12, day=31)
    edits = CalendarDay.objects.filter(calendar=_known(name), date__range=(first, last), removed=False)
    context = {
        **_tabs(),
        "name": name,
        "words": calendars.EDITABLE[name],
        "year": first,
        "earlier": first - YEAR,
        "later": first + YEAR,
        "days": calendars.unusual_days(name, first, last).items(),
        "edits": edits.select_related("instrument").order_by("date"),
        "through": calendars.confirmed_through(name),
        "price_count": len(calendars.prices_on(name)),
    }
    return render(request, "indices/holidays.html", context)


@allow(*EDITORS)
def set_day(request: Request, name: str) -> HttpResponse:
    return form_page(
        request,
        bound(request, DayForm, prices=calendars.prices_on(_known(name))),
        lambda data: actions.set_day(request.user, name, **data),
        title=f"Change a day in the {name} calendar",
        intro="Sessions whose deadline is still ahead follow the change.",
        button="Save",
        back=reverse("holidays", args=[name]),
        done="Saved.",
        then=_its_year,
    )


@allow(*EDITORS)
def remove_day(request: Request, pk: int) -> HttpResponse:
    day = get_object_or_404(CalendarDay, pk=pk)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda data: actions.remove_day(request.user, day, **data),
        title=f"Undo the change to {day.date}",
        button="Undo",
        back=_its_year(day),
        done="Undone.",
    )


@allow(*EDITORS)
def import_days(request: Request, name: str) -> HttpResponse:
    form = bound(request, HolidayListForm)

    def store(data: dict[str, Any]) -> list[CalendarDay]:
        listed = form.read(read_holidays)
        changed = actions.import_days(request.user, name, listed)
        agreed = len(listed) - len(changed)
        messages.success(request, f"Days changed: {len(changed)}. Days that the calendar already had: {agreed}.")
        return changed

    back = reverse("holidays", args=[_known(name)])
    return form_page(
        request,
        form,
        store,
        title=f"Import holidays into the {name} calendar",
        intro="A day that the list does not name stays as it is.",
        button="Import",
        back=back,
        then=lambda changed: _its_year(changed[-1]) if changed else back,
    )


@allow(*EDITORS)
def confirm(request: Request, name: str) -> HttpResponse:
    return form_page(
        request,
        bound(request, ConfirmationForm, initial={"through": calendars.confirmed_through(_known(name))}),
        lambda data: actions.confirm_calendar(request.user, name, **data),
        title=f"Confirm the {name} calendar",
        button="Confirm",
        back=reverse("holidays", args=[name]),
        done="Confirmed.",
    )


@allow(*DESK)
def subscribe(request: Request) -> HttpResponse:
    context = _tabs()
    if "revoke" in request.POST:
        actions.revoke_link(request.user)
        messages.success(request, "The address no longer works.")
        return redirect("calendar_subscribe")
    if request.method == "POST":
        context["address"] = settings.DESK_URL + reverse("calendar_feed", args=[actions.issue_link(request.user)])
    context["link"] = request.user.calendar_links.filter(revoked=False).first()
    return render(request, "indices/subscribe.html", context)


@allow(*ANYONE)
def feed(request: HttpRequest, secret: str) -> HttpResponse:
    """Calendar programs cannot sign in, so the address is the key."""
    links = CalendarLink.objects.filter(revoked=False, user__is_active=True, user__role__in=DESK)
    link = get_object_or_404(links, secret_hash=hashed(secret))
    return HttpResponse(calendar_for(link.user), content_type="text/calendar; charset=utf-8")


def _tabs() -> dict[str, Any]:
    return {"calendars": list(calendars.EDITABLE), "warnings": calendars.calendar_warnings()}


def _known(name: str) -> str:
    if name not in calendars.EDITABLE:
        raise Http404
    return name


def _month(request: HttpRequest) -> date:
    """The first day of `?month=2025-06`, or else of this month."""
    try:
        month = date.fromisoformat(f"{request.GET.get('month')}-01")
    except ValueError:
        month = date.min
    return month if 1950 <= month.year <= 2150 else timezone.localdate(clock.now()).replace(day=1)


def _its_year(day: CalendarDay) -> str:
    return reverse("holidays", args=[day.calendar], query={"month": f"{day.date:%Y-%m}"})
