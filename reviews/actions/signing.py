"""The three signatures, and the return for rework."""

from django.db import transaction

from pricing_desk import clock
from pricing_desk.accounts.models import User
from pricing_desk.accounts.notifications import notify
from pricing_desk.clock.nudge import nudge
from pricing_desk.common.refusals import Conflict, Forbidden, NeedsConfirmation, Refused, required
from pricing_desk.ledger.journal import record
from reviews.actions.holding import (
    end_round,
    held_session,
    note_provisional,
    refresh,
    signatures_hold,
    tell_whoever_is_next,
)
from reviews.disclosure import check_public_text
from reviews.freezing import run_session
from reviews.models import Remark, Session, Signature, Stage
from reviews.models.sessions import SIGNED
from reviews.readiness import NEXT_TIER, Tier, large_move, last_price, obstacles, why_not_signer

STEPS = {
    Tier.REPORTER: (Stage.IN_REVIEW, "session.submitted"),
    Tier.REVIEWER: (Stage.AWAITING_SIGN_OFF, "session.reviewed"),
    Tier.SIGN_OFF: (Stage.SIGNED_OFF, "session.signed_off"),
}


@transaction.atomic
def sign(
    actor: User, session: Session, tier: str, digest: str, *, comment: str = "", confirmed: bool = False
) -> Signature:
    """Sign the calculation with this digest: the one that the signer saw."""
    session, tier = held_session(actor, session, "sign a price"), Tier(tier)
    if NEXT_TIER.get(session.stage) != tier:
        raise Conflict(f"The session has moved on: it is now “{session.get_stage_display()}”. Look at it again.")
    if why := why_not_signer(actor, session, tier):
        raise Forbidden(why)
    run = run_session(session)
    if tier == Tier.REPORTER and (found := obstacles(session, run)):
        raise Refused(" ".join(found))
    calculation = run.calculation
    if not calculation or calculation.digest != digest or (tier != Tier.REPORTER and not signatures_hold(session, run)):
        raise Conflict("The calculation has changed since you looked at it. Check the new one before you sign.")
    move = large_move(session, calculation.result.final, last_price(session))
    if move and not confirmed:
        raise NeedsConfirmation(f"{move} Check it, then confirm.")

    fresh = []
    if tier == Tier.REPORTER:
        # A submitter added since the words were written may be named in them.
        check_public_text(session, f"{session.commentary}\n{session.reason}", "commentary", confirmed=True)
        if clock.now() <= session.deadline and not session.revision:
            session.cutoff = clock.now()
        if not (session.calculation and session.calculation.digest == digest):
            session.calculation, fresh = calculation, [calculation]
    assert session.calculation
    signature = Signature(session=session, calculation=session.calculation, digest=digest, round=session.round)
    signature.tier, signature.by, signature.at = tier, actor, clock.now()
    signature.comment, signature.confirmed_move = comment.strip(), bool(move)
    session.stage, action = STEPS[tier]
    record(actor, action, *fresh, session, signature, about=session, reason=signature.comment, digest=digest)
    note_provisional(session, run)
    if session.stage == Stage.SIGNED_OFF:
        nudge()
    else:
        tell_whoever_is_next(session)
    return signature


@transaction.atomic
def return_for_rework(actor: User, session: Session, reason: str) -> Session:
    """Anyone who sets prices in the market may stop one, right up to its publication."""
    session = held_session(actor, session, "return a price")
    if session.stage not in SIGNED:
        raise Conflict("This session is already with its reporter.")
    signers = list(User.objects.filter(pk__in=session.signatures.filter(round=session.round).values("by")))
    end_round(actor, session, Remark.Kind.RETURNED, required(reason, "what needs rework", "reason"))
    refresh(session)
    notify(
        (each for each in signers if each != actor), f"{session} was returned for rework", session.get_absolute_url()
    )
    return session
