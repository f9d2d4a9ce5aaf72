import hashlib
import secrets

from django.db import transaction

from pricing_desk import clock
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import Token, User
from pricing_desk.accounts.roles import ADMINISTRATORS, EVERYONE
from pricing_desk.common.refusals import required
from pricing_desk.ledger.journal import lock, record


def hashed(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def issue_token(actor: User, label: str) -> str:
    """A token for the actor alone: nobody can sign in another's name. The secret is shown once."""
    require(actor, EVERYONE, "make a token")
    secret = "pd_" + secrets.token_urlsafe(32)
    label = required(label, "the token a label", "label")
    record(actor, "token.issued", Token(user=actor, label=label, secret_hash=hashed(secret), created_at=clock.now()))
    return secret


@transaction.atomic
def revoke_token(actor: User, token: Token) -> None:
    require(actor, EVERYONE if token.user_id == actor.pk else ADMINISTRATORS, "revoke this token")
    lock(token.chain)
    token.refresh_from_db()
    if not token.revoked:
        token.revoked = True
        record(actor, "token.revoked", token)
