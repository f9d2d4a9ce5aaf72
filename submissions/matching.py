"""Which of a session's points tell of the same deal: twice from one side, or once from each party."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from indices.engine.units import convert_price, convert_volume, split_unit
from indices.models import MethodologyVersion
from submissions.models import DataPoint
from submissions.models.submitters import name_key

# Two parties that use different weights each round their figure.
CONVERSION_SLACK = Fraction(1, 1000)
ALIKE = ("USD/tonne", "tonne")  # when no point states a unit, any will do for all


class Report:
    """A point, in the terms in which two are compared."""

    def __init__(self, point: DataPoint, price_unit: str, volume_unit: str) -> None:
        assert point.submitter
        self.point, self.source, self.company = point, point.submitter.source, point.submitter.key
        self.ref, self.names = name_key(point.deal_ref), name_key(point.counterparty)
        self.currency, self.per = split_unit(point.price_unit or price_unit)
        self.price = convert_price(Fraction(point.price), self.per, "tonne")
        self.unit = point.volume_unit or volume_unit
        self.volume = None if point.volume is None else convert_volume(Fraction(point.volume), self.unit, "tonne")
        self.figures = (self.currency, self.price, self.volume)


@dataclass(frozen=True)
class Counterpart:
    point: DataPoint
    differences: list[str]
    certain: bool  # a reference or a name links them, and not their figures alone
    same_group: bool


@dataclass
class Matches:
    """By the id of a point."""

    duplicates: dict[int, DataPoint] = field(default_factory=dict)  # the earlier point that it seems to repeat
    counterparts: dict[int, Counterpart] = field(default_factory=dict)


def match(points: Sequence[DataPoint]) -> Matches:
    """For one session's points, with their submitters. Anonymous and withdrawn ones match nothing."""
    live = sorted((p for p in points if p.submitter and not p.withdrawn), key=lambda p: (p.received_at, p.pk))
    units = _own_units(live)
    reports = [Report(point, *units) for point in live]
    found = Matches(duplicates=dict(_duplicates(reports)))
    deals = [r for r in reports if r.point.kind == "transaction" and not r.point.heard]
    deals = [each for each in deals if each.point.pk not in found.duplicates]
    for own_key, wanted_key, certain in LINKS:
        for one, other in _pairs([r for r in deals if r.point.pk not in found.counterparts], own_key, wanted_key):
            differences = _differences(one, other)
            if differences and not certain:  # then they are two deals
                continue
            shared = (differences, certain, one.source == other.source)
            found.counterparts[one.point.pk] = Counterpart(other.point, *shared)
            found.counterparts[other.point.pk] = Counterpart(one.point, *shared)
    return found


def _own_units(points: Sequence[DataPoint]) -> tuple[str, str]:
    if not any(point.price_unit or point.volume_unit for point in points):
        return ALIKE
    versions = MethodologyVersion.objects.filter(instrument=points[0].instrument_id)
    version = versions.filter(effective_from__lte=points[-1].received_at.date()).latest("effective_from", "number")
    return version.methodology.price_unit, version.methodology.volume_unit


def _duplicates(reports: Sequence[Report]) -> Iterator[tuple[int, DataPoint]]:
    """On one side: a source's reference or figures over again, or hearsay with the figures of another deal."""
    first: dict[Hashable, Report] = {}
    # A party's own word is the original, even if the hearsay came sooner.
    for report in sorted(reports, key=lambda report: report.point.heard):
        point = report.point
        said = (report.source, report.figures, *sorted(point.attributes.items()))
        own = [("ref", report.source, report.ref)] * bool(report.ref) + [("said", *said)]
        sized = [("deal", report.figures)] * bool(point.kind == "transaction" and report.volume)
        for key in own + sized * point.heard:
            earlier = first.get((point.side, point.kind, key))
            if earlier and (key[0] != "said" or not _told_apart(report, earlier)):
                yield point.pk, earlier.point
                break
        for key in own + sized:
            first.setdefault((point.side, point.kind, key), report)


def _told_apart(one: Report, other: Report) -> bool:
    return any(a and b and a != b for a, b in ((one.ref, other.ref), (one.names, other.names)))


Key = Callable[[Report], Hashable]  # falsy where a report has none
# Strongest first: what a report is filed under, what it looks for in another, and whether that is certain.
LINKS: tuple[tuple[Key, Key, bool], ...] = (
    (lambda r: r.ref, lambda r: r.ref, True),
    (lambda r: (r.company, r.figures), lambda r: r.names and (r.names, r.figures), True),
    (lambda r: r.names and (r.company, r.names), lambda r: r.names and (r.names, r.company), True),
    (lambda r: r.volume and r.figures, lambda r: r.volume and r.figures, False),
)


def _pairs(reports: Sequence[Report], own_key: Key, wanted_key: Key) -> Iterator[tuple[Report, Report]]:
    filed: dict[Hashable, dict[int, Report]] = defaultdict(dict)
    for report in filter(own_key, reports):
        filed[own_key(report), report.point.side][report.point.pk] = report
    paired = set()
    for one in filter(wanted_key, reports):
        sides = [side for side in ("buy", "sell", "") if not side or side != one.point.side]
        others = (other for side in sides for other in filed[wanted_key(one), side].values())
        if one.point.pk not in paired and (other := next((o for o in others if _could_trade(one, o)), None)):
            for each in (one, other):
                paired.add(each.point.pk)
                filed[own_key(each), each.point.side].pop(each.point.pk, None)
            yield one, other


def _could_trade(one: Report, other: Report) -> bool:
    """Neither names a third company. A name is often shortened, so part of one is enough."""
    return one.company != other.company and all(
        a.names in b.company or b.company in a.names for a, b in ((one, other), (other, one))
    )


def _differences(one: Report, other: Report) -> list[str]:
    a, b = one.point, other.point
    differs = {
        "currency": one.currency != other.currency,
        "price": one.currency == other.currency and _apart(one.price, other.price, one.per != other.per),
        "volume": one.volume and other.volume and _apart(one.volume, other.volume, one.unit != other.unit),
        "credit": a.credit_days != b.credit_days,
        "VAT": a.vat and b.vat and a.vat != b.vat,
        "weight basis": a.weight_basis and b.weight_basis and a.weight_basis != b.weight_basis,
    }
    for name in sorted(a.attributes.keys() & b.attributes.keys()):
        differs[name.replace("_", " ")] = name_key(a.attributes[name]) != name_key(b.attributes[name])
    return [name for name, different in differs.items() if different]


def _apart(one: Fraction, other: Fraction, converted: bool) -> bool:
    return abs(one - other) > converted * CONVERSION_SLACK * max(abs(one), abs(other))
