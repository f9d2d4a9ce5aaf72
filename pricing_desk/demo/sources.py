"""Submitters' contacts and paperwork, a probation that is running out, evidence, and the portal."""

from datetime import timedelta

from django.core.files.base import ContentFile

from indices.lookup import instrument_by_code
from indices.models import Instrument
from pricing_desk import clock
from pricing_desk.demo.cast import Cast
from pricing_desk.demo.market import COMPANIES
from submissions.actions import paperwork
from submissions.actions.contacts import add_contact
from submissions.actions.contributions import submit_deals
from submissions.actions.evidence import record_evidence
from submissions.actions.submitters import add_submitter
from submissions.models import Submitter

TRADERS = {"producer": "Sales manager", "consumer": "Purchasing manager", "trader": "Head trader"}
CONTRIBUTING = "Synthetic Coastal Works"
PRICE = "MB-STE-0144"


def fill(cast: Cast) -> None:
    price = instrument_by_code(PRICE)
    companies = list(Submitter.objects.filter(name__in=COMPANIES).order_by("pk"))
    for number, company in enumerate(companies):
        phone = f"+1 202 555 01{number:02}"
        add_contact(cast.reporter, company, name=TRADERS[company.market_role], office="front", phone=phone)
        _paperwork(cast, company, notified=number < len(companies) - 2)
    with clock.stopped_at(clock.now() - timedelta(days=80)):
        add_submitter(cast.reporter, name="Synthetic Newcomer", market_role="trader", markets=[price.market])
    _evidence(cast, price)
    _portal(cast, price)


def _paperwork(cast: Cast, company: Submitter, notified: bool) -> None:
    joined = company.statuses.earliest("pk").at.date()
    paperwork.record_diligence(cast.reporter, company, kind="conduct", date=joined)
    if notified:
        paperwork.record_diligence(cast.reporter, company, kind="policy_notice", date=joined)
    for agreement in company.agreements.all():
        paperwork.sign_agreement(cast.senior, agreement, file=_stand_in("signed-dsa"))


def _evidence(cast: Cast, price: Instrument) -> None:
    proven, awaited = price.points.filter(kind="transaction").order_by("-received_at")[:2]
    for point in (proven, awaited):
        record_evidence(cast.reporter, point, step="requested", note="The signed contract.")
    record_evidence(cast.reporter, proven, step="attached", file=_stand_in("contract"))


def _portal(cast: Cast, price: Instrument) -> None:
    company, today = Submitter.objects.get(name=CONTRIBUTING), clock.today()
    clerk = {"name": "Back-office clerk", "office": "back", "email": "back-office@example.com"}
    add_contact(cast.senior, company, account=cast.contributor, **clerk)
    dates = {"starts": today - timedelta(days=345), "ends": today + timedelta(days=20)}
    paperwork.add_agreement(cast.senior, company, kind="provision", file=_stand_in("provision-agreement"), **dates)
    paperwork.record_diligence(cast.compliance, company, kind="review", note="Synthetic: no conflicts of interest.")
    last = price.prices.newest_first()[0]
    deal = {"kind": "transaction", "price": round(last.value) + 1, "volume": 3000, "deal_ref": "SYN-1042"}
    submit_deals(cast.contributor, [{"code": price.code, **deal}])


def _stand_in(name: str) -> ContentFile:
    return ContentFile(b"A synthetic document, for the demonstration desk.\n", name=f"{name}.txt")
