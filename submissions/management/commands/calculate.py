import re
from argparse import ArgumentParser, ArgumentTypeError
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from indices.engine import Inputs, Methodology, Previous, Quote, Rate, Result, calculate
from indices.engine.arithmetic import shown
from indices.engine.methodology import REPORTED
from indices.engine.schedule import slot_before, slot_on
from indices.lookup import rules_for
from indices.readers import read_spreads
from pricing_desk.common.commands import DeskCommand, iso_date
from pricing_desk.common.refusals import Refused
from pricing_desk.tabular import problems
from pricing_desk.tabular.files import TableFile
from pricing_desk.tabular.options import Options, add_deal_sheet_arguments
from submissions.sheets.trial import TrialSheet, read_trial_sheet

NUMBER = r"[-+]?(?:\d{1,12}(?:\.\d{0,12})?|\.\d{1,12})"


def figure(text: str) -> Decimal:
    if not re.fullmatch(NUMBER, text.strip(), re.ASCII):
        raise ArgumentTypeError(f"“{text}” is not a number: write it as 1234.5")
    return Decimal(text)


def not_negative(text: str) -> Decimal:
    if (value := figure(text.removesuffix("%"))) < 0:
        raise ArgumentTypeError(f"“{text}” is below zero")
    return value


def figure_or_range(text: str) -> list[Decimal]:
    ends = re.fullmatch(rf"\s*({NUMBER}) ?[-–] ?({NUMBER})\s*", text, re.ASCII)
    figures = [figure(part) for part in (ends.groups() if ends else [text])]
    if figures != sorted(figures):
        raise ArgumentTypeError(f"“{text}” has its low above its high")
    return figures


def rate(text: str) -> Rate:
    found = re.fullmatch(rf"([A-Z]{{3}})/?([A-Z]{{3}})=({NUMBER})", text.strip().upper(), re.ASCII)
    if not found or Decimal(found[3]) <= 0:
        raise ArgumentTypeError(f"“{text}” is not a rate: write it as USDCNH=7.185, above zero")
    return Rate(found[1] + found[2], Decimal(found[3]))


class Command(DeskCommand):
    help = "Calculate one session from a deal sheet. It stores nothing, and needs no desk."
    needs_desk = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("code", metavar="CODE")
        parser.add_argument("file", metavar="SHEET")
        parser.add_argument("--date", type=iso_date, required=True, help="the session's date")
        parser.add_argument(
            "--previous-sheet",
            metavar="FILE",
            help="the previous session's deals. It gives points to borrow, and never the previous value",
        )
        parser.add_argument("--previous-value", type=figure_or_range, metavar="X", help="a figure, or LOW-HIGH")
        parser.add_argument("--spreads", metavar="FILE", help="a table of attribute, value, amount and percent")
        parser.add_argument("--interest-rate", type=not_negative, metavar="PERCENT", help="yearly, for credit terms")
        parser.add_argument("--weekly-volume", type=not_negative, metavar="V", help="the last 12 months' average")
        parser.add_argument("--reference-move", type=figure, metavar="X", help="the reference price's move")
        parser.add_argument("--rate", type=rate, action="append", metavar="PAIR=X", help="may be repeated")
        add_deal_sheet_arguments(parser)

    def handle(self, *args: Any, **given: Any) -> None:
        code, options = given["code"].strip().upper(), Options.of(given)
        methodology, calendar = rules_for(code, given["date"])
        if methodology.method not in REPORTED:
            raise Refused(f"{code} is not calculated from a deal sheet. See the derive and prices commands.")
        slot = slot_on(methodology, calendar, given["date"])
        sheet = read_trial_sheet(TableFile.at(given["file"]), options, code, methodology, slot)
        inputs = _inputs(given, methodology, sheet, options)
        for name in sorted({spread.attribute for spread in inputs.spreads} - set(methodology.attributes)):
            self._tell(given["spreads"], [f"{code} has no attribute “{problems.shown(name)}”, so it adjusts nothing."])
        previous = Previous(_quote(given["previous_value"], methodology))
        if given["previous_sheet"]:
            before = slot_before(methodology, calendar, slot.date)
            earlier = read_trial_sheet(TableFile.at(given["previous_sheet"]), options, code, methodology, before)
            self._tell(earlier.name, earlier.notes)
            then = replace(inputs, date=before.date, opens=before.opens, deadline=before.deadline, reference_move=None)
            previous = calculate(replace(then, points=earlier.points)).as_previous(previous.quote)
        result = calculate(replace(inputs, previous=previous))
        self._tell(sheet.name, sheet.notes)
        answer = _answer(code, methodology, sheet, result)
        self.print_json(answer) if given["json"] else self._print(answer, result)

    def _tell(self, file: str, notes: list[str]) -> None:
        for note in notes:
            self.stderr.write(f"{file}: {note}", style_func=str)

    def _print(self, answer: dict[str, Any], result: Result) -> None:
        price = f"{result.quote} {answer['unit']}" if result.quote else "no figure"
        self.stdout.write(f"{answer['code']} for {answer['date']}: {price} ({result.status.replace('_', ' ')})")
        if result.flags:
            self.stdout.write(f"Flags: {', '.join(flag.replace('_', ' ') for flag in result.flags)}")
        self.stdout.write("\n".join(["", *result.explanation, ""]) + "\n")
        columns = ("row", "source", "side", "kind", "price", "normalised", "weight", "fate")
        points = [point | {"source": problems.shown(point["source"]) or "(anonymous)"} for point in answer["points"]]
        self.print_rows(points, columns, False, "The sheet has no data points.")
        if reasons := [f"Row {p['row']}: {problems.shown(p['why'], 200)}." for p in points if p["fate"] != "used"]:
            self.stdout.write("\n" + "\n".join(reasons))


