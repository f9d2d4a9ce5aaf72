"""Three different people, on one exact calculation."""

from datetime import timedelta
from decimal import Decimal

import pytest

from pricing_desk.common.refusals import Conflict, Forbidden, NeedsConfirmation, Refused
from reviews.actions import decisions
from reviews.actions.points import amend_point, withdraw_point
from reviews.actions.signing import return_for_rework, sign
from reviews.freezing import current_digest
from reviews.models import Stage

PRICES = (480, 482, 484, 486)


@pytest.fixture
def session(desk):
    return desk.collect(PRICES)


def stage(session):
    session.refresh_from_db()
    return session.stage


def test_nobody_signs_twice(desk, session):
    desk.sign(session, desk.senior)
    with pytest.raises(Forbidden, match="already signed it"):
        desk.sign(session, desk.senior)
    desk.sign(session, desk.editor)
    for person in (desk.senior, desk.editor):
        with pytest.raises(Forbidden, match="already signed it"):
            desk.sign(session, person)
    assert stage(session) == Stage.AWAITING_SIGN_OFF


def test_a_reporter_cannot_sign_off(desk, session):
    desk.sign(session, desk.reporter, desk.senior)
    with pytest.raises(Forbidden, match="senior reporter or an editor"):
        desk.sign(session, desk.reviewer)


@pytest.mark.parametrize("who", ["compliance", "administrator", "subscriber", "system"])
def test_other_roles_sign_nothing(desk, session, who):
    with pytest.raises(Forbidden):
        desk.sign(session, getattr(desk, who))


def test_a_reporter_of_another_market_signs_nothing(desk, session):
    with pytest.raises(Forbidden, match="market"):
        desk.sign(session, desk.person("elsewhere", "senior_reporter", [desk.markets["us-steel"]]))


SHAPING = {
    "discard": lambda who, s, p: decisions.decide(who, s, "discard", point=p, category="other", rationale="Odd."),
    "adjust": lambda who, s, p: decisions.decide(who, s, "adjust", point=p, amount=Decimal(1), rationale="Odd."),
    "judge": lambda who, s, p: decisions.decide(who, s, "judgment", amount=Decimal(483), rationale="Odd."),
    "amend": lambda who, s, p: amend_point(who, p, price=Decimal(481), reason="Misheard."),
    "withdraw": lambda who, s, p: withdraw_point(who, p, "Taken back."),
}


@pytest.mark.parametrize("how", SHAPING)
def test_whoever_shaped_the_figure_cannot_approve_it(desk, session, how):
    SHAPING[how](desk.editor, session, session.points().first())
    desk.sign(session, desk.reporter)
    with pytest.raises(Forbidden, match="someone else must approve"):
        desk.sign(session, desk.editor)
    desk.sign(session, desk.reviewer)
    with pytest.raises(Forbidden, match="someone else must sign it off"):
        desk.sign(session, desk.editor)
    assert desk.sign(session, desk.senior).stage == Stage.SIGNED_OFF


@pytest.mark.parametrize("how", SHAPING)
def test_a_changed_input_voids_every_signature(desk, session, how):
    desk.sign(session)
    SHAPING[how](desk.reporter, session, session.points().first())
    desk.at(session.publish_from)
    assert stage(session) == Stage.WITH_REPORTER
    assert not session.instrument.prices.exists()
    assert desk.editor.notifications.filter(text__contains="void").exists()


def test_a_point_entered_late_needs_a_note_and_voids_the_signatures(desk, session):
    desk.sign(session)
    in_time = session.deadline - timedelta(minutes=5)
    with pytest.raises(Refused, match="note"):
        desk.enter(490, received_at=in_time)
    assert desk.enter(490, received_at=in_time, notes="The email was overlooked.").entered_late
    desk.at(session.publish_from)
    assert stage(session) == Stage.WITH_REPORTER


