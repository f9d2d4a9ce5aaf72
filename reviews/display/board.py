"""Who must act next on a session, from what the board already has."""

from django.db.models import Q

from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import Role
from reviews.models import Session, Stage
from reviews.models.sessions import SessionQuerySet

LONGEST_QUEUE = 200


def listed(user: User) -> SessionQuerySet:
    sessions = Session.objects.visible_to(user).select_related("instrument", "version", "provisional", "published")
    return sessions.defer("published__rationale").order_by("late_at", "instrument__code", "pk")


def waiting_for(user: User, with_open: bool = False, limit: int = LONGEST_QUEUE) -> list[Session]:
    """Those that this person can sign next, soonest due first. `with_open` adds intraday and contract prices."""
    if not user.sets_prices:
        return []
    theirs = Q(stage__in=[Stage.IN_REVIEW, *[Stage.AWAITING_SIGN_OFF] * user.is_senior])
    drafts = Q(stage=Stage.WITH_REPORTER)
    if with_open:
        drafts |= Q(stage=Stage.COLLECTING, provisional__summary__obstacles=[])
    if user.role == Role.EDITOR:
        # An editor sees every market, but reports only in those assigned to them.
        drafts &= Q(instrument__market__in=user.assignments.filter(covers=True).values("market")) | Q(revision__gt=0)
    sessions = listed(user).filter(theirs | drafts, provisional__isnull=False)[:limit]
    return [session for session in sessions if user.pk not in session.provisional.barred]
