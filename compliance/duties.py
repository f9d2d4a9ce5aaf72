from compliance import checkpoints
from pricing_desk.clock.duties import Duty

DUTIES = [Duty("daily checkpoint", checkpoints.checkpoint_due, checkpoints.make_daily_checkpoint, slow=True)]
