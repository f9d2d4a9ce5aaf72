"""A small desk with a fixed cast, driven through the product's own actions."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal

from django.test import Client

from indices.actions.catalogue import create_instrument, switch_on
from indices.catalogue import MARKETS, shipped
from indices.engine.formulas import input_codes
from indices.feed.subscribers import save_subscriber
from indices.models import Instrument
from pricing_desk import clock
from pricing_desk.accounts.models import User
from pricing_desk.accounts.people import add_market, add_person
from pricing_desk.accounts.tokens import issue_token
from pricing_desk.clock.duties import beat, run_due
from pricing_desk.clock.models import Fault
from pricing_desk.operations.setup import found_desk
from pricing_desk.operations.verification import problems
from reviews.actions.corrections import open_correction
from reviews.actions.points import amend_point
from reviews.actions.signing import sign
from reviews.freezing import current_digest
from reviews.readiness import NEXT_TIER
from submissions.actions.points import enter_point
from submissions.actions.submitters import add_submitter
from submissions.models import Submitter
from tests.cast import PASSWORD
from tests.openapi import CheckedClient

HRC = "MB-STE-0144"
CAST = {
    "reporter": "reporter",
    "reviewer": "reporter",
    "senior": "senior_reporter",
    "editor": "editor",
    "compliance": "compliance",
    "administrator": "administrator",
    "subscriber": "subscriber",
    "contributor": "contributor",
    "auditor": "auditor",
}


class Desk:
    """Each name in `CAST` is an attribute, made when it is first used. Reporters cover every shipped market."""

    def __init__(self, traveller):
        self.traveller = traveller
        self.system = found_desk()
        self.markets = {code: add_market(self.system, name, code) for code, name in MARKETS.items()}

    def __getattr__(self, name):
        if name not in CAST:
            raise AttributeError(name)
        setattr(self, name, self.person(name, CAST[name]))
        return getattr(self, name)

    def person(self, username, role, markets=None):
        if markets is None:
            markets = self.markets.values() if "reporter" in role else ()
        details = {"password": PASSWORD, "email": f"{username}@example.com", "markets": list(markets)}
        return add_person(self.system, username=username, role=role, **details)

    def client(self, person):
        client = Client()
        client.force_login(person)
        return client

    def api(self, person):
        return CheckedClient(headers={"Authorization": f"Bearer {issue_token(person, 'test')}"})

    def tick(self):
        """Let the clock do everything that is due. A duty that fails fails the test."""
        beat()
        run_due()
        assert not list(Fault.objects.values_list("duty", "key", "error"))

    def at(self, moment):
        """Move to a datetime, an ISO time in UTC, or on by a timedelta, and let the clock catch up."""
        if isinstance(moment, str):
            moment = datetime.fromisoformat(moment).replace(tzinfo=UTC)
        self.traveller.move_to(clock.now() + moment if isinstance(moment, timedelta) else moment)
        self.tick()

    def price(self, code=HRC, live=True):
        """A catalogue price, with its inputs, switched on unless told otherwise."""
        if found := Instrument.objects.filter(code=code).first():
            return found
        listing = shipped()[code]
        for needed in filter(None, (*input_codes(listing.methodology), listing.methodology.reference_price)):
            self.price(needed, live)
        details = {"name": listing.name, "market": self.markets[listing.market], "methodology": listing.methodology}
        instrument = create_instrument(self.system, code=code, **details)
        if live:
            instrument = switch_on(self.system, instrument)
            self.tick()
        return instrument

    def source(self, name, market_role="trader", **details):
        details = {"markets": list(self.markets.values()), "status": "approved", **details}
        found = Submitter.objects.filter(name=name).first()
        return found or add_submitter(self.editor, name=name, market_role=market_role, **details)

    def enter(self, price, code=HRC, source="Source A", by=None, **reported):
        """A transaction on the buy side, received now, unless told otherwise."""
        reported = {"kind": "transaction", "side": "buy", "confirmed": True, **reported}
        reported["submitter"] = self.source(source) if source else None
        return enter_point(by or self.reporter, self.price(code), price=Decimal(price), **reported)

    def session(self, code=HRC):
        """The oldest unfinished one."""
        return self.price(code).sessions.unfinished().order_by("date", "sequence", "revision").first()

    def collect(self, prices, code=HRC, **reported):
        """One deal for each price, from different sources on alternate sides; then on past the deadline."""
        session = self.session(code)
        self.at(max(clock.now(), session.opens + timedelta(minutes=1)))
        for n, price in enumerate(prices):
            self.enter(price, code, f"Source {'ABCDEFGHIJKL'[n]}", side=("buy", "sell")[n % 2], **reported)
        self.at(max(clock.now(), session.deadline + timedelta(seconds=1)))
        session.refresh_from_db()
        return session

    def sign(self, session, *people):
        """The next signatures, by these people, or all three by the usual ones."""
        for person in people or (self.reporter, self.reviewer, self.editor):
            session.refresh_from_db()
            digest = current_digest(session)
            sign(person, session, NEXT_TIER[session.stage], digest, confirmed=True)
        session.refresh_from_db()
        return session

    def release(self, session):
        """Sign a session and wait for its time. Returns the published price."""
        self.sign(session)
        self.at(max(clock.now(), session.publish_from))
        session.refresh_from_db()
        assert session.published, session.stage
        return session.published

    def publish(self, prices=(480, 482, 484, 486, 483), code=HRC, **reported):
        return self.release(self.collect(prices, code, **reported))

    def amend(self, price, to):
        """An unsigned correction, in which the price's first point has another figure."""
        ground = price.version.methodology.correction_grounds[0]
        session = open_correction(self.reporter, price, ground=ground, reason="A price was mistyped.")
        point = session.points().earliest("id")
        amend_point(self.reporter, point, reason="Mistyped.", price=Decimal(to), confirmed=True)
        return session

    def correct(self, price, to):
        return self.release(self.amend(price, to))

    def subscribe(self, *codes, person=None):
        """The person's organisation, entitled to these prices."""
        person, prices = person or self.subscriber, [self.price(code) for code in codes or [HRC]]
        return save_subscriber(self.editor, name=f"Firm of {person}", people=[person], prices=prices)

    def problems(self):
        """What `verify` would say."""
        return list(problems())

    def fresh(self, person):
        """With no cached markets."""
        return User.objects.get(pk=person.pk)
