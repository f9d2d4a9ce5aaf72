"""The five fates that a point can meet before its method sees it."""

from collections import Counter
from collections.abc import Collection
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from indices.engine.arithmetic import exact, plain, shown
from indices.engine.attributes import as_number
from indices.engine.errors import MissingInput
from indices.engine.inputs import TRANSACTIONS, Eligible, Inputs, Kind, Point
from indices.engine.methodology import INDICES, LADDERS, Methodology
from indices.engine.normalisation import NotNormalisable, normalise
from indices.engine.results import Outcome
from indices.engine.units import convert_volume

WAITS_FOR_RATE = "it waits for a rate: "


def screen(point: Point, inputs: Inputs) -> Outcome:
    """An eligible point comes back `used`, for its method to say otherwise."""
    methodology = inputs.methodology
    if not inputs.opens < point.received_at <= inputs.deadline:
        why = "after the deadline" if point.received_at > inputs.deadline else "before the window opened"
        return Outcome(id=point.id, fate="outside_window", why=f"it was received {why}")
    if why := _ineligible(point, methodology):
        return Outcome(id=point.id, fate="source_ineligible", why=why)
    if point.discarded:
        return Outcome(id=point.id, fate="discarded", why="a reporter discarded it")
    volume = stated_volume(point, methodology)
    if (why := _off_spec(point, volume, methodology)) and not (point.readmitted and methodology.method in LADDERS):
        return Outcome(id=point.id, fate="off_spec", why=why)
    try:
        price, adjustments = normalise(point, inputs)
    except NotNormalisable as error:
        return Outcome(id=point.id, fate="not_normalisable", why=str(error))
    except MissingInput as error:
        return Outcome(id=point.id, fate="not_normalisable", why=f"{WAITS_FOR_RATE}{error}")
    kind = _counts_as(point, methodology)
    eligible = Eligible(
        id=point.id,
        source=point.source,
        side=point.side,
        kind=kind,
        price=price,
        weight=volume if volume and kind == "transaction" else _least_weight(methodology.min_volume),
        direct=not point.heard and point.standing == "approved",
        firm=point.firm,
        dsa=point.dsa,
    )
    return Outcome(id=point.id, fate="used", why="", adjustments=adjustments, eligible=eligible)


def stated_volume(point: Point, methodology: Methodology) -> Fraction | None:
    """The point's volume in the price's own unit."""
    if point.volume is None:
        return None
    own = methodology.volume_unit
    return convert_volume(exact(point.volume), point.volume_unit or own, own)


def largest_share(points: Collection[Eligible]) -> Fraction:
    """The share, by count, of the source that has the most points."""
    counts = Counter(point.source for point in points)
    return Fraction(max(counts.values()), len(points)) if points else Fraction(0)


@lru_cache
def _least_weight(min_volume: Decimal | None) -> Fraction:
    return exact(min_volume or 1)


def _ineligible(point: Point, methodology: Methodology) -> str:
    if point.standing == "probation":
        barred = methodology.method in INDICES and not methodology.probation_eligible
        return "its source was on probation" if barred else ""
    return {"anonymous": "its source is anonymous", "excluded": "its source was not approved"}.get(point.standing, "")


def _off_spec(point: Point, volume: Fraction | None, methodology: Methodology) -> str:
    least, most, unit = methodology.min_volume, methodology.max_volume, methodology.volume_unit
    if volume is not None:
        if least is not None and volume < _least_weight(least):
            return f"its volume, {shown(volume)} {unit}, is under the minimum of {plain(least)}"
        if most is not None and (point.kind != "aggregate" or methodology.aggregate_has_max_volume):
            included = methodology.max_volume_included
            if volume > exact(most) or (volume == exact(most) and not included):
                limit = "over the maximum of" if included else "not under"
                return f"its volume, {shown(volume)} {unit}, is {limit} {plain(most)}"
    for attribute, value in sorted(point.attributes.items()):
        if value and (allowed := methodology.ranges.get(attribute)):
            figure = as_number(value)
            if figure is None or figure not in allowed:
                return f"{attribute} {value} is outside the specification ({allowed})"
    return ""


def _counts_as(point: Point, methodology: Methodology) -> Kind:
    if point.kind not in TRANSACTIONS:
        return point.kind
    demoted = point.heard and methodology.heard_as_indication and methodology.method != "assessment"
    return "indication" if demoted else "transaction"
