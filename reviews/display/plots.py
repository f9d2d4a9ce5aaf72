from collections.abc import Sequence
from typing import Any

from indices.engine import Eligible
from indices.engine.methodology import TWO_SIDED
from indices.models import PublishedPrice
from pricing_desk.common.charts import Mark, Series, strip_chart, xy_chart
from pricing_desk.common.templatetags.desk import figure
from reviews.models import Calculation

ROW_ORDER = ("Buy", "Sell", "Transaction", "Bid", "Offer", "Indication")


def evidence_plot(calculation: Calculation) -> dict[str, Any] | None:
    """The points by side or by kind, over the outlier band, the quartile fences or the suggested range."""
    result, methodology = calculation.result, calculation.inputs.methodology
    fates = {outcome.id: outcome.fate for outcome in result.points}
    placed = [(entry.point, entry.side, entry.outlier, bool(entry.step)) for entry in result.entries]
    entered = {point.id for point, *_ in placed}
    placed += [(point, point.side, False, False) for point in result.eligible if point.id not in entered]
    heaviest = max((point.weight for point, *_ in placed), default=1)

    def mark(point: Eligible, side: str | None, outlier: bool, lent: bool) -> Mark:
        unused = fates.get(point.id) == "not_needed"
        css = "outlier" if outlier else "borrowed" if lent or point.borrowed else "unused" if unused else "used"
        row = side if methodology.method in TWO_SIDED and side else point.kind
        label = f"{figure(point.price)}, {point.kind}, {css}"
        return Mark(point.price, row.capitalize(), label, css, round(4 + 5 * float(point.weight / heaviest) ** 0.5, 1))

    marks = sorted((mark(*each) for each in placed), key=lambda each: (ROW_ORDER.index(each.y), each.x))
    band: tuple[Any, Any] | None = None
    lines = [Mark(result.workings[name], "", "") for name in ("q1", "q3") if name in result.workings]
    if "band_low" in result.workings:
        band = result.workings["band_low"], result.workings["band_high"]
    elif result.quote and result.quote.low is not None:
        band = result.quote.ends
    if shown := result.final or result.quote:
        lines.append(Mark(shown.value, "", str(shown), "result"))
    return strip_chart(f"The session's points, in {methodology.price_unit}", marks, lines, band, width=820)


def history_plot(prices: Sequence[PublishedPrice]) -> dict[str, Any] | None:
    marks = [Mark(price.date, price.value, f"{price.date}: {price.quote}", size=2.5) for price in prices]
    return xy_chart("The recent prices", [Series("Price", marks)], width=420, height=170)
