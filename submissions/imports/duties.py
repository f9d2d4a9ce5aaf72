from pricing_desk.clock.duties import Duty
from submissions.imports import drafts

DUTIES = [
    Duty("imports.advance", drafts.unattended, drafts.advance, slow=True),
    Duty("imports.clear_away", drafts.abandoned, drafts.clear_away, slow=True),
]
