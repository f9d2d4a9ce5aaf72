from django.db import models


class Beat(models.Model):
    """One row: when the clock last looked for work."""

    at = models.DateTimeField()


class Fault(models.Model):
    """A duty that failed and is being retried. The row goes when it succeeds."""

    duty = models.CharField(max_length=60)
    key = models.BigIntegerField()
    error = models.CharField(max_length=200)  # the exception's type alone: its text could hold a source's data
    attempts = models.PositiveIntegerField(default=0)
    retry_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["duty", "key"], name="one_fault_per_duty")]
