"""What the desk has to do to keep a submitter in good standing."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

from pricing_desk import clock
from submissions.models import Agreement, Diligence, Submitter
from submissions.models.submitters import Status

AHEAD = timedelta(days=30)
YEAR = relativedelta(years=1)
TASKS = {
    "probation": "Decide on probation",
    "conduct": "Code of conduct",
    "policy_notice": "Policy notice",
    "review": "Review",
    "renewal": "Renew an agreement",
    "signed_copy": "Signed agreement",
}


@dataclass(frozen=True, order=True)
class Due:
    date: date
    task: str

    @property
    def label(self) -> str:
        return TASKS[self.task]

    @property
    def overdue(self) -> bool:
        return self.date < clock.today()


def due_for(submitter: Submitter) -> list[Due]:
    """What is overdue or falls due within 30 days, soonest first. Fetch a list of submitters `in_full`."""
    if submitter.status == Status.EXCLUDED:
        return []
    return sorted({due for due in _all(submitter) if due.date <= clock.today() + AHEAD})


def _all(submitter: Submitter) -> Iterator[Due]:
    if ends := submitter.probation_ends:
        yield Due(ends.date(), "probation")
    added = min(change.at for change in submitter.statuses.all()).date()
    last = {each.kind: each.date for each in sorted(submitter.diligence.all(), key=lambda each: each.date)}
    if Diligence.Kind.CONDUCT not in last:
        yield Due(added, "conduct")
    notified = last.get(Diligence.Kind.POLICY_NOTICE)
    yield Due(notified + YEAR if notified else added, "policy_notice")
    yield Due(last.get(Diligence.Kind.REVIEW, added) + YEAR, "review")
    for kind in Agreement.Kind:
        current = [a for a in submitter.agreements.all() if a.kind == kind and (a.ends or date.max) >= clock.today()]
        if current and all(each.ends for each in current):
            yield Due(max(each.ends for each in current if each.ends), "renewal")
        yield from (Due(max(each.starts or added, added), "signed_copy") for each in current if not each.document_id)
