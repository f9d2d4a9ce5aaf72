"""The pricing rules as pure functions on frozen dataclasses: no Django, no clock, no I/O.

The names below are the public ones, and keep working in every later release.
"""

from indices.engine.averages import Average, averages
from indices.engine.calendars import Calendar
from indices.engine.derived import Component, DerivedInputs, derive
from indices.engine.errors import MissingInput, RuleError
from indices.engine.inputs import Eligible, Inputs, Point, Previous, Quote, Rate, Spread
from indices.engine.methodology import Methodology, Range
from indices.engine.results import Adjustment, Entry, Outcome, Result
from indices.engine.schedule import Slot, slots
from indices.engine.session import calculate, without_each_source
from indices.engine.stored import ENGINE_VERSION, replay

__all__ = [
    "ENGINE_VERSION",
    "Adjustment",
    "Average",
    "Calendar",
    "Component",
    "DerivedInputs",
    "Eligible",
    "Entry",
    "Inputs",
    "Methodology",
    "MissingInput",
    "Outcome",
    "Point",
    "Previous",
    "Quote",
    "Range",
    "Rate",
    "Result",
    "RuleError",
    "Slot",
    "Spread",
    "averages",
    "calculate",
    "derive",
    "replay",
    "slots",
    "without_each_source",
]
