"""Proposing a change, announcing it, and hearing the market. `approving` takes it from there."""

from datetime import date

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet

from compliance.governance.backtest import backtest
from compliance.governance.timetable import earliest_close
from compliance.models import Comment, Consultation
from compliance.models.base import market_chain
from indices.actions.catalogue import cease, put_into_effect
from indices.actions.notices import issue_notice
from indices.engine import Methodology
from indices.engine.stored import dump
from indices.feed.entitlements import entitled_instruments
from indices.models import Instrument, Notice
from indices.wording import differences
from pricing_desk import clock
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import Market, User
from pricing_desk.accounts.roles import EDITORS, STAFF, Role
from pricing_desk.common.refusals import Conflict, Forbidden, Refused, required
from pricing_desk.ledger.journal import lock, record
from reviews.disclosure import refuse_names
from reviews.models import Stage as SessionStage

Kind, Stage = Consultation.Kind, Consultation.Stage
UNTOUCHED = (SessionStage.COLLECTING, SessionStage.SCHEDULED, SessionStage.CANCELLED)


def consultations_for(user: User) -> QuerySet[Consultation]:
    found = Consultation.objects.select_related("instrument", "market", "base").prefetch_related("instrument__versions")
    if user.role == Role.SUBSCRIBER:
        own = entitled_instruments(user)
        mine = Q(instrument__in=own) | Q(instrument=None, market__in=own.values("market"))
        return found.filter(mine, announced_on__isnull=False)
    if user.role in STAFF and user.offices.filter(ended=False).exists():
        return found.exclude(market__in=user.assignments.filter(barred=True).values("market"))
    return found.filter(market__in=user.market_ids)


@transaction.atomic
def propose(
    actor: User,
    instrument: Instrument,
    *,
    methodology: Methodology | None = None,
    material: bool = True,
    outline: str,
    rationale: str,
    closes_on: date,
    effective_on: date,
) -> Consultation:
    """A draft of a change, or with no methodology of the price's end. It replaces the price's earlier draft."""
    require(actor, EDITORS, "propose a change", instrument.market_id)
    lock(market_chain(instrument.market.code))
    instrument = Instrument.objects.get(pk=instrument.pk)
    if not instrument.live_since or instrument.retired_on:
        raise Refused(f"{instrument.code} is not live, or is already to cease, so there is nothing to consult on.")
    draft = instrument.consultations.filter(finished_on=None).first() or Consultation(instrument=instrument)
    if draft.stage != Stage.DRAFT:
        raise Conflict(f"A consultation on {instrument.code} is under way. Finish or withdraw it first.")
    draft.market, draft.base = instrument.market, instrument.all_versions[-1]
    if methodology and not differences(draft.base.methodology, methodology):
        raise Refused("No setting differs from the present methodology.")
    draft.kind, draft.settings = (Kind.CHANGE, dump(methodology)) if methodology else (Kind.CESSATION, {})
    draft.material, draft.effective_on = material or not methodology, effective_on
    return _drafted(actor, draft, outline, rationale, closes_on)


@transaction.atomic
def propose_review(actor: User, market: Market, *, outline: str, rationale: str, closes_on: date) -> Consultation:
    require(actor, EDITORS, "start a review", market.pk)
    lock(market_chain(market.code))
    draft = Consultation.objects.filter(market=market, kind=Kind.REVIEW, finished_on=None).first()
    if draft and draft.stage != Stage.DRAFT:
        raise Conflict(f"A review of {market} is under way.")
    draft = draft or Consultation(market=market, kind=Kind.REVIEW)
    live = Instrument.objects.live().filter(market=market).prefetch_related("versions")
    draft.versions = {each.code: each.all_versions[-1].number for each in live}
    if not draft.versions:
        raise Refused(f"{market} has no live price to review.")
    return _drafted(actor, draft, outline, rationale, closes_on)


@transaction.atomic
def announce(actor: User, consultation: Consultation) -> None:
    consultation = held(actor, consultation, "announce a consultation", Stage.DRAFT)
    _check_timetable(consultation)
    refuse_names(f"{consultation.outline}\n{consultation.rationale}", "outline")
    if consultation.instrument and not consultation.material:
        rows = backtest(consultation.instrument, consultation.proposed)
        # Against the present settings replayed, since earlier versions made some of the published prices.
        present = backtest(consultation.instrument, consultation.instrument.all_versions[-1].methodology)
        if [row.proposed for row in rows] != [row.proposed for row in present]:
            raise Refused("The back-test shows different prices, so the change is material. Edit the draft to say so.")
    consultation.stage, consultation.announced_on = Stage.CONSULTING, consultation.today
    record(actor, "consultation.announced", consultation)
    weight = f"This is {'a material' if consultation.material else 'an immaterial'} change. No decision has been made."
    why = f"Why: {consultation.rationale}"
    tell(
        actor,
        consultation,
        "Consultation",
        consultation.outline,
        why,
        weight * bool(consultation.instrument),
        _dates(consultation),
    )


