from compliance import checkpoints, sweep
from pricing_desk.clock.duties import Duty

DUTIES = [
    Duty("daily checkpoint", checkpoints.checkpoint_due, checkpoints.make_daily_checkpoint, slow=True),
    Duty("compliance sweep", sweep.markets_due, sweep.sweep, slow=True),
]
