"""Opening, assigning and closing a case."""

from django.db import transaction

from compliance.models import Case, CaseNote
from compliance.models.base import market_chain
from compliance.surveillance.alerts import Alert
from compliance.surveillance.gathering import names_of
from pricing_desk import clock
from pricing_desk.accounts.access import people_in, require
from pricing_desk.accounts.models import Market, User
from pricing_desk.accounts.notifications import notify
from pricing_desk.accounts.roles import DESK, Role
from pricing_desk.common.refusals import Conflict, Refused, required
from pricing_desk.ledger.journal import lock, record

OFFICERS = (Role.COMPLIANCE,)
KEPT = ("code", "date", "price_id", "words")


def title_of(alert: Alert, names: dict[str, str]) -> str:
    who = " and ".join(names.get(subject, subject) for subject in alert.about)
    return f"{alert.label}: {', '.join(filter(None, (who, alert.code)))}"


@transaction.atomic
def open_case(actor: User, market: Market, alert: Alert) -> Case:
    """The evidence is copied, because the alert moves on with the data."""
    require(actor, OFFICERS, "open a case", market.pk)
    lock(market_chain(market.code))
    if standing := Case.objects.filter(market=market, alert=alert.key, closed_at=None).first():
        raise Conflict(f"{standing} is already open on this alert.")
    # People stay out of the title, so that erasing a name leaves none here. The page names them from the key.
    names = names_of(subject for subject in alert.about if not subject.startswith("person"))
    title = title_of(alert, names)[:300] if names or not alert.about else alert.label
    case = Case(market=market, title=title, summary=alert.summary, alert=alert.key, opened_by=actor)
    case.evidence, case.opened_at = (
        [{name: getattr(each, name) for name in KEPT} for each in alert.evidence],
        clock.now(),
    )
    record(actor, "case.opened", case, kind=alert.kind)
    return case


@transaction.atomic
def raise_concern(actor: User, *, market: Market, title: str, summary: str) -> Case:
    """Anyone on the desk can report pressure or a suspicion, straight to compliance."""
    require(actor, DESK, "raise a concern", market.pk)
    case = Case(market=market, title=required(title, "it a title", "title"), opened_by=actor, opened_at=clock.now())
    case.summary = required(summary, "an account of what happened", "summary")
    record(actor, "case.opened", case, kind="concern")
    notify(people_in(market.pk, OFFICERS), f"A concern was raised in {market}", case.get_absolute_url())
    return case


@transaction.atomic
def assign_case(actor: User, case: Case, assignee: User) -> None:
    case = _held(actor, case, "assign a case")
    if assignee not in people_in(case.market_id, OFFICERS):
        raise Refused("A case goes to a compliance officer with no conflict in its market.", "assignee")
    case.assignee = assignee
    record(actor, "case.assigned", case)
    notify([assignee], f"{case} is assigned to you", case.get_absolute_url())


@transaction.atomic
def add_note(actor: User, case: Case, text: str) -> None:
    case = _held(actor, case, "add a note to a case")
    note = CaseNote(case=case, text=required(text, "the note", "text"), by=actor, at=clock.now())
    record(actor, "case.noted", note, about=case)


@transaction.atomic
def close_case(actor: User, case: Case, *, finding: str, conclusion: str) -> None:
    case = _held(actor, case, "close a case")
    case.finding = required(finding, "a finding", "finding")
    case.conclusion = required(conclusion, "the grounds for the finding", "conclusion")
    case.closed_by, case.closed_at = actor, clock.now()
    record(actor, "case.closed", case, finding=finding)


def _held(actor: User, case: Case, doing: str) -> Case:
    require(actor, OFFICERS, doing, case.market_id)
    lock(case.chain)
    case = Case.objects.get(pk=case.pk)
    if case.closed_at:
        raise Conflict("This case is closed.")
    return case
