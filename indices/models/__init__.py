from indices.models.calendars import CalendarConfirmation, CalendarDay, CalendarLink
from indices.models.instruments import Dependency, Instrument, MethodologyVersion, Stale
from indices.models.market_data import ExchangeRate, InterestRate, Proposal, SpreadStudy, SpreadTable
from indices.models.published import Notice, PublishedAverage, PublishedPrice

__all__ = [
    "CalendarConfirmation",
    "CalendarDay",
    "CalendarLink",
    "Dependency",
    "ExchangeRate",
    "Instrument",
    "InterestRate",
    "MethodologyVersion",
    "Notice",
    "Proposal",
    "PublishedAverage",
    "PublishedPrice",
    "SpreadStudy",
    "SpreadTable",
    "Stale",
]
