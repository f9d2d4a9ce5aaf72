from collections.abc import Iterable, Sequence

from django.db import transaction

from indices.feed.models import Audience
from indices.feed.outbox import announce
from indices.models import Instrument, Notice
from pricing_desk import clock
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import Role
from pricing_desk.common.refusals import required
from pricing_desk.ledger.journal import record


@transaction.atomic
def issue_notice(
    actor: User,
    kind: str,
    title: str,
    body: str,
    instruments: Iterable[Instrument] = (),
    changes: Sequence[dict[str, str]] = (),
) -> Notice:
    """To those entitled to any of the instruments, or with none to every subscriber."""
    require(actor, (Role.EDITOR, Role.SYSTEM), "issue a notice")
    about = set(instruments)
    notice = Notice(
        kind=kind,
        title=required(title, "the notice a title", "title"),
        body=required(body, "the notice's text", "body"),
        codes=sorted(instrument.code for instrument in about),
        changes=list(changes),
        issued_at=clock.now(),
        issued_by=actor,
    )
    record(actor, "notice.issued", notice, kind=kind)
    Audience.objects.bulk_create(Audience(notice=notice, instrument=instrument) for instrument in about)
    announce([notice])
    return notice
