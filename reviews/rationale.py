"""The rationale that is signed and published with a price. Its facts come from the calculation alone.

It never uses the engine's explanation, which holds sub-indices, nor a reporter's private notes.
"""

from collections import Counter
from fractions import Fraction
from typing import Any

from indices.engine import DerivedInputs, Inputs, Result
from indices.engine.arithmetic import shown
from indices.engine.formulas import input_codes, rate_pair
from indices.engine.methodology import TWO_SIDED
from reviews.statistics import open_points, statistics_of, trade_log_of

BASES = {
    "two_sides": "The price is the mean of the buying and selling sides of the market.",
    "one_side": "Only one side of the market had usable data, and the price rests on that side.",
    "deals": "The price rests on deals.",
    "deals_and_quotes": "The price rests on deals, with bids and offers.",
    "quotes": "With no usable deal, the price rests on bids and offers.",
    "indications": "With no usable deal, the price is an appraisal from market participants' indications.",
    "previous_moved": "With no usable deal, the previous price was moved in line with other market information.",
    "carried": "The previous price was carried over.",
    "judgment": "The figure was set by expert judgment.",
}
RULES = {
    "trades": "deals",
    "few_trades": "deals",
    "transactions": "deals",
    "trades_and_quotes": "deals_and_quotes",
    "quotes": "quotes",
    "indications": "indications",
    # One wording for both: whoever knew that indications alone moved the price could work their level out.
    "tradeable": "previous_moved",
    "regional": "previous_moved",
}
KINDS = {"transaction": "deal", "bid": "bid", "offer": "offer", "indication": "indication"}
EXCLUSIONS = {
    "outside_window": "received outside the window",
    "source_ineligible": "from a source that is not eligible",
    "discarded": "discarded by a reporter",
    "off_spec": "outside the specification",
    "not_normalisable": "that could not be normalised",
    "outlier": "removed by the outlier rule",
    "not_needed": "that the method did not need",
}
FALLBACKS = {
    "other_side": "A side with too little data took points from the other side.",
    "previous_session": "Data from the previous session was brought in.",
    "low_volume": "Little was traded, so bids, offers and indications counted too.",
    "low_confidence": "With no direct evidence, second-hand or probationary reports were used.",
}
JUDGMENTS = {
    "judgment": "set the figure",
    "discard": "discard data",
    "readmit": "readmit data from outside the specification",
    "adjust": "adjust data to the base specification",
    "move": "state the market's move",
    "bring_previous": "bring in earlier data",
}
DERIVATIONS = {
    "formula": "Calculated by its formula from {}.",
    "composite": "The weighted mean of {}.",
    "relative": "{} relative to its base period.",
    "fx_daily": "{} converted at the day's {} rate, or else the latest before it.",
    "fx_week_average": "{} converted at the mean {} rate of the week before.",
}
WITHHELD = "Price and volume statistics are withheld, to keep sources' data confidential."
SCOPE = "Counts and statistics never include data given under a Data Submitter Agreement."


