from reviews.models.evidence import Calculation, Decision, Remark, Signature
from reviews.models.sessions import AveragesDue, Provisional, Session, Stage

__all__ = ["AveragesDue", "Calculation", "Decision", "Provisional", "Remark", "Session", "Signature", "Stage"]
