"""A synthetic year of one daily index, calculated by the real engine with no database."""

from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from itertools import count, pairwise
from random import Random

from compliance.surveillance.observing import Approval, SessionSeen, observe
from indices import engine
from indices.catalogue import shipped

CODE = "MB-STE-0144"
SUSPECT = "company 3"
PEOPLE = range(1, 7)


@dataclass(frozen=True)
class Plant:
    """What is wrong in the year. By default, nothing."""

    lean: float = 0  # the suspect's, as a fraction of the price
    wild_share: float = 0  # of its reports that are far out
    last_minute: bool = False
    heavy: bool = False
    stamping_pair: tuple = ()
    discards_lows: int | None = None  # who does


def year(seed, plant=None, sessions=250):
    """Twelve sources, each with its own size, noise and slight honest bias, and six people who sign."""
    random, plant, ids = Random(seed), plant or Plant(), count(1)
    sources = {
        f"company {n}": (
            ("buy", "sell")[n % 2],
            random.gauss(0, 0.0015),
            random.uniform(0.004, 0.009),
            random.uniform(1, 3),
        )
        for n in range(1, 13)
    }
    days = engine.Calendar().working_days(date(2025, 1, 1), date(2025, 12, 31))
    level, previous, seen = 480.0, engine.Previous(), []
    for day in list(days)[:sessions]:
        level *= 1 + random.gauss(0, 0.008)
        deadline, signers = datetime.combine(day, time(8), UTC), random.sample(PEOPLE, 3)
        reporting = [name for name in sources if random.random() < 0.65]
        points = [_report(random, plant, next(ids), name, sources[name], level, deadline) for name in reporting]
        discarded = [point.id for point in points if random.random() < 0.015]
        if signers[0] == plant.discards_lows and points:
            discarded.append(min(points, key=lambda point: point.price).id)
        inputs = engine.Inputs(
            methodology=shipped()[CODE].methodology,
            date=day,
            opens=deadline - timedelta(days=1),
            deadline=deadline,
            points=tuple(replace(point, discarded=point.id in discarded) for point in points),
            previous=previous,
        )
        result = engine.calculate(inputs)
        if not result.final or random.random() < 0.01:
            inputs = replace(inputs, judgment=engine.Quote(Decimal(f"{level:.2f}")))
            result = engine.calculate(inputs)
        approvals = [
            Approval(a, b, random.uniform(2, 15) if {a, b} == {*plant.stamping_pair} else random.lognormvariate(5, 1))
            for a, b in pairwise(signers)
        ]
        mishaps = {"late": random.random() < 0.01, "corrected": random.random() < 0.004}
        blank = SessionSeen(code=CODE, date=day, price_id=len(seen) + 1, approvals=approvals, **mishaps)
        seen.append(observe(blank, inputs, result, dict.fromkeys(discarded, signers[0])))
        previous = result.as_previous(result.final)
    return seen


def _report(random, plant, pk, name, traits, level, deadline):
    (side, bias, noise, size), suspect = traits, name == SUSPECT
    kind = "transaction" if random.random() < 0.7 else {"buy": "bid", "sell": "offer"}[side]
    away = bias + random.gauss(0, noise) + {"bid": -0.007, "offer": 0.007}.get(kind, 0) + suspect * plant.lean
    if random.random() < 0.02 + suspect * plant.wild_share:
        away += random.choice((-1, 1)) * random.uniform(0.03, 0.08)
    # Reports bunch towards the deadline.
    early = random.uniform(5, 200) if suspect and plant.last_minute else min(random.expovariate(1 / 7200), 80_000)
    volume = Decimal(round(1000 * size * random.uniform(1, 2) * (8 if suspect and plant.heavy else 1)))
    return engine.Point(
        id=pk,
        received_at=deadline - timedelta(seconds=early),
        source=name,
        side=side,
        kind=kind,
        price=Decimal(round(level * (1 + away))),
        volume=volume if kind == "transaction" else None,
    )
