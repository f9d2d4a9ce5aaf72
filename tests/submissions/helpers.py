from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile

from submissions.actions.contacts import add_contact
from submissions.actions.contributions import submit_deals
from tests.desk import HRC

US = "MB-STE-0184"  # in another market than HRC


def upload(content=b"%PDF synthetic", name="contract.pdf"):
    return SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)


def contributor(desk, company="Harbour Mill", username="harbour", role="producer"):
    """An account that speaks for a company in HRC's market alone."""
    account = desk.person(username, "contributor")
    submitter = desk.source(company, role, markets=[desk.price().market])
    add_contact(desk.editor, submitter, name="Back-office clerk", office="back", account=account)
    return account


def deal(price="481", **terms):
    return {"code": HRC, "kind": "transaction", "price": price, "volume": "3000", **terms}


def submit(account, price="481", key="", **terms):
    sent = deal(Decimal(price), **{"volume": Decimal(3000), **terms})
    return submit_deals(account, [sent], key=key)[0]


def outsider(desk):
    """A senior reporter who does not cover HRC's market."""
    return desk.person("outsider", "senior_reporter", [desk.price(US, live=False).market])
