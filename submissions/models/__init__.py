from submissions.models.documents import Document
from submissions.models.points import DataPoint
from submissions.models.submitters import Agreement, Coverage, Group, StatusChange, Submitter
from submissions.models.track_record import TrackRecord

__all__ = ["Agreement", "Coverage", "DataPoint", "Document", "Group", "StatusChange", "Submitter", "TrackRecord"]
