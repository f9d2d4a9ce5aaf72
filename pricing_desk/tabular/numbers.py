"""Figures as people write them: `$1,234.50`, `1.234,50`, `(12)`, `5kt`, `４８６`."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from pricing_desk.tabular.files import Stored
from pricing_desk.tabular.options import DECIMAL_MARK
from pricing_desk.tabular.problems import BadCell
from pricing_desk.tabular.words import BLANKS, simple

WHOLE_DIGITS, PLACES = 9, 6
STEP, LIMIT = Decimal(1).scaleb(-PLACES), Decimal(10**WHOLE_DIGITS)
FLOAT_NOISE = Decimal("1e-10")

FIGURE = re.compile(
    r"(?P<sign>[-+]?) ?(?P<before>[^-+\d.,()]*?(?:[a-z]\. )?) ?(?P<late_sign>[-+]?)"
    r"(?P<digits>[.,]?\d(?:[\d.,]|[ '](?=\d{3}(?!\d)))*)(?P<exponent>e[-+]?\d{1,2})? ?(?P<after>[^-+\d][^\d]*)?",
    re.ASCII,
)
SIMPLEST = re.compile(r"\d{1,9}(?:\.\d\d?)?", re.ASCII)
# For each decimal mark, the digits that it can account for.
FORMS = {
    "point": re.compile(r"(?:\d*|[1-9]\d{0,2}([, '])\d{3}(?:\1\d{3})*)(?:\.\d*)?"),
    "comma": re.compile(r"(?:\d*|[1-9]\d{0,2}([. '])\d{3}(?:\1\d{3})*)(?:,\d+)?"),
}
PLAIN = {"point": str.maketrans("", "", ", '"), "comma": str.maketrans(",", ".", ". '")}
SIGNS = str.maketrans("−–—’。", "---'.")


class Figure(NamedTuple):
    value: Decimal
    unit: str  # whatever stood before and after it, for the caller to understand or refuse


def read_figure(cell: str, stated_mark: str, settled_mark: Callable[[], str]) -> Figure | None:
    """None for a blank. `settled_mark` is asked only about a figure that could be read either way."""
    if (isinstance(cell, Stored) and cell[-1].isdigit()) or (stated_mark != "comma" and SIMPLEST.fullmatch(cell)):
        return Figure(Decimal(cell), "")
    if simple(cell) in BLANKS:
        return None
    if cell.lstrip().startswith("#"):
        raise BadCell("is a spreadsheet error, not a number")
    found, negative = _match(cell)
    readings = _readings(found)
    if not found or not readings:
        raise BadCell("is not a number")
    if stated_mark and stated_mark not in readings:
        raise BadCell(f"is not a number with a decimal {stated_mark}")
    mark = stated_mark or (settled_mark() if len(set(readings.values())) > 1 else next(iter(readings)))
    if not mark:
        small, large = sorted(map(Decimal, readings.values()))
        cause = f"could be {large} or {small.normalize():f}, and no other figure shows which mark is the decimal one"
        raise BadCell(cause, DECIMAL_MARK)
    value = Decimal(readings[mark] + (found["exponent"] or ""))
    return Figure(-value if negative else value, f"{found['before']} {found['after'] or ''}".strip())


def _match(cell: str) -> tuple[re.Match[str] | None, bool]:
    # A raised or circled digit is a footnote, which `simple` would make part of the figure.
    if len(cell) > 100 or (not cell.isascii() and any(c.isdigit() and not c.isdecimal() for c in cell)):
        return None, False
    text = simple(cell).translate(SIGNS)
    bracketed = text.startswith("(") and text.endswith(")")
    found = FIGURE.fullmatch(text[1:-1].strip() if bracketed else text)
    signs = (found["sign"] + found["late_sign"] if found else "") + "-" * bracketed
    return (found if len(signs) < 2 else None), signs == "-"


def _readings(found: re.Match[str] | None) -> dict[str, str]:
    """Its plain digits under each decimal mark that can account for them. Nobody groups digits before an exponent."""
    if not found:
        return {}
    fits = {mark: form.fullmatch(found["digits"]) for mark, form in FORMS.items()}
    return {
        mark: fit[0].translate(PLAIN[mark]) for mark, fit in fits.items() if fit and not (fit[1] and found["exponent"])
    }


def decimal_mark_shown(cell: str) -> str:
    """The decimal mark, if this cell can be read with only one."""
    if isinstance(cell, Stored) or cell.isdigit():
        return ""
    readings = _readings(_match(cell)[0])
    return next(iter(readings)) if len(readings) == 1 else ""


def rough_size(cell: str) -> float | None:
    """About how large a figure is, for telling rows and columns apart. Never a value to keep."""
    found, _ = _match(cell)
    readings = _readings(found) if found and len(found["before"].strip()) <= 3 else {}
    return float(next(iter(readings.values()))) if readings else None


def storable(value: Decimal) -> Decimal:
    """The figure without trailing zeros or a float's noise. It is never rounded beyond that."""
    if abs(value) >= LIMIT - STEP / 2:
        raise BadCell(f"is too large: a figure has at most {WHOLE_DIGITS} digits before the point")
    kept = value.quantize(STEP)
    if kept != value and (abs(kept - value) > FLOAT_NOISE or not kept):
        raise BadCell(f"has more than {PLACES} decimals. Round it")
    return Decimal(int(kept)) if kept == int(kept) else kept.normalize()
