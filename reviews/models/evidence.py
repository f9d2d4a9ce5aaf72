"""What a session leaves behind: its calculations, the reporter's decisions, signatures and remarks."""

from functools import cached_property

from django.db import models

from indices.engine import DerivedInputs, Inputs, Quote, Result
from indices.engine.stored import load_inputs, load_result
from indices.models.fields import FigureField
from pricing_desk.accounts.models import User
from pricing_desk.ledger.digests import digest_of
from pricing_desk.ledger.models import Record
from reviews.models.sessions import Session
from submissions.models import DataPoint


class OfSession(Record):
    session = models.ForeignKey(Session, models.PROTECT, related_name="%(class)ss")
    at = models.DateTimeField()

    class Meta:
        abstract = True

    @property
    def chain(self) -> str:
        return self.session.chain


class Calculation(OfSession):
    """One run of the engine with its whole input, so that it replays without the live tables."""

    append_only = True

    engine_version = models.PositiveSmallIntegerField()
    input_data = models.JSONField()
    result_data = models.JSONField()
    notes = models.JSONField()  # all else that is signed: decisions, marks on points, commentary, what it leans on
    rationale = models.JSONField(default=dict, blank=True)  # published with the price
    digest = models.CharField(max_length=64)
    tonnage = models.CharField(max_length=200, default="0")  # of its eligible transactions, as an exact fraction

    @cached_property
    def inputs(self) -> Inputs | DerivedInputs:
        return load_inputs(self.input_data)

    @cached_property
    def result(self) -> Result:
        return load_result(self.result_data)

    def work_out_digest(self) -> str:
        """What a signature is on."""
        return digest_of([self.engine_version, self.input_data, self.result_data, self.notes, self.rationale])


class Decision(OfSession):
    """Something that a person decided in a session, and why. Both tiers approve it with the price."""

    class Kind(models.TextChoices):
        DISCARD = "discard", "Discarded"
        READMIT = "readmit", "Readmitted"
        ADJUST = "adjust", "Adjusted by judgment"
        INVESTIGATION = "investigation", "Outlier investigated"
        JUDGMENT = "judgment", "Figure set by judgment"
        MOVE = "move", "Regional move stated"
        CARRY = "carry", "Reason for carrying the price"
        BRING_PREVIOUS = "bring_previous", "Previous session's points brought in"
        CONTEXT = "context", "Market context"

    class Category(models.TextChoices):
        UNREPRESENTATIVE = "unrepresentative", "Unrepresentative of the market"
        UNVERIFIED = "unverified", "Questionable or unverified"
        EVIDENCE_REFUSED = "evidence_refused", "Evidence refused"
        NOT_ARMS_LENGTH = "not_arms_length", "Not at arm's length"
        SIDE_TERMS = "side_terms", "Side terms affect the price"
        DUPLICATE = "duplicate", "Duplicate"
        MANIPULATION = "manipulation", "Suspected attempt to influence the price"
        OTHER = "other", "Other"

    kind = models.CharField(max_length=15, choices=Kind)
    point = models.ForeignKey(DataPoint, models.PROTECT, null=True, blank=True, related_name="decisions")
    category = models.CharField(max_length=20, choices=Category, blank=True)
    amount = FigureField(null=True, blank=True)  # an adjustment, a move, or the judged figure
    low = FigureField(null=True, blank=True)
    high = FigureField(null=True, blank=True)
    rationale = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    revoked_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+", db_index=False)

    @property
    def quote(self) -> Quote:
        assert self.amount is not None
        return Quote(self.amount, self.low, self.high)


ON_A_POINT = (Decision.Kind.DISCARD, Decision.Kind.READMIT, Decision.Kind.ADJUST, Decision.Kind.INVESTIGATION)
# These shape the figure, so whoever made or revoked one cannot approve the price.
SHAPING = tuple(kind for kind in Decision.Kind if kind not in (Decision.Kind.INVESTIGATION, Decision.Kind.CONTEXT))


class Signature(OfSession):
    """On one exact calculation. It counts only while its round is the session's."""

    append_only = True

    class Tier(models.TextChoices):
        REPORTER = "reporter", "Reporter"
        REVIEWER = "reviewer", "Peer reviewer"
        SIGN_OFF = "sign_off", "Sign-off"

    calculation = models.ForeignKey(Calculation, models.PROTECT, related_name="signatures")
    digest = models.CharField(max_length=64)
    round = models.PositiveSmallIntegerField()
    tier = models.CharField(max_length=10, choices=Tier)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    comment = models.TextField(blank=True)
    confirmed_move = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["session", "round", "tier"], name="one_signature_per_tier"),
            models.UniqueConstraint(fields=["session", "round", "by"], name="three_different_people"),
        ]


class Remark(OfSession):
    append_only = True

    class Kind(models.TextChoices):
        COMMENT = "comment", "Comment"
        RETURNED = "returned", "Returned for rework"
        VOIDED = "voided", "Signatures voided"
        ENDED = "ended", "Ended without a price"
        LEANED = "leaned", "Leaned on a corrected price"
        STANDS = "stands", "Stands as published"

    kind = models.CharField(max_length=10, choices=Kind, db_index=True)
    text = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
