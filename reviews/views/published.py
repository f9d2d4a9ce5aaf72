"""Published prices as the desk sees them: their stories, correcting them, and notices about them."""

import django_filters
from django.db.models import Exists, OuterRef
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from indices.models import PublishedPrice
from indices.models.published import PublishedPriceQuerySet
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import DESK, EDITORS, PRICING
from pricing_desk.common.forms import Day, ReasonForm
from pricing_desk.common.pages import bound, form_page, slice_of
from reviews.actions import corrections
from reviews.actions.notices import write_notice
from reviews.display.story import story_of
from reviews.forms import CorrectionForm, NoticeForm
from reviews.models import Session, Stage
from reviews.views.session import visible_session


class PublishedFilter(django_filters.FilterSet):
    code = django_filters.CharFilter("instrument__code", "icontains", label="Code")
    date = django_filters.DateFilter(label="Date", widget=Day.widget)


def visible_prices(user: User) -> PublishedPriceQuerySet:
    return PublishedPrice.objects.filter(instrument__market__in=user.market_ids).select_related("instrument", "version")


@allow(*DESK)
def published(request: Request) -> HttpResponse:
    corrected = Exists(Session.objects.filter(corrects=OuterRef("pk"), stage=Stage.PUBLISHED))
    made = visible_prices(request.user).exclude(origin="imported").annotate(corrected=corrected)
    found = PublishedFilter(request.GET, made.order_by("-published_at", "-id"))
    return render(
        request, "reviews/published.html", {"form": found.form, "page": slice_of(request, found.qs.defer("rationale"))}
    )


@allow(*DESK)
def story(request: Request, pk: int) -> HttpResponse:
    return render(request, "reviews/story.html", story_of(get_object_or_404(visible_prices(request.user), pk=pk)))


@allow(*PRICING)
def correction_open(request: Request, pk: int) -> HttpResponse:
    price = get_object_or_404(visible_prices(request.user), pk=pk)
    return form_page(
        request,
        bound(request, CorrectionForm, methodology=price.version.methodology),
        lambda data: corrections.open_correction(request.user, price, **data),
        title=f"Correct {price}",
        button="Open the correction",
        back=reverse("story", args=[price.pk]),
        then=lambda session: session.get_absolute_url(),
        intro="Next you amend the faulty input or figure. Nothing goes out until three people have signed.",
    )


@allow(*EDITORS)
def correction_abandon(request: Request, pk: int) -> HttpResponse:
    session = visible_session(request, pk)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda data: corrections.abandon_correction(request.user, session, **data),
        title="Abandon this correction",
        button="Abandon",
        back=session.get_absolute_url(),
        intro="The published price stands.",
    )


@allow(*EDITORS)
def let_stand(request: Request, pk: int) -> HttpResponse:
    session = visible_session(request, pk)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda data: corrections.let_stand(request.user, session, **data),
        title=f"Let {session} stand",
        button="Let it stand",
        back=session.get_absolute_url(),
        intro="It used a price that has since been corrected. Say why it needs no correction of its own.",
    )


@allow(*EDITORS)
def notice_issue(request: Request) -> HttpResponse:
    return form_page(
        request,
        bound(request, NoticeForm),
        lambda data: write_notice(request.user, **data),
        title="Issue a notice",
        button="Issue it",
        back=reverse("notices"),
        done="The notice is out.",
        intro="It goes to subscribers at once, and cannot be taken back.",
    )
