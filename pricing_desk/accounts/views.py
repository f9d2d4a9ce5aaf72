from django.db.models import Prefetch
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from pricing_desk.accounts import people, tokens
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.forms import MarketForm, PersonForm, TokenForm, ZoneForm
from pricing_desk.accounts.models import Assignment, Market, User
from pricing_desk.accounts.roles import ADMINISTRATORS, EVERYONE, Role
from pricing_desk.common.pages import attempt, bound, form_page, page_of


@allow(Role.ADMINISTRATOR, Role.COMPLIANCE)
def people_list(request: Request) -> HttpResponse:
    assignments = Prefetch("assignments", Assignment.objects.select_related("market"))
    everyone = User.objects.exclude(role=Role.SYSTEM).order_by("-is_active", "username").prefetch_related(assignments)
    return render(
        request, "accounts/people.html", {"page": page_of(request, everyone), "markets": Market.objects.all()}
    )


@allow(*ADMINISTRATORS)
def person_add(request: Request) -> HttpResponse:
    return form_page(
        request,
        bound(request, PersonForm),
        lambda data: people.add_person(request.user, **data),
        title="Add a person",
        button="Add",
        back=reverse("people"),
        done="Added.",
    )


@allow(*ADMINISTRATORS)
def person_change(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User.objects.exclude(role=Role.SYSTEM), pk=pk)
    initial = {field: getattr(person, field) for field in people.EDITABLE}
    initial["markets"] = person.assignments.filter(covers=True).values_list("market", flat=True)
    return form_page(
        request,
        bound(request, PersonForm, initial=initial),
        lambda data: people.change_person(request.user, person, **data),
        title=f"Change {person.username}",
        button="Save",
        back=reverse("people"),
        done="Saved.",
    )


@allow(*ADMINISTRATORS)
def market_add(request: Request) -> HttpResponse:
    return form_page(
        request,
        bound(request, MarketForm),
        lambda data: people.add_market(request.user, **data),
        title="Add a market",
        button="Add",
        back=reverse("people"),
        done="Added.",
    )


@allow(*EVERYONE)
def profile(request: Request) -> HttpResponse:
    form = bound(request, TokenForm)
    issued, secret = attempt(form, lambda data: tokens.issue_token(request.user, **data))
    context = {
        "form": TokenForm() if issued else form,
        "secret": secret,
        "tokens": request.user.tokens.filter(revoked=False).order_by("id"),
        "markets": Market.objects.filter(pk__in=request.user.market_ids),
    }
    return render(request, "accounts/profile.html", context)


@allow(*EVERYONE)
def profile_zone(request: Request) -> HttpResponse:
    return form_page(
        request,
        bound(request, ZoneForm, initial={"zone": request.user.zone}),
        lambda data: people.set_own_zone(request.user, **data),
        title="Your time zone",
        button="Save",
        back=reverse("profile"),
    )


@allow(*EVERYONE)
@require_POST
def token_revoke(request: Request, pk: int) -> HttpResponse:
    tokens.revoke_token(request.user, get_object_or_404(request.user.tokens, pk=pk))
    return redirect("profile")


@allow(*EVERYONE)
def notifications(request: Request) -> HttpResponse:
    latest = list(request.user.notifications.order_by("-id")[:100])
    if latest:
        request.user.notifications.filter(unread=True, pk__lte=latest[0].pk).update(unread=False)
    return render(request, "accounts/notifications.html", {"notifications": latest})
