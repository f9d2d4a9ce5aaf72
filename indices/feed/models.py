from django.db import models

from indices.models import Notice, PublishedAverage, PublishedPrice


class Event(models.Model):
    """The outbox: written in the transaction that publishes."""

    price = models.ForeignKey(PublishedPrice, models.PROTECT, null=True, related_name="+")
    average = models.ForeignKey(PublishedAverage, models.PROTECT, null=True, related_name="+")
    notice = models.ForeignKey(Notice, models.PROTECT, null=True, related_name="+")
