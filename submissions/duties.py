from pricing_desk.clock.duties import Duty
from submissions.actions import probation

DUTIES = [Duty("watch probations", probation.needing_attention, probation.attend, slow=True)]
