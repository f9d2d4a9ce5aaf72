"""Acting on many sessions from one screen. Each has a transaction, a signature and an outcome of its own."""

from dataclasses import dataclass

from django.db import transaction

from pricing_desk.accounts.models import User
from pricing_desk.common.refusals import Conflict, Refused
from reviews.actions.decisions import roll_over
from reviews.actions.holding import held_session
from reviews.actions.signing import sign
from reviews.freezing import current_digest
from reviews.models import Session, Signature


@dataclass(frozen=True)
class Chosen:
    """A session as the person saw it."""

    session: Session
    tier: str
    digest: str
    confirmed: bool = False


@dataclass(frozen=True)
class Outcome:
    session: Session
    done: bool
    words: str


def sign_many(actor: User, chosen: list[Chosen], comment: str = "", rollover: bool = False) -> list[Outcome]:
    """With `rollover`, each keeps its last price, for the reason in `comment`, and goes to review."""
    outcomes = []
    for each in chosen:
        try:
            with transaction.atomic():
                digest = _roll_over(actor, each, comment) if rollover else each.digest
                sign(actor, each.session, each.tier, digest, comment=comment, confirmed=each.confirmed)
        except Refused as error:
            outcomes.append(Outcome(each.session, False, str(error)))
        else:
            each.session.refresh_from_db()
            outcomes.append(
                Outcome(each.session, True, f"Signed. It is now {each.session.get_stage_display().lower()}.")
            )
    return outcomes


def _roll_over(actor: User, chosen: Chosen, rationale: str) -> str:
    if chosen.tier != Signature.Tier.REPORTER:
        raise Refused("It is already in review. Return it for rework to roll it over.")
    session = held_session(actor, chosen.session, "roll a price over")
    if current_digest(session) != chosen.digest:
        raise Conflict("Its data has changed since you looked. Check it before you roll it over.")
    roll_over(actor, session, rationale)
    return current_digest(session)
