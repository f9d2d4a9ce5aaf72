from pricing_desk.clock.duties import Duty
from reviews.actions.averages import averages_due, close_periods
from reviews.actions.tallying import tally, untallied
from reviews.actions.timekeeping import advance, prices_due, publish_signed, signed_and_due

DUTIES = [
    Duty("publications", signed_and_due, publish_signed),
    Duty("sessions", prices_due, advance),
    Duty("averages", averages_due, close_periods),
    Duty("track records", untallied, tally, slow=True),
]
