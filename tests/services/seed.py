"""Runs inside the desk under test, through `Site.call`."""

from indices.actions.catalogue import create_instrument, switch_on
from indices.feed.endpoints import add_endpoint
from indices.feed.subscribers import save_subscriber
from indices.lookup import instrument_by_code
from pricing_desk.accounts.models import User
from pricing_desk.accounts.people import add_person
from pricing_desk.accounts.tokens import issue_token
from submissions.actions.submitters import add_submitter
from tests.cast import PASSWORD
from tests.desk import CAST, HRC


def seed(codes, more_people=None):
    """Live copies of the fob China HRC index, four sources and the cast. Returns each person's token."""
    system, model = User.system(), instrument_by_code(HRC)
    people = {
        name: add_person(
            system,
            username=name,
            role=role,
            password=PASSWORD if name in CAST else "",
            email=f"{name}@example.com",
            markets=[model.market],
        )
        for name, role in {**CAST, **(more_people or {})}.items()
    }
    for letter in "ABCD":
        add_submitter(
            people["editor"], name=f"Marker {letter}", market_role="trader", markets=[model.market], status="approved"
        )
    for code in codes:
        details = {"code": code, "name": code, "market": model.market, "methodology": model.methodology}
        switch_on(system, model if code == HRC else create_instrument(system, **details))
    return {name: issue_token(person, "test") for name, person in people.items()}


def subscribe(addresses):
    editor, person = (User.objects.get(username=name) for name in ("editor", "subscriber"))
    firm = save_subscriber(editor, name="Synthetic buyers", people=[person], markets=[instrument_by_code(HRC).market])
    for address in addresses:
        add_endpoint(editor, firm, address=address)
