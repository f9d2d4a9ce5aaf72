from compliance.models.complaints import Complaint, ComplaintStep
from compliance.models.consultations import Comment, Consultation, Seat, Vote
from compliance.models.declarations import Declaration
from compliance.models.proof import Checkpoint, Grant
from compliance.models.surveillance import Case, CaseNote, Observation, Sweep

__all__ = [
    "Case",
    "CaseNote",
    "Checkpoint",
    "Comment",
    "Complaint",
    "ComplaintStep",
    "Consultation",
    "Declaration",
    "Grant",
    "Observation",
    "Seat",
    "Sweep",
    "Vote",
]
