import uuid
from functools import cached_property
from typing import Any

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import ASCIIUsernameValidator
from django.db import models
from simple_history.models import HistoricalRecords

from pricing_desk.accounts.roles import DESK, PRICING, SENIORS, Role
from pricing_desk.ledger.models import Record, Sealed

SYSTEM_USERNAME = "system"


class Desk(Record):
    """One row, written by `init` or `demo`."""

    identity = models.UUIDField(default=uuid.uuid4)
    demo = models.BooleanField(default=False)


class Market(Record):
    """A set of prices that the same reporters cover."""

    code = models.SlugField(unique=True)
    name = models.CharField(max_length=100)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class User(Sealed, AbstractBaseUser):
    """Deactivated, never deleted: the trail names them. There is no superuser."""

    USERNAME_FIELD = "username"
    EMAIL_FIELD = "email"
    unsealed = ("password", "last_login")

    username = models.CharField(max_length=60, unique=True, validators=[ASCIIUsernameValidator()])
    name = models.CharField(max_length=100, blank=True)
    email = models.EmailField(blank=True)
    role = models.CharField(max_length=20, choices=Role)
    zone = models.CharField("time zone", max_length=60, default="UTC")
    is_active = models.BooleanField("active", default=True)

    objects = BaseUserManager["User"]()
    history = HistoricalRecords(excluded_fields=list(unsealed), user_db_constraint=False)

    def __str__(self) -> str:
        return self.name or self.username

    def save_base(self, *args: Any, **kwargs: Any) -> None:
        """A sign-in saves one column of a row that may be stale, so its history would be of a state never stored."""
        changed = kwargs.get("update_fields")
        if changed and set(changed) <= set(self.unsealed):
            User.objects.filter(pk=self.pk).update(**{name: getattr(self, name) for name in changed})
        else:
            super().save_base(*args, **kwargs)

    @classmethod
    def system(cls) -> "User":
        """The actor of whatever the clock, or a command with no named user, does."""
        return cls.objects.get(username=SYSTEM_USERNAME)

    @property
    def sets_prices(self) -> bool:
        return self.role in PRICING

    @property
    def is_senior(self) -> bool:
        return self.role in SENIORS

    @cached_property
    def market_ids(self) -> frozenset[int]:
        """The markets whose source data this person sees: editors and compliance all, reporters their own."""
        if self.role not in DESK or not self.is_active:
            return frozenset()
        own = list(self.assignments.all())
        everywhere = self.role in (Role.EDITOR, Role.COMPLIANCE)
        covered = Market.objects.values_list("id", flat=True) if everywhere else [a.market_id for a in own if a.covers]
        return frozenset(covered) - {assignment.market_id for assignment in own if assignment.barred}


class Assignment(Record):
    """A person's standing in a market. A declared conflict of interest bars them, whatever their role."""

    user = models.ForeignKey(User, models.PROTECT, related_name="assignments")
    market = models.ForeignKey(Market, models.PROTECT, related_name="assignments")
    covers = models.BooleanField(default=False)
    barred = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "market"], name="one_assignment_per_market")]


class Token(Record):
    """An API token. Only its hash is kept."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    label = models.CharField(max_length=80)
    secret_hash = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField()
    revoked = models.BooleanField(default=False)


class Notification(models.Model):
    """A word to one person. It may be emailed, so it holds no source and no unpublished figure."""

    user = models.ForeignKey(User, models.PROTECT, related_name="notifications")
    text = models.CharField(max_length=300)
    url = models.CharField(max_length=200)
    at = models.DateTimeField()
    unread = models.BooleanField(default=True)
    to_email = models.BooleanField(default=False)

    class Meta:
        indexes = [
            models.Index(fields=["user"], condition=models.Q(unread=True), name="unread_notifications"),
            models.Index(fields=["id"], condition=models.Q(to_email=True), name="notifications_to_email"),
        ]
