from collections.abc import Callable, Sequence
from typing import Any

import django_filters
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response

from pricing_desk.accounts.api import actor
from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import DESK, EDITORS, PRICING
from pricing_desk.common.api import ReasonSerializer, Strict, validated
from pricing_desk.common.refusals import Conflict
from reviews.actions import corrections, decisions, signing
from reviews.actions.timekeeping import advance_if_due, declare_missed
from reviews.api import serializers
from reviews.display.story import trail_of
from reviews.freezing import shown_run
from reviews.models import Session, Stage
from reviews.models.sessions import DRAFT
from reviews.readiness import obstacles


class SessionFilter(django_filters.FilterSet):
    code = django_filters.CharFilter("instrument__code")
    date = django_filters.DateFilter()
    stage = django_filters.ChoiceFilter(choices=Stage.choices)


class SessionView(generics.GenericAPIView):
    roles: Sequence[str] = DESK
    queryset = Session.objects.none()

    def get_queryset(self) -> Any:
        return Session.objects.visible_to(actor(self.request)).select_related("instrument", "version")

    def worked(self, pk: int) -> Response:
        session: Any = advance_if_due(get_object_or_404(self.get_queryset(), pk=pk))
        run = shown_run(session)
        session.shown = run.calculation
        session.obstacles = (
            obstacles(session, run) if session.stage in DRAFT else [f"It waits for {what}." for what in run.waits_for]
        )
        session.standing_decisions = session.decisions.filter(revoked_by=None).select_related("by").order_by("id")
        session.standing_signatures = session.signatures.filter(round=session.round).select_related("by").order_by("id")
        return Response(serializers.WorkedSessionSerializer(session).data)


class Sessions(SessionView, generics.ListAPIView):
    """Sessions in the markets that you cover, newest first."""

    serializer_class = serializers.SessionSerializer
    filterset_class = SessionFilter


class OneSession(SessionView):
    serializer_class = serializers.WorkedSessionSerializer

    def get(self, request: Request, pk: int) -> Response:
        """A session with its calculation, decisions and signatures."""
        return self.worked(pk)


class Trail(SessionView):
    pagination_class = None

    @extend_schema(responses=serializers.EntrySerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """The ledger's entries about a session and its points, oldest first."""
        session = self.get_object()
        entries = trail_of(session, list(session.points().values_list("pk", flat=True)))
        return Response(serializers.EntrySerializer(entries, many=True).data)


def _action(
    does: str, act: Callable[..., Any], takes: type[Strict], allowed: Sequence[str] = PRICING
) -> type[SessionView]:
    class Action(SessionView):
        roles = allowed

        @extend_schema(description=does, request=takes, responses=serializers.WorkedSessionSerializer)
        def post(self, request: Request, pk: int) -> Response:
            outcome = act(actor(request), self.get_object(), **validated(takes, request.data))
            return self.worked(outcome.pk if isinstance(outcome, Session) else pk)

    return Action


def _decide(person: User, session: Session, point_id: int | None = None, **decision: Any) -> None:
    decisions.decide(person, session, point=session.points().filter(pk=point_id or 0).first(), **decision)


def _undo(person: User, session: Session, decision: int, reason: str) -> None:
    decisions.revoke(person, get_object_or_404(session.decisions, pk=decision), reason)


def _roll_over(person: User, session: Session, reason: str) -> None:
    decisions.roll_over(person, session, reason)


def _correct(person: User, session: Session, **correction: Any) -> Session:
    if not session.published:
        raise Conflict("This session has published nothing to correct.")
    return corrections.open_correction(person, session.published, **correction)


ACTIONS = {
    "decide": _action("Discard, readmit, adjust, judge or note.", _decide, serializers.DecisionFields),
    "undo": _action("Undo a decision.", _undo, serializers.UndoSerializer),
    "roll-over": _action("Keep the last price, as a judgment.", _roll_over, ReasonSerializer),
    "commentary": _action("Write for subscribers.", decisions.write_commentary, serializers.CommentarySerializer),
    "comment": _action("Comment for the desk.", decisions.comment, serializers.CommentSerializer, DESK),
    "sign": _action("Sign the calculation that has this digest.", signing.sign, serializers.SigningSerializer),
    "return": _action("Return it for rework.", signing.return_for_rework, ReasonSerializer),
    "miss": _action("Declare it missed, with a notice.", declare_missed, serializers.PublicReasonSerializer, EDITORS),
    "correct": _action("Open a correction. Returns the new session.", _correct, serializers.CorrectionSerializer),
    "abandon": _action("Abandon a correction.", corrections.abandon_correction, ReasonSerializer, EDITORS),
    "let-stand": _action("Let it stand on a corrected price.", corrections.let_stand, ReasonSerializer, EDITORS),
}
