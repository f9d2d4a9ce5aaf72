"""Who may open a stored file."""

from pricing_desk.accounts.models import User
from submissions.imports.models import Import
from submissions.models import Document, Submitter


def may_open(user: User, document: Document) -> bool:
    """A file is seen by those who see what it belongs to. A sheet needs every one of its markets."""
    submitters = Submitter.objects.visible_to(user)
    owners = (
        document.evidence.filter(point__instrument__market__in=user.market_ids),
        document.agreements.filter(submitter__in=submitters),
        document.diligence.filter(submitter__in=submitters),
        Import.objects.visible_to(user).filter(document=document),
    )
    return any(owner.exists() for owner in owners)
