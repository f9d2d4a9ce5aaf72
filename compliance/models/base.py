from django.db import models

from pricing_desk.accounts.models import Market
from pricing_desk.ledger.models import Record


def market_chain(code: str) -> str:
    """Take its lock before any price's, and never after."""
    return f"compliance:{code}"


class OfMarket(Record):
    market = models.ForeignKey(Market, models.PROTECT, related_name="+")

    class Meta:
        abstract = True

    @property
    def chain(self) -> str:
        return market_chain(self.market.code)
