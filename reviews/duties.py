from pricing_desk.clock.duties import Duty
from reviews.actions.averages import averages_due, close_periods
from reviews.actions.tallying import tally, untallied
from reviews.actions.timekeeping import advance, prices_due

DUTIES = [
    Duty("sessions", prices_due, advance),
    Duty("averages", averages_due, close_periods),
    Duty("track records", untallied, tally, slow=True),
]
