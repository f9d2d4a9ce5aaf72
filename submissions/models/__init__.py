from submissions.models.contacts import Contact
from submissions.models.diligence import Diligence
from submissions.models.documents import Document
from submissions.models.evidence import Evidence
from submissions.models.points import DataPoint
from submissions.models.receipts import Receipt
from submissions.models.submitters import Agreement, Coverage, Group, StatusChange, Submitter
from submissions.models.track_record import TrackRecord

__all__ = [
    "Agreement",
    "Contact",
    "Coverage",
    "DataPoint",
    "Diligence",
    "Document",
    "Evidence",
    "Group",
    "Receipt",
    "StatusChange",
    "Submitter",
    "TrackRecord",
]
