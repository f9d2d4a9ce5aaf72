"""Compliance's part of the demo: consultations, a complaint that led to a correction, a case and an auditor."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from typing import Any

from compliance.governance import approving, complaints, consulting, declarations, seats
from compliance.governance.timetable import earliest_close
from compliance.models import Consultation, Seat
from compliance.surveillance import cases
from compliance.surveillance.detecting import detect
from compliance.surveillance.gathering import sessions_seen
from compliance.trail.grants import grant_access
from indices.engine.calendars import DAY
from indices.lookup import instrument_by_code
from indices.models import Instrument
from pricing_desk import clock
from pricing_desk.clock.duties import run_due
from pricing_desk.demo.cast import Cast
from reviews.actions.corrections import open_correction
from reviews.actions.points import amend_point
from reviews.actions.signing import sign
from reviews.freezing import current_digest
from reviews.readiness import Tier

FLAGSHIP, REBAR = "MB-STE-0144", "MB-STE-0147"
MINUTE = timedelta(minutes=1)


def fill(cast: Cast) -> None:
    now, flagship = clock.now(), instrument_by_code(FLAGSHIP)
    with clock.stopped_at(now - 60 * DAY):
        seats.give_seat(cast.administrator, holder=cast.senior, kind=Seat.Kind.COMMITTEE)
        _declare(cast)
    _consultations(cast, instrument_by_code(REBAR), flagship)
    _complaint(cast, flagship)
    _case(cast, flagship)
    today = clock.today()
    span = {"first": today - 30 * DAY, "last": today, "expires_on": today + 365 * DAY}
    grant_access(cast.compliance, auditor=cast.auditor, prices=[flagship], purpose="A synthetic yearly audit.", **span)


def _declare(cast: Cast) -> None:
    for person in (cast.reporter, cast.reviewer, cast.senior, cast.editor, cast.compliance):
        declarations.declare_interests(person)
        declarations.accept_conduct(person, "Synthetic code of conduct, first edition")
        declarations.record_training(cast.compliance, person, text="Synthetic assessors' course", on=clock.today())


def _consult(cast: Cast, price: Instrument, outline: str, **settings: Any) -> Consultation:
    closes_on = earliest_close(price)
    consultation = consulting.propose(
        cast.editor,
        price,
        methodology=replace(price.methodology, **settings),
        outline=outline,
        rationale="A synthetic example: deals now lie closer together than when this was set.",
        closes_on=closes_on,
        effective_on=closes_on + 30 * DAY,
    )
    consulting.announce(cast.editor, consultation)
    comment = "A synthetic comment: we support this, but ask for a month's notice."
    consulting.add_comment(cast.editor, consultation, text=comment, sender="A synthetic trade body", public=True)
    return consultation


def _consultations(cast: Cast, adopted: Instrument, still_open: Instrument) -> None:
    now = clock.now()
    with clock.stopped_at(now - 45 * DAY):
        consultation = _consult(cast, adopted, "Narrow the outlier band from 4% to 3%.", band_pct=Decimal(3))
    with clock.stopped_at(now - 8 * DAY):
        _consult(cast, still_open, "Narrow the outlier band from 4% to 1%.", band_pct=Decimal(1))
    with clock.stopped_at(now - 3 * DAY):
        decision = "Adopted as proposed, with the month's notice that the one comment asked for."
        approving.recommend(cast.editor, consultation, decision=decision, effective_on=now.date() + 30 * DAY)
        approving.vote(cast.senior, consultation, round=1, approves=True, note="The back-test shows little change.")


def _complaint(cast: Cast, instrument: Instrument) -> None:
    """On a price of a few days ago, and over within the last two hours."""
    now, price = clock.now(), instrument.prices.current().newest_first()[3]
    with clock.stopped_at(price.published_at + 30 * MINUTE):
        complaint = complaints.raise_query(cast.subscriber, price, text="A synthetic query: this looks too low.")
    with clock.stopped_at(price.published_at + 90 * MINUTE):
        complaints.answer(cast.editor, complaint, text="The price follows the methodology.")
    with clock.stopped_at(now - 120 * MINUTE):
        complaints.escalate(cast.subscriber, complaint, text="We saw higher levels all day. Please look again.")
    with clock.stopped_at(now - 60 * MINUTE):
        complaints.appoint(cast.compliance, complaint, cast.compliance)
        session = open_correction(cast.reporter, price, ground="administrative", reason="An input was mistyped.")
        point = session.points().filter(kind="transaction", track_record__fate="used").earliest("price")
        amend_point(cast.reporter, point, reason="Mistyped: see the call note.", price=point.price + 6, confirmed=True)
    for minutes, signer, tier in zip((50, 40, 30), (cast.reporter, cast.reviewer, cast.editor), Tier, strict=True):
        with clock.stopped_at(now - minutes * MINUTE):
            session.refresh_from_db()
            sign(signer, session, tier, current_digest(session), confirmed=True)
    run_due(slow=False)
    outcome = "One input had been mistyped. The price is corrected, and subscribers have been told."
    complaints.conclude(cast.compliance, complaint, upheld=True, text=outcome)


def _case(cast: Cast, price: Instrument) -> None:
    if alerts := detect(sessions_seen(price.market, 90)):
        case = cases.open_case(cast.compliance, price.market, alerts[0])
    else:
        summary = "A synthetic example: a source asked for another's deal to be left out."
        case = cases.raise_concern(cast.reporter, market=price.market, title="Pressure from a source", summary=summary)
    cases.assign_case(cast.compliance, case, cast.compliance)
    cases.add_note(cast.compliance, case, "A synthetic note: the desk has been asked for its call notes.")
