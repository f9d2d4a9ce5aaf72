"""The mean of a buy and a sell sub-index, with fall-backs for a thin side and for a dominant source."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from indices.engine.inputs import SIDES, Eligible, Inputs, Side
from indices.engine.methods.band import carried, index_of, own_entries
from indices.engine.results import Entry, Finding
from indices.engine.screening import largest_share

HALF = Fraction(1, 2)
CARRY_OVER = 7
# step: (from the previous session, from the same side, transactions)
STEPS = {
    1: (False, False, True),
    2: (False, False, False),
    3: (True, True, True),
    4: (True, False, True),
    5: (True, True, False),
    6: (True, False, False),
}
PREVIOUS_STEPS = (3, 4, 5, 6)


def find(points: Sequence[Eligible], inputs: Inputs) -> Finding:
    sides = _Sides(points, inputs)
    least = inputs.methodology.min_points
    for side in SIDES:
        for step in STEPS:
            if sides.count(side) >= least:
                break
            sides.take(side, step, f"it had fewer than {least} points")

    flags = ["concentrated"] if largest_share(points) > HALF or sides.dominated() else []
    for step in PREVIOUS_STEPS:
        if not sides.dominated():
            break
        for side in SIDES:
            sides.take(side, step, "one source had more than half of the entries")

    steps = sorted({entry.step for entry in sides.entries} - {0})
    if not sides.entries or sides.dominated():
        why = "one source has more than half of the data" if sides.entries else "there is no data"
        finding = carried(points, inputs, why)
        steps.append(CARRY_OVER)
    else:
        finding = index_of(sides.entries, inputs)
        if any(sides.count(side) < least for side in SIDES):
            flags.append("thin")
    return replace(
        finding,
        fallback_steps=tuple(steps),
        flags=(*flags, *finding.flags),
        explanation=(*sides.explanation, *finding.explanation),
        needs_previous=finding.needs_previous or any(step in PREVIOUS_STEPS for _, step in sides.taken),
    )


class _Sides:
    def __init__(self, points: Sequence[Eligible], inputs: Inputs) -> None:
        self.own, self.previous = points, inputs.previous.points
        self.entries = own_entries(points)
        self.taken: set[tuple[Side, int]] = set()
        self.explanation: list[str] = []

    def count(self, side: Side) -> int:
        return sum(entry.side == side for entry in self.entries)

    def dominated(self) -> bool:
        return largest_share([entry.point for entry in self.entries]) > HALF

    def take(self, side: Side, step: int, because: str) -> None:
        if (side, step) in self.taken:
            return
        self.taken.add((side, step))
        earlier, same_side, transactions = STEPS[step]
        added = [
            Entry(replace(point, borrowed=earlier), side, step)
            for point in (self.previous if earlier else self.own)
            if point.side and (point.side == side) == same_side and (point.kind == "transaction") == transactions
        ]
        self.entries += added
        if added:
            self.explanation.append(
                f"Step {step}: the {side} side took {'the previous' if earlier else 'this'} session's "
                f"{'transactions' if transactions else 'other points'} from the {'same' if same_side else 'other'} "
                f"side ({len(added)}), because {because}."
            )
