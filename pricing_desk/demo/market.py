"""An invented market: companies that do not exist, and what they report."""

import math
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from random import Random
from typing import Any

from indices.engine import Methodology, Quote
from indices.engine.arithmetic import to_tick
from indices.engine.methodology import INDICES, LADDERS
from pricing_desk.accounts.models import Market, User
from submissions.actions.submitters import add_submitter
from submissions.models import Submitter

# name: (market role, corporate group, under a DSA)
COMPANIES = {
    "Synthetic Mill North": ("producer", "Synthetic Mills Group", False),
    "Synthetic Mill South": ("producer", "Synthetic Mills Group", False),
    "Synthetic Coastal Works": ("producer", "", False),
    "Synthetic Inland Works": ("producer", "", True),
    "Synthetic Pipe Maker": ("consumer", "", False),
    "Synthetic Shipyard": ("consumer", "", False),
    "Synthetic Builder": ("consumer", "", False),
    "Synthetic Service Centre": ("consumer", "", False),
    "Synthetic Trader East": ("trader", "", False),
    "Synthetic Trader West": ("trader", "", False),
}
LEANS = {"Synthetic Trader West": 0.015}  # in the two-sided indices, for surveillance to find
LEVELS = {"USD/tonne": 470, "CNY/tonne": 3500, "MXN/tonne": 6200, "USD/cwt": 45, "USD/short ton": 900}
RATES = {"USDCNH": 7.2, "USDMXN": 18.5}


def add_companies(editor: User) -> None:
    markets = list(Market.objects.all())
    for name, (role, group, dsa) in COMPANIES.items():
        add_submitter(editor, name=name, market_role=role, group=group, dsa=dsa, markets=markets, status="approved")


def drift(name: str, day: date) -> float:
    """Near 1, and the same whenever it is asked for, so a market can be picked up again on any day."""
    phase, t = Random(name).uniform(0, 6), day.toordinal()
    return 1 + 0.04 * math.sin(t / 23 + phase) + 0.012 * math.sin(t / 4.1 + 2 * phase)


def rate_on(pair: str, day: date) -> Decimal:
    return Decimal(f"{RATES[pair] * (1 + (drift(pair, day) - 1) / 4):.4f}")


@dataclass
class Reports:
    """One session's data."""

    code: str
    methodology: Methodology
    day: date
    companies: list[Submitter]

    def __post_init__(self) -> None:
        self.random = Random(f"{self.code} {self.day}")
        usual = 30 if self.methodology.allow_negative else LEVELS.get(self.methodology.price_unit, 500)
        self.level = usual * Random(self.code).uniform(0.9, 1.1) * drift(self.code, self.day)

    def all(self, busy: bool = False) -> list[dict[str, Any]]:
        """A busy session has every company, and an outlier to look into."""
        method = self.methodology.method
        deals = 5 if method in LADDERS else 4 if method in INDICES else self.random.choice((0, 2, 2, 3))
        kinds = ["transaction"] * deals + ["bid", "offer"] + ["indication"] * (method == "assessment")
        if busy:
            kinds += ["transaction"] * (len(self.companies) - len(kinds))
        companies = self.random.sample(self.companies, min(len(kinds), len(self.companies)))
        buyers_first = sorted(companies, key=lambda company: company.side or "either")
        quoting = {"bid": buyers_first[0], "offer": buyers_first[-1]}
        others = iter(company for company in companies if company not in quoting.values())
        reports = [self._one(kind, quoting.get(kind) or next(others)) for kind in kinds[: len(companies)]]
        if busy and "port" in self.methodology.base:
            reports[0]["attributes"], reports[1]["credit_days"] = {"port": "Shanghai"}, 30
        if busy or (method == "two_sided" and self.random.random() < 0.12):
            reports[-1]["price"] = self._rounded(self.level * (1.062 if reports[-1]["side"] == "sell" else 0.94))
        return reports

    def quote(self) -> Quote:
        """Where the market stands, for a reporter's judgment."""
        return Quote(to_tick(self._rounded(self.level), self.methodology.tick))

    def _one(self, kind: str, company: Submitter) -> dict[str, Any]:
        side = {"bid": "buy", "offer": "sell"}.get(kind) or company.side or self.random.choice(("buy", "sell"))
        away = {"bid": -0.007, "offer": 0.007}.get(kind, 0) + self.random.uniform(-0.006, 0.006)
        away += LEANS.get(company.name, 0) if self.methodology.method == "two_sided" else 0
        least = self.methodology.min_volume or Decimal(100)
        volume = min(least * self.random.choice((1, 2, 2, 3, 4)), self.methodology.max_volume or least * 4)
        return {
            "submitter": company,
            "kind": kind,
            "side": side,
            "price": self._rounded(self.level * (1 + away)),
            "volume": volume if kind == "transaction" else None,
            "channel": self.random.choice(("phone", "phone", "email", "messenger")),
        }

    def _rounded(self, price: float) -> Decimal:
        step = "10" if price > 2000 else "1" if price > 200 else "0.25"
        return to_tick(Decimal(price), Decimal(step))
