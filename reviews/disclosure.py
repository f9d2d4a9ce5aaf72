"""Keeping sources out of the words that subscribers read."""

from pricing_desk.common.refusals import Refused
from reviews.models import Session
from submissions.models import Submitter
from submissions.models.submitters import name_key


def check_public_text(session: Session, text: str, field: str, confirmed: bool = False) -> None:
    """For commentary, a correction's reason and a missed session's notice. Raises `Refused` or `NeedsConfirmation`."""
    written = name_key(text)
    if written and any(key in written for key in Submitter.objects.values_list("key", flat=True)):
        raise Refused("It names a submitter, and subscribers will read it. Take the name out.", field)
