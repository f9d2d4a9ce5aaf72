from decimal import Decimal
from typing import Any

from django.db import models


class FigureField(models.DecimalField):
    """At most 15 digits, which SQLite too keeps exactly. It comes back without trailing zeros."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_digits": 15, "decimal_places": 6, **kwargs})

    def from_db_value(self, value: Decimal | None, *args: Any) -> Decimal | None:
        return None if value is None else trimmed(value)


def trimmed(figure: Decimal) -> Decimal:
    return Decimal(int(figure)) if figure == int(figure) else figure.normalize()


def padded(figure: Decimal, places: int) -> Decimal:
    """With at least this many decimals. It never rounds."""
    figure = trimmed(figure)
    return figure if -int(figure.as_tuple().exponent) >= places else figure.quantize(Decimal(1).scaleb(-places))
