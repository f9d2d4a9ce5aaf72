"""Runs inside the desk under test, through `Site.call`."""

from datetime import timedelta
from decimal import Decimal
from io import BytesIO

from django.conf import settings

from compliance.signing import public_key
from indices.lookup import instrument_by_code
from indices.models import PublishedPrice
from pricing_desk.accounts.models import User
from pricing_desk.clock.duties import run_due
from pricing_desk.clock.time import set_demo_time
from pricing_desk.ledger.models import Entry
from reviews.actions.signing import sign
from reviews.freezing import current_digest
from submissions.actions.contacts import add_contact
from submissions.actions.documents import store_document
from submissions.actions.points import enter_point
from submissions.models import Document, Submitter
from tests.desk import HRC
from tests.services.deployment import SIGNERS
from tests.services.seed import seed, subscribe


def work():
    tokens, price = seed([HRC]), instrument_by_code(HRC)
    people = User.objects.in_bulk(field_name="username")
    run_due()
    for n, source in enumerate(Submitter.objects.order_by("pk")):
        details = {"kind": "transaction", "side": ("buy", "sell")[n % 2], "notes": "含税, “quoted”\nand a second line"}
        enter_point(people["reporter"], price, submitter=source, price=Decimal(480 + 2 * n), **details)
    store_document(people["reporter"], "contract.pdf", BytesIO(bytes(range(256))))
    add_contact(people["editor"], source, name="Back-office clerk", office="back", account=people["contributor"])
    subscribe(["prices@example.com"])
    session = price.sessions.get()
    set_demo_time(session.publish_from + timedelta(seconds=1))
    for tier, name in SIGNERS.items():
        sign(people[name], session, tier, current_digest(session))
    run_due()
    return tokens


def facts():
    return {
        "entries": [entry.hash for entry in Entry.objects.exclude(action="backup.made").order_by("id")][-20:],
        "prices": [str(price.quote) for price in PublishedPrice.objects.all()],
        "documents": [document.path.read_bytes().hex() for document in Document.objects.all()],
        "passwords": list(User.objects.order_by("pk").values_list("password", flat=True)),
        "keys": [settings.SECRET_KEY, public_key()],
    }