def test_a_save_that_changes_nothing_voids_nothing(desk, session):
    point = session.points().first()
    discard = {"point": point, "category": "other", "rationale": "Odd."}
    decisions.decide(desk.reporter, session, "discard", **discard)
    desk.sign(session)
    decisions.decide(desk.reporter, session, "discard", **discard)
    amend_point(desk.reporter, point, price=Decimal(f"{point.price}.00"), reason="No change.")
    decisions.write_commentary(desk.reporter, session, " ")
    decisions.comment(desk.compliance, session, "Seen.")
    desk.enter(500)  # for the next session
    desk.at(session.publish_from)
    assert stage(session) == Stage.PUBLISHED


def test_a_stale_form_signs_nothing(desk, session):
    seen = current_digest(session)
    SHAPING["amend"](desk.reviewer, session, session.points().first())
    with pytest.raises(Conflict, match="has changed since you looked"):
        sign(desk.reporter, session, "reporter", seen)
    assert not session.signatures.exists()


def test_the_slower_of_two_reviewers_does_not_sign_off_by_accident(desk, session):
    seen = current_digest(desk.sign(session, desk.reporter))
    sign(desk.reviewer, session, "reviewer", seen)
    with pytest.raises(Conflict, match="moved on"):
        sign(desk.editor, session, "reviewer", seen)
    assert stage(session) == Stage.AWAITING_SIGN_OFF


def test_a_returned_session_starts_again_and_tells_its_signers(desk, session):
    desk.sign(session, desk.reporter, desk.reviewer)
    return_for_rework(desk.editor, session, "Check the volumes.")
    assert stage(session) == Stage.WITH_REPORTER
    assert desk.reporter.notifications.filter(text__contains="returned").exists()
    assert str(desk.release(session).quote) == "483.00"


def test_whoever_is_next_is_told_and_the_signer_is_not(desk, session):
    people = desk.reporter, desk.reviewer, desk.editor
    desk.sign(session, desk.reporter)
    told = [person.notifications.filter(text__contains="peer review").count() for person in people]
    assert told == [0, 1, 1]


def test_a_session_cannot_go_to_review_before_its_deadline(desk):
    for price in PRICES:
        desk.enter(price)
    with pytest.raises(Refused, match="still open"):
        desk.sign(desk.session(), desk.reporter)


def test_an_outlier_needs_its_investigation(desk):
    session = desk.collect((*PRICES, 483, 540))
    with pytest.raises(Refused, match="investigation"):
        desk.sign(session, desk.reporter)
    decisions.decide(desk.reporter, session, "investigation", point=session.points().get(price=540), rationale="Asked.")
    assert desk.release(session).value == Decimal("483.17")


def test_with_no_figure_it_needs_a_written_judgment(desk):
    session = desk.collect(())
    with pytest.raises(Refused, match="written judgment"):
        desk.sign(session, desk.reporter)
    with pytest.raises(Refused, match="steps of 0.01"):
        decisions.decide(desk.reporter, session, "judgment", amount=Decimal("480.005"), rationale="Talk.")
    decisions.decide(desk.reporter, session, "judgment", amount=Decimal(480), rationale="Talk.")
    assert str(desk.release(session).quote) == "480.00"


def test_each_signer_confirms_a_large_move(desk):
    desk.publish()
    session = desk.collect((550, 552, 554, 556))
    for person, tier in ((desk.reporter, "reporter"), (desk.reviewer, "reviewer"), (desk.editor, "sign_off")):
        with pytest.raises(NeedsConfirmation, match="large move"):
            sign(person, session, tier, current_digest(session))
        assert sign(person, session, tier, current_digest(session), confirmed=True).confirmed_move


def test_a_point_behind_a_published_price_changes_only_in_a_correction(desk, session):
    desk.release(session)
    for how in ("amend", "withdraw"):
        with pytest.raises(Conflict, match="Open a correction"):
            SHAPING[how](desk.reporter, session, session.points().first())
    with pytest.raises(Conflict, match="only by a correction"):
        SHAPING["discard"](desk.reporter, session, session.points().first())
