"""The clock's part in probation: a warning before it runs out, and its lapse when nobody has decided."""

from collections.abc import Iterator
from datetime import timedelta

from django.db import transaction

from pricing_desk import clock
from pricing_desk.accounts.access import people_in
from pricing_desk.accounts.models import User
from pricing_desk.accounts.notifications import notify
from pricing_desk.accounts.roles import SENIORS
from pricing_desk.ledger.journal import lock, record
from pricing_desk.ledger.models import Entry
from submissions.actions.submitters import store_status
from submissions.models import Submitter
from submissions.models.submitters import SOURCES_CHAIN, Status

WARNING = timedelta(days=14)
WARNED = "submitter.probation_ending"


def needing_attention(**which: int) -> Iterator[int]:
    now = clock.now()
    for submitter in Submitter.objects.filter(**which).of_status(Status.PROBATION).prefetch_related("statuses"):
        ends = submitter.probation_ends
        assert ends
        warnings = Entry.objects.filter(about=submitter.reference, action=WARNED, at__gte=ends - WARNING)
        if ends <= now or (ends - WARNING <= now and not warnings.exists()):
            yield submitter.pk


@transaction.atomic
def attend(pk: int) -> None:
    lock(SOURCES_CHAIN)
    if not any(needing_attention(pk=pk)):
        return
    submitter, system = Submitter.objects.get(pk=pk), User.system()
    ends = submitter.probation_ends
    assert ends
    if ends <= clock.now():
        store_status(system, submitter, Status.APPLICANT, "Its probation ran out with no decision.")
        text = "A submitter's probation has run out. Its new data does not count until it is approved."
    else:
        record(system, WARNED, about=submitter, ends=ends)
        text = f"A submitter's probation runs out on {ends.day} {ends:%b %Y}. Approve it or exclude it."
    markets = submitter.coverage.filter(ended=False).values_list("market", flat=True)
    notify({person for market in markets for person in people_in(market, SENIORS)}, text, submitter.get_absolute_url())
