"""The people who report for a company."""

from typing import Any

from django.db import transaction

from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import PRICING, SENIORS, Role
from pricing_desk.common.refusals import Refused, required
from pricing_desk.ledger.journal import record
from submissions.actions.submitters import held_submitter
from submissions.models import Contact, Submitter

DETAILS = ("name", "email", "phone", "office", "departed", "account")


@transaction.atomic
def add_contact(actor: User, submitter: Submitter, **details: Any) -> Contact:
    submitter = held_submitter(actor, submitter, PRICING, "add a contact")
    return _store(actor, Contact(submitter=submitter), "contact.added", details)


@transaction.atomic
def change_contact(actor: User, contact: Contact, **details: Any) -> Contact:
    """Only the details that are given change."""
    held_submitter(actor, contact.submitter, PRICING, "change a contact")
    return _store(actor, Contact.objects.get(pk=contact.pk), "contact.changed", details)


def _store(actor: User, contact: Contact, action: str, details: dict[str, Any]) -> Contact:
    changed = [name for name in DETAILS if name in details and details[name] != getattr(contact, name)]
    for name in changed:
        setattr(contact, name, details[name])
    contact.name = required(contact.name, "the contact's name", "name")
    if contact.account and ("account" in changed or ("departed" in changed and not contact.departed)):
        require(actor, SENIORS, "open the portal to a contact")
        if contact.account.role != Role.CONTRIBUTOR:
            raise Refused("Only a contributor's account can submit for a company.", "account")
        if Contact.objects.filter(account=contact.account).exclude(pk=contact.pk).exists():
            raise Refused("That account already belongs to another contact.", "account")
    if changed:
        record(actor, action, contact, about=contact.submitter, fields=changed)
    return contact
