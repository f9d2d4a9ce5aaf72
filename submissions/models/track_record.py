from django.db import models

from indices.models import Instrument
from submissions.models.points import DataPoint
from submissions.models.submitters import Submitter


class TrackRecord(models.Model):
    """What became of a point in its published price: an index over the calculations, for statistics alone."""

    point = models.OneToOneField(DataPoint, models.PROTECT, primary_key=True, related_name="track_record")
    submitter = models.ForeignKey(Submitter, models.PROTECT, null=True, related_name="track_record", db_index=False)
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+", db_index=False)
    date = models.DateField()
    fate = models.CharField(max_length=20)
    lean_pct = models.FloatField(null=True)  # its normalised price over the published one; empty unless eligible

    class Meta:
        indexes = [models.Index(fields=["instrument", "date"]), models.Index(fields=["submitter", "date"])]
