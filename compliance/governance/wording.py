"""A reply to a subscriber reveals no input."""

import re
from decimal import Decimal

from compliance.governance.involvement import sessions_behind
from indices.engine import Inputs
from indices.models import PublishedPrice
from pricing_desk.common.refusals import NeedsConfirmation, Refused
from reviews.disclosure import check_names, check_public_text, numbers_in, refuse_names

DATE_OR_TIME = re.compile(r"\d{4}-\d\d-\d\d|\d\d?:\d\d|[A-Z]{2,}(?:-[A-Z\d]+)+")


def refuse_inputs(price: PublishedPrice, text: str, field: str, confirmed: bool) -> None:
    """No reported or normalised price, unless that figure was published anyway. A volume is queried."""
    refuse_names(text, field)
    written = numbers_in(DATE_OR_TIME.sub(" ", text))
    for session in sessions_behind(price):
        if session.calculation and isinstance(inputs := session.calculation.inputs, Inputs):
            published = session.instrument.prices.filter(date=session.date).values_list("value", "low", "high")
            eligible = (*session.calculation.result.eligible, *inputs.previous.points)
            prices = {point.price for point in inputs.points} | {Decimal(round(p.price * 100)) / 100 for p in eligible}
            secret = set(map(abs, prices)) - {abs(figure) for row in published for figure in row if figure is not None}
            if leaked := written & secret:
                raise Refused(f"{min(leaked)} is one of this price's inputs, which are confidential.", field)
            check_public_text(session, text, field, confirmed)
            if not confirmed and (sizes := written & {point.volume for point in inputs.points if point.volume}):
                raise NeedsConfirmation(f"{min(sizes)} is the volume of an input. Check that it reveals none.", field)
    check_names(text, field, confirmed)
