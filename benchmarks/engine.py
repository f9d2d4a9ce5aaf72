"""A 50-point two-sided session, by the engine and in plain pandas."""

from collections.abc import Iterator
from random import Random
from statistics import median

import pandas as pd

from benchmarks.figures import Figure, seconds
from indices.engine import Inputs, calculate
from tests.engine.builders import HRC, point, session


def fifty_points() -> Inputs:
    random = Random(1)
    points = [
        point(
            random.choice(["transaction", "transaction", "bid", "offer"]),
            round(random.gauss(480, 4), 2) + (40 if n % 17 == 0 else 0),
            random.choice([500, 1000, 2000, 3000, 5000]),
            side=("buy", "sell")[n % 2],
            discarded=n % 23 == 5,
        )
        for n in range(50)
    ]
    return session(HRC, *points)


def in_pandas(frame: pd.DataFrame, inputs: Inputs) -> tuple[float, pd.Series]:
    least, band = float(inputs.methodology.min_volume or 0), float(inputs.methodology.band_pct) / 100
    fate = pd.Series("used", frame.index)
    fate[frame.volume < least] = "off_spec"
    fate[frame.discarded] = "discarded"
    fate[frame.standing != "approved"] = "source_ineligible"
    fate[(frame.received_at <= inputs.opens) | (frame.received_at > inputs.deadline)] = "outside_window"
    weight = frame.volume.where(frame.kind == "transaction", least)

    def index() -> float:
        used = fate == "used"
        sides = frame.side[used]
        return ((frame.price * weight)[used].groupby(sides).sum() / weight[used].groupby(sides).sum()).mean()

    fate[(fate == "used") & ((frame.price / index() - 1).abs() > band)] = "outlier"
    return round(index(), 2), fate


def measure(*_: object) -> Iterator[Figure]:
    inputs = fifty_points()
    names = ("received_at", "standing", "side", "kind", "price", "volume", "discarded")
    frame = pd.DataFrame({name: [getattr(each, name) for each in inputs.points] for name in names})
    frame = frame.astype({"price": float, "volume": float})
    result, (value, fates) = calculate(inputs), in_pandas(frame, inputs)
    assert result.final and (float(result.final.value), [each.fate for each in result.points]) == (value, list(fates))
    pairs = [(seconds(lambda: calculate(inputs)), seconds(lambda: in_pandas(frame, inputs))) for _ in range(500)]
    ours, theirs = (1000 * median(times) for times in zip(*pairs, strict=True))
    yield Figure("engine, 50 points", ours, "pandas", theirs, "ms", faster=3)
