"""One session's calculation: screen every point, then hand the eligible ones to the price's method."""

from dataclasses import replace
from decimal import Decimal

from indices.engine.errors import RuleError
from indices.engine.inputs import Inputs
from indices.engine.methods import assessment, assessment_single, ladder, two_sided, two_sided_trades
from indices.engine.results import Fate, Outcome, Result
from indices.engine.screening import WAITS_FOR_RATE, screen

METHODS = {
    "two_sided": two_sided.find,
    "two_sided_trades": two_sided_trades.find,
    "ladder": ladder.find,
    "assessment": assessment.find,
    "assessment_single": assessment_single.find,
}


def calculate(inputs: Inputs) -> Result:
    return _conclude(inputs, [screen(point, inputs) for point in inputs.points])


def without_each_source(inputs: Inputs) -> dict[str, Decimal | None]:
    """The method's value had each source in turn reported nothing, in this session or the previous one."""
    screened = [screen(point, inputs) for point in inputs.points]
    values = {}
    for source in sorted({outcome.eligible.source for outcome in screened if outcome.eligible}):
        others = [outcome for outcome in screened if outcome.eligible and outcome.eligible.source != source]
        previous = replace(inputs.previous, points=tuple(p for p in inputs.previous.points if p.source != source))
        quote = _conclude(replace(inputs, previous=previous), others).quote
        values[source] = quote.value if quote else None
    return values


def _conclude(inputs: Inputs, screened: list[Outcome]) -> Result:
    method = inputs.methodology.method
    if method not in METHODS:
        raise RuleError(f"a {method} price is not calculated from data points")
    if len({outcome.id for outcome in screened}) < len(screened):
        raise RuleError("two points have the same id")
    eligible = sorted((outcome.eligible for outcome in screened if outcome.eligible), key=lambda point: point.id)
    finding = METHODS[method](eligible, inputs)
    flags = list(finding.flags)
    if any(outcome.why.startswith(WAITS_FOR_RATE) for outcome in screened):
        flags.append("missing_rate")
    if inputs.judgment:
        flags.append("judgment")
    return Result(
        status=finding.status,
        quote=finding.quote,
        final=inputs.judgment or (None if finding.status == "needs_judgment" else finding.quote),
        points=tuple(_with_fate(o, *finding.fates[o.id]) if o.eligible else o for o in screened),
        rule=finding.rule,
        fallback_steps=finding.fallback_steps,
        flags=tuple(flags),
        entries=finding.entries,
        workings=finding.workings,
        explanation=finding.explanation,
        needs_previous=finding.needs_previous,
    )


def _with_fate(outcome: Outcome, fate: Fate, why: str) -> Outcome:
    return Outcome(id=outcome.id, fate=fate, why=why, adjustments=outcome.adjustments, eligible=outcome.eligible)
