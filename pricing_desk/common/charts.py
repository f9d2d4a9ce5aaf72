"""Geometry for the SVG charts in `templates/common/`. Floats here only place marks; labels keep exact figures."""

import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, SupportsFloat

LEFT, RIGHT, TOP, BOTTOM = 52, 18, 22, 26
MOST_DOTS = 30  # a longer line is drawn without them


@dataclass(frozen=True)
class Mark:
    x: Any  # a figure, or a date
    y: Any  # a figure, or a row's name
    label: str  # its tooltip
    css: str = ""
    size: float = 4


@dataclass(frozen=True)
class Series:
    name: str
    marks: Sequence[Mark]
    joined: bool = True


@dataclass
class Scale:
    low: float
    high: float
    start: float
    end: float
    step: float = field(init=False)

    def __post_init__(self) -> None:
        margin = (self.high - self.low) * 0.06 or max(abs(self.low) * 0.01, 0.5)
        self.low, self.high = self.low - margin, self.high + margin
        rough = (self.high - self.low) / 6
        power = 10 ** math.floor(math.log10(rough))
        self.step = next(power * times for times in (1, 2, 5, 10) if power * times >= rough)

    @classmethod
    def over(cls, values: Iterable[SupportsFloat | date], start: float, end: float) -> "Scale":
        numbers = [_number(value) for value in values]
        if min(numbers) == max(numbers) and min(numbers) > date(1900, 1, 1).toordinal():
            numbers = [numbers[0] - 1, numbers[0] + 1]
        return cls(min(numbers), max(numbers), start, end)

    def __call__(self, value: SupportsFloat | date) -> float:
        return round(self.start + (_number(value) - self.low) / (self.high - self.low) * (self.end - self.start), 1)

    def ticks(self, dates: bool = False, counts: bool = False) -> list[dict[str, Any]]:
        step = max(self.step, 1) if dates or counts else self.step
        values = [n * step for n in range(math.ceil(self.low / step), math.floor(self.high / step) + 1)]
        if dates:
            pattern = "%b %Y" if step > 40 else "%d %b"
            return [{"at": self(v), "label": f"{date.fromordinal(int(v)):{pattern}}".lstrip("0")} for v in values]
        places = max(0, -math.floor(math.log10(step)))
        return [{"at": self(value), "label": f"{value:,.{places}f}"} for value in values]


def xy_chart(title: str, series: Sequence[Series], width: int = 640, height: int = 220) -> dict[str, Any] | None:
    """Lines or scattered marks, for `common/xy_chart.html`; None when there is nothing to draw."""
    marks = [mark for each in series for mark in each.marks]
    if not marks:
        return None
    x = Scale.over((mark.x for mark in marks), LEFT, width - RIGHT)
    y = Scale.over((mark.y for mark in marks), height - BOTTOM, TOP / 2)
    placed = [[(x(mark.x), y(mark.y), mark) for mark in each.marks] for each in series]
    readings = [[(across, up, mark.label) for across, up, mark in own] for own in placed]
    return {
        **_frame(title, width, height),
        "readings": json.dumps(readings) if all(each.joined for each in series) else "",
        "x_ticks": x.ticks(dates=isinstance(marks[0].x, date)),
        "y_ticks": y.ticks(counts=all(isinstance(mark.y, int) for mark in marks)),
        "series": [
            {
                "name": each.name,
                "line": " ".join(f"{across},{up}" for across, up, _ in own) if each.joined else "",
                "marks": []
                if each.joined and len(own) > MOST_DOTS
                else [{"x": across, "y": up, "mark": mark} for across, up, mark in own],
            }
            for each, own in zip(series, placed, strict=True)
        ],
    }


def strip_chart(
    title: str, marks: Sequence[Mark], lines: Sequence[Mark], band: tuple[Any, Any] | None, width: int = 640
) -> dict[str, Any] | None:
    """Marks in named rows along one axis, with a shaded band and labelled lines, for `common/strip_chart.html`."""
    if not marks:
        return None
    rows = {name: TOP + 22 + 44 * n for n, name in enumerate(dict.fromkeys(mark.y for mark in marks))}
    height = TOP + 44 * len(rows) + BOTTOM
    x = Scale.over([*(mark.x for mark in (*marks, *lines)), *(band or ())], LEFT + 24, width - RIGHT)
    return {
        **_frame(title, width, height),
        "x_ticks": x.ticks(),
        "rows": rows.items(),
        "band": {"x": x(band[0]), "width": round(x(band[1]) - x(band[0]), 1), "height": 44 * len(rows)}
        if band
        else None,
        "lines": [{"x": x(line.x), "mark": line} for line in lines],
        # Staggered, so that equal prices do not hide each other.
        "marks": [{"x": x(mark.x), "y": rows[mark.y] + (n % 3 - 1) * 9, "mark": mark} for n, mark in enumerate(marks)],
    }


def _frame(title: str, width: int, height: int) -> dict[str, Any]:
    edges = {"left": LEFT, "right": width - RIGHT, "top": TOP, "bottom": height - BOTTOM}
    return {"title": title, "width": width, "height": height, **edges}


def _number(value: SupportsFloat | date) -> float:
    return value.toordinal() if isinstance(value, date) else float(value)