@transaction.atomic
def extend(
    actor: User, consultation: Consultation, *, closes_on: date, effective_on: date | None = None, reason: str
) -> None:
    consultation = held(actor, consultation, "extend a consultation", Stage.CONSULTING)
    if closes_on <= max(consultation.closes_on, consultation.today):
        raise Refused(f"Choose a date after {max(consultation.closes_on, consultation.today)}.", "closes_on")
    consultation.closes_on = closes_on
    set_effective_date(consultation, effective_on)
    refuse_names(reason := required(reason, "the reason", "reason"), "reason")
    record(actor, "consultation.extended", consultation, reason=reason)
    tell(actor, consultation, "Consultation extended", reason, _dates(consultation))


@transaction.atomic
def add_comment(
    actor: User, consultation: Consultation, *, text: str, public: bool = False, sender: str = ""
) -> Comment:
    """A subscriber's own, or one that an editor received from `sender`. It is confidential unless `public`."""
    require(actor, (Role.SUBSCRIBER, Role.EDITOR), "comment")
    lock(consultation.chain)
    if not (found := consultations_for(actor).filter(pk=consultation.pk).first()):
        raise Forbidden("That consultation is not on a price of yours.")
    if not found.takes_comments:
        raise Conflict("This consultation is not open for comments.")
    comment = Comment(
        consultation=found, by=actor, at=clock.now(), text=required(text, "a comment", "text"), public=public
    )
    if actor.role == Role.EDITOR:
        comment.sender = required(sender, "the company that sent it", "sender")
        refuse_names(text * public, "text")
    record(actor, "consultation.commented", comment, about=found)
    return comment


def held(actor: User, consultation: Consultation, doing: str, *stages: str) -> Consultation:
    require(actor, EDITORS, doing, consultation.market_id)
    lock(consultation.chain)
    consultation = Consultation.objects.get(pk=consultation.pk)
    if consultation.stage not in stages:
        raise Conflict(f"This consultation has moved on: it is now “{consultation.standing[0]}”.")
    return consultation


def set_effective_date(consultation: Consultation, day: date | None) -> None:
    """Refuses a date, or a change, that could not take effect: found by trying it and rolling back."""
    if consultation.instrument:
        consultation.effective_on = day or consultation.effective_on
        with transaction.atomic():
            take_effect(User.system(), consultation)
            transaction.set_rollback(True)


def take_effect(actor: User, consultation: Consultation) -> None:
    instrument, day, base = consultation.instrument, consultation.effective_on, consultation.base
    assert instrument and day and base
    if day <= max(consultation.today, consultation.closes_on):
        raise Refused(f"The effective date, {day}, must be after today and after comments close.", "effective_on")
    if day < base.effective_from:
        raise Refused(
            f"An earlier change takes effect on {base.effective_from}. This cannot precede it.", "effective_on"
        )
    reason = f"Consultation {consultation.pk}: {consultation.outline}"
    if consultation.kind == Kind.CESSATION:
        cease(actor, instrument, day, reason)
    else:
        put_into_effect(actor, instrument, consultation.proposed, day, reason)
    if instrument.sessions.filter(date__gte=day).exclude(stage__in=UNTOUCHED).exists():
        raise Refused(f"A price for {day} or later is already being signed. Choose a later date.", "effective_on")


def tell(actor: User, consultation: Consultation, heading: str, *paragraphs: str) -> None:
    changes = (
        differences(consultation.base.methodology, consultation.proposed)
        if consultation.base and consultation.settings
        else []
    )
    address = settings.DESK_URL + consultation.get_absolute_url()
    body = "\n\n".join(filter(None, (*paragraphs, "\n".join(map(str, changes)), address)))
    issue_notice(actor, Notice.Kind.METHODOLOGY, f"{heading}. {consultation}"[:200], body, consultation.instruments)


def _drafted(actor: User, draft: Consultation, outline: str, rationale: str, closes_on: date) -> Consultation:
    draft.outline = required(outline, "an outline", "outline")
    draft.rationale = required(rationale, "the rationale", "rationale")
    draft.proposed_by, draft.closes_on = actor, closes_on
    _check_timetable(draft)
    record(actor, "consultation.drafted", draft, kind=draft.kind)
    return draft


def _check_timetable(consultation: Consultation) -> None:
    if consultation.closes_on < (earliest := earliest_close(consultation.instrument)):
        raise Refused(f"Comments stay open for a month or 20 working days: until {earliest} at least.", "closes_on")
    set_effective_date(consultation, None)


def _dates(consultation: Consultation) -> str:
    effect = f" If it is adopted, it takes effect on {consultation.effective_on}." if consultation.effective_on else ""
    return f"Comments close on {consultation.closes_on}, and are confidential unless marked otherwise.{effect}"
