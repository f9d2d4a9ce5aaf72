from indices.models.calendars import CalendarConfirmation, CalendarDay
from indices.models.instruments import Dependency, Instrument, MethodologyVersion, Stale
from indices.models.market_data import ExchangeRate, InterestRate, Proposal, SpreadTable
from indices.models.published import Notice, PublishedAverage, PublishedPrice

__all__ = [
    "CalendarConfirmation",
    "CalendarDay",
    "Dependency",
    "ExchangeRate",
    "Instrument",
    "InterestRate",
    "MethodologyVersion",
    "Notice",
    "Proposal",
    "PublishedAverage",
    "PublishedPrice",
    "SpreadTable",
    "Stale",
]