def _inputs(given: dict[str, Any], methodology: Methodology, sheet: TrialSheet, options: Options) -> Inputs:
    spreads = []
    if given["spreads"]:
        file, own = TableFile.at(given["spreads"]), replace(options, sheet="")
        spreads = read_spreads(file, own, attributes=methodology.attributes, price_unit=methodology.price_unit)
    return Inputs(
        methodology=methodology,
        date=sheet.slot.date,
        opens=sheet.slot.opens,
        deadline=sheet.slot.deadline,
        points=sheet.points,
        spreads=tuple(spreads),
        interest_rate_pct=given["interest_rate"],
        rates=tuple(given["rate"] or ()),
        weekly_volume=None if given["weekly_volume"] is None else Fraction(given["weekly_volume"]),
        reference_move=given["reference_move"],
    )


def _quote(figures: list[Decimal] | None, methodology: Methodology) -> Quote | None:
    if figures is None:
        return None
    if figures[0] <= 0 and not methodology.allow_negative:
        raise Refused("--previous-value must be above zero for this price.")
    if len(figures) == 1:
        return Quote(figures[0])
    return Quote.of_range(figures[0], figures[1], methodology.tick)


def _answer(code: str, methodology: Methodology, sheet: TrialSheet, result: Result) -> dict[str, Any]:
    outcomes = {outcome.id: outcome for outcome in result.points}
    points = []
    for deal in sheet.deals:
        outcome = outcomes.get(deal.row[0])
        eligible = outcome.eligible if outcome else None
        points.append(
            {
                "row": deal.row[0],
                "source": deal.source,
                "side": deal.side or None,
                "kind": deal.kind,
                "price": f"{deal.price:f}",
                "normalised": shown(eligible.price) if eligible else None,
                "weight": shown(eligible.weight) if eligible else None,
                "fate": outcome.fate if outcome else "other_price",
                "why": outcome.why if outcome else f"it is for {deal.target.code}",
            }
        )
    quote = result.quote
    figures = {name: getattr(quote, name, None) for name in ("value", "low", "high")}
    return {
        "code": code,
        "date": sheet.slot.date.isoformat(),
        "status": result.status,
        **{name: None if value is None else f"{value:f}" for name, value in figures.items()},
        "unit": methodology.price_unit,
        "rule": result.rule,
        "fallback_steps": list(result.fallback_steps),
        "flags": list(result.flags),
        "explanation": list(result.explanation),
        "points": points,
    }