def draft_rationale(inputs: Inputs | DerivedInputs, result: Result, notes: dict[str, Any]) -> dict[str, Any]:
    """`summary` tells the other keys' facts in sentences. The same calculation always gives the same rationale."""
    if isinstance(inputs, DerivedInputs):
        # Codes alone: its reader may not be entitled to the inputs' figures.
        codes, methodology = list(input_codes(inputs.methodology)), inputs.methodology
        sentence = DERIVATIONS[methodology.method].format(", ".join(codes), rate_pair(methodology))
        return {"summary": [sentence], "commentary": notes["commentary"], "basis": "derived", "inputs": codes}
    secret = {point.id for point in inputs.points if point.dsa}
    used = open_points(result)
    kinds: Counter[str] = Counter(point.kind for point in used)
    fates: Counter[str] = Counter(outcome.fate for outcome in result.points if outcome.id not in secret)
    decided = {decision["kind"] for decision in notes.get("decisions", ())}
    basis, statistics = _basis(inputs, result), statistics_of(inputs, result, notes)
    facts = {
        "basis": basis,
        "used": {kind: kinds[kind] for kind in KINDS if kind in kinds},
        "shares_pct": {kind: shown(Fraction(100 * kinds[kind], len(used)), 0) for kind in KINDS if kind in kinds},
        "excluded": {fate: fates[fate] for fate in EXCLUSIONS if fate in fates},
        "fallbacks": _fallbacks(inputs, result),
        "judgment": [kind for kind in JUDGMENTS if kind in decided or (kind == "judgment" and inputs.judgment)],
        "statistics": statistics,
        "withheld": not statistics and (bool(used) or basis not in ("carried", "judgment", None)),
        "trade_log": trade_log_of(inputs, used) if statistics and inputs.methodology.trade_log else [],
    }
    return {"summary": _summary(facts), "commentary": notes["commentary"], **facts}


def _basis(inputs: Inputs, result: Result) -> str | None:
    if inputs.judgment:
        return "judgment"
    if result.status == "carried":
        return "carried"
    if inputs.methodology.method in TWO_SIDED and result.quote:
        return "one_side" if "one_sided" in result.flags else "two_sides"
    return RULES.get(result.rule or "")


def _fallbacks(inputs: Inputs, result: Result) -> list[str]:
    steps = set() if result.status == "carried" else set(result.fallback_steps)
    taken = {
        "other_side": steps & {1, 2},
        "previous_session": steps & {3, 4, 5, 6} or inputs.bring_previous,
        "low_volume": "low_volume" in result.flags,
        "low_confidence": "low_confidence" in result.flags,
    }
    return [name for name in FALLBACKS if taken[name]]


def _summary(facts: dict[str, Any]) -> list[str]:
    told = [BASES[facts["basis"]]] if facts["basis"] else []
    if used := facts["used"]:
        counts = [f"{n} {KINDS[kind]}{'s' * (n > 1)} ({facts['shares_pct'][kind]}%)" for kind, n in used.items()]
        told.append(f"{'Considered' if facts['basis'] == 'judgment' else 'Used'}: {_listed(counts)}.")
    told += _statistics(facts["statistics"]) if facts["statistics"] else [WITHHELD] * facts["withheld"]
    if excluded := facts["excluded"]:
        counts = [f"{n} point{'s' * (n > 1)} {EXCLUSIONS[fate]}" for fate, n in excluded.items()]
        told.append(f"Left out: {_listed(counts)}.")
    told += [FALLBACKS[name] for name in facts["fallbacks"]]
    if judged := [JUDGMENTS[kind] for kind in facts["judgment"] if kind != "judgment"]:
        told.append(f"Judgment was used to {_listed(judged)}.")
    elif facts["basis"] and not facts["judgment"]:
        told.append("No judgment was used.")
    return [*told, SCOPE] if used or excluded or facts["withheld"] else told


def _statistics(statistics: dict[str, Any]) -> list[str]:
    price, volume = statistics["price"], statistics["volume"]
    subject = "The deals" if statistics["of"] == "deals" else "The quotes and indications"
    average = f", with a volume-weighted average of {price['average']}" if price["average"] else ""
    told = [f"{subject}, normalised, ran from {price['low']} to {price['high']} {price['unit']}{average}."]
    if volume:
        sizes = f"{int(volume['low']):,} " + (f"to {int(volume['high']):,}" if volume["high"] else "upwards")
        told.append(
            f"Their stated volume ({volume['unit']}) was about {int(volume['total']):,} in all "
            f"and {int(volume['average']):,} on average, in bands from {sizes}."
        )
    return told


def _listed(parts: list[str]) -> str:
    return f"{', '.join(parts[:-1])} and {parts[-1]}" if len(parts) > 1 else parts[0]
