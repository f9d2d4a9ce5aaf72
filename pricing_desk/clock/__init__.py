"""The desk's time, and the duties that fall due by it."""

from pricing_desk.clock.time import now, stopped_at, today

__all__ = ["now", "stopped_at", "today"]
