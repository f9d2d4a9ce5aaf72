"""Price histories, exchange rates, spreads and holiday lists, from people's files. Nothing here stores anything."""

from indices.readers.holidays import ListedDay, read_holidays
from indices.readers.series import Dated, Series, read_prices, read_rates
from indices.readers.spreads import read_spreads

__all__ = ["Dated", "ListedDay", "Series", "read_holidays", "read_prices", "read_rates", "read_spreads"]
