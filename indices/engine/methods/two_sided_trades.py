"""A two-sided index of transactions; other points come in only when little was traded."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from indices.engine.arithmetic import percent, plain, shown
from indices.engine.inputs import Eligible, Inputs
from indices.engine.methods.band import carried, index_of, own_entries
from indices.engine.results import Fate, Finding
from indices.engine.screening import largest_share


def find(points: Sequence[Eligible], inputs: Inputs) -> Finding:
    if not points:
        return carried(points, inputs, "there is no data")
    methodology = inputs.methodology
    trades = [point for point in points if point.kind == "transaction"]
    tonnage = sum((point.weight for point in trades), Fraction(0))
    workings = {"tonnage": tonnage}
    if inputs.weekly_volume:
        enough = workings["tonnage_needed"] = inputs.weekly_volume * percent(methodology.low_volume_pct)
        short = tonnage < enough or not trades
        test = (
            f"Transactions total {shown(tonnage, 2)} {methodology.volume_unit}, against {shown(enough, 2)}: "
            f"{plain(methodology.low_volume_pct)}% of the usual week's {shown(inputs.weekly_volume, 2)}."
        )
    else:
        short = not trades
        test = "The usual weekly volume is not known, so any transaction is enough."

    flags = ["concentrated"] if largest_share(points) > Fraction(1, 2) else []
    if short and len(trades) < len(points):
        flags.append("low_volume")
    finding = index_of(own_entries(points if short else trades), inputs)
    unreached: tuple[Fate, str] = ("not_needed", "enough was traded for transactions alone to count")
    verdict = "Bids, offers and indications come in at the minimum volume." if short else "Transactions alone count."
    return replace(
        finding,
        fates={point.id: finding.fates.get(point.id, unreached) for point in points},
        flags=(*flags, *finding.flags),
        workings={**workings, **finding.workings},
        explanation=(test, verdict, *finding.explanation),
    )
