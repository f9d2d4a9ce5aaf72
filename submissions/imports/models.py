import uuid
from pathlib import Path

from django.conf import settings
from django.db import models
from django.urls import reverse

from pricing_desk.accounts.models import Market, User
from pricing_desk.tabular.options import Options
from submissions.models import Document, Submitter


class ImportQuerySet(models.QuerySet["Import"]):
    def visible_to(self, user: User) -> "ImportQuerySet":
        """A draft is its owner's alone. Anyone who covers all its markets sees a finished import."""
        elsewhere = Market.objects.exclude(pk__in=user.market_ids)
        return self.filter(models.Q(by=user) | models.Q(state=Import.State.DONE)).exclude(markets__in=elsewhere)


class Import(models.Model):
    """A file on its way in, and how it is to be read. What it adds, and its document, are what the ledger seals."""

    class Kind(models.TextChoices):
        DEALS = "deals", "Deal sheet"
        PRICES = "prices", "Price history"
        RATES = "rates", "Exchange rates"

    class State(models.TextChoices):
        CHECKING = "checking"
        CHECKED = "checked"  # it waits for its owner
        IMPORTING = "importing"
        DONE = "done"

    RUNNING = (State.CHECKING, State.IMPORTING)

    kind = models.CharField(max_length=10, choices=Kind)
    state = models.CharField(max_length=10, choices=State, default=State.CHECKING, db_index=True)
    name = models.CharField(max_length=200)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    started_at = models.DateTimeField()
    draft = models.UUIDField(default=uuid.uuid4)

    code = models.CharField(max_length=40, blank=True)  # the price, or for rates the pair
    submitter = models.ForeignKey(Submitter, models.PROTECT, null=True, blank=True, related_name="+")  # who sent it
    answers = models.JSONField(default=dict, blank=True)  # the reader's options
    questions = models.JSONField(default=dict, blank=True)  # those answered, with their choices, to change an answer
    matches = models.JSONField(default=dict, blank=True)  # a name in the sheet, as `name_key`, and its submitter's id
    note = models.TextField(blank=True)  # why rows come after their deadline
    confirmed = models.BooleanField(default=False)  # prices far from the last published one
    determined = models.BooleanField(default=False)  # rates dated by determination

    report = models.JSONField(default=dict, blank=True)
    markets = models.ManyToManyField(Market, related_name="+")
    document = models.ForeignKey(Document, models.PROTECT, null=True, blank=True, related_name="+")
    finished_at = models.DateTimeField(null=True, blank=True)

    objects = ImportQuerySet.as_manager()

    def __str__(self) -> str:
        return f"import {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.pk])

    @property
    def options(self) -> Options:
        return Options.of(self.answers)

    @property
    def folder(self) -> Path:
        """Where a draft keeps its file, its preview and its progress. Every web and worker host shares it."""
        return settings.MEDIA_ROOT / ".drafts" / self.draft.hex

    @property
    def is_running(self) -> bool:
        return self.state in self.RUNNING
