from decimal import Decimal
from fractions import Fraction

from indices.engine import Methodology, Quote
from indices.engine.arithmetic import percent


def is_large_move(price: Fraction | Decimal, last: Quote, methodology: Methodology) -> bool:
    """Whether a figure lies so far outside the last price, or its range, that someone should look twice."""
    low, high = map(Fraction, last.ends)
    reach = max(abs(low), abs(high)) * percent(methodology.large_move_pct)
    return not low - reach <= Fraction(price) <= high + reach
