from collections.abc import Collection

from indices.actions.notices import issue_notice
from indices.models import Instrument, Notice
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import EDITORS
from pricing_desk.common.refusals import Refused
from reviews.disclosure import check_names

# Corrections, missed prices and methodology changes have their own procedures, which issue the notice.
WRITTEN = (Notice.Kind.GENERAL, Notice.Kind.HOLIDAY, Notice.Kind.FORCE_MAJEURE)


def write_notice(
    actor: User, *, kind: str, title: str, body: str, prices: Collection[Instrument] = (), confirmed: bool = False
) -> Notice:
    """An editor's own word to the subscribers of these prices, or with none to all."""
    require(actor, EDITORS, "issue a notice")
    if kind not in WRITTEN:
        raise Refused("A notice of that kind is issued by its own procedure.", "kind")
    check_names(title, "title", confirmed)
    check_names(body, "body", confirmed)
    return issue_notice(actor, kind, title, body, prices)
