"""Rows that are not data (units, totals, footnotes), and rows of data whose cells have slipped."""

import re
from collections.abc import Collection, Sequence

from pricing_desk.tabular.dates import is_date, is_zone
from pricing_desk.tabular.files import Row
from pricing_desk.tabular.headers import is_bare_number
from pricing_desk.tabular.numbers import rough_size
from pricing_desk.tabular.words import Vocabulary, fold, is_blank, simple

# What data terminals and central banks put in the first cell of the rows around a header.
LABELS = Vocabulary(
    "a label",
    {
        "name": "指标名称,指标,名称,series name,indicator,indicator name",
        "unit": "unit,units,uom,单位,unidad,unidades",
        "other": "frequency,source,id,series id,code,ticker,description,updated,last updated,period,country,"
        "频度,频率,来源,数据来源,指标id,指标编码,指标代码,指标描述,时间区间,起始时间,结束时间,更新时间,国家,备注,"
        "titulo,periodicidad,periodo disponible,cifra,base,aviso,tipo de informacion,fuente,frecuencia",
    },
)
DATE_UNIT = re.compile(r"yy|aaaa|hh|local|date|time|fecha|hora|日期|时间|年月")
THOUSANDS = re.compile(r"\d{3}(?:\.\d+)?")
TOTAL = re.compile(
    r"(?:grand |sub ?-?|weighted )?(?:totals?|totales|sum|suma|average|avg|mean|promedio|count|min|max|minimum|maximum)"
    r"(?: general)?\W*|(?:合计|总计|小计|共计|平均|平均值|均价|均值|最大值|最小值)\W*"
)
FOOTNOTE = re.compile(
    r"#(?!ref|value|n/a|name|div|nu[ml]|error|formula)|[*©]|//"
    r"|(?:sources?|notes?|notas?|fuentes?|disclaimer|数据来源|资料来源|来源|备注|注|说明|制表人?|导出时间) ?:"
    r"|(?:generated|exported|printed|prepared|downloaded|created|last updated|copyright|end of|elaborado|generado)\b"
    r"|\(?\d+ (?:rows?|records?|deals?|filas|registros)\b|共 ?\d+ ?[条行笔]|(?:page|pagina) \d"
)


def is_units_row(cells: Sequence[str], figures: Collection[int], dates: int | None) -> bool:
    """Words over the figures, no number anywhere, and at most a format or a zone over the dates."""
    first = cells[dates or 0] if (dates or 0) < len(cells) else ""
    if not (is_blank(first) or LABELS.get(first) == "unit" or DATE_UNIT.search(simple(first)) or is_zone(first)):
        return False
    others = [cell for column, cell in enumerate(cells) if column != dates]
    return any(not is_blank(cell) for column, cell in enumerate(cells) if column in figures) and not any(
        re.search(r"\d", re.sub(r"(?:1,?)?000", "", cell)) or is_bare_number(cell) for cell in others
    )


def is_summary(cells: Sequence[str]) -> bool:
    """A total or a footnote that says what it is."""
    first, *others = [cell for cell in cells if not is_blank(cell)] or [""]
    if TOTAL.fullmatch(simple(first)):
        return all(rough_size(cell) is not None for cell in others)
    return bool(FOOTNOTE.match(simple(first))) and all(rough_size(cell) is None or is_date(cell) for cell in others)


def is_prose(cells: Sequence[str]) -> bool:
    """A remark, which may be skipped if no data follows it. In a CSV file its commas split it."""
    filled = [cell for cell in cells if fold(cell)]
    text = " ".join(filled)
    if len(filled) == 1:
        return (
            text.strip()[0] not in "#0123456789"
            and len(re.findall(r"\d+(?:[-/:.]\d+)*", text)) < 2
            and not is_date(text)
        )
    return len(filled) < len(cells) / 2 + 1 and list(cells[: len(filled)]) == filled and not re.search(r"\d", text)


class Slips:
    """Judges a row that has more or fewer cells than its header."""

    def __init__(self, width: int, figures: Collection[int], sample: Sequence[Row]) -> None:
        self.width, self.figures = width, figures
        whole = [cells for _, cells in sample if len(cells) >= width]
        self.sizes = {column: [size for c in whole if (size := rough_size(c[column]))] for column in figures}
        self.usual_length = min(map(len, whole), default=width)

    def cause(self, cells: Sequence[str]) -> str:
        if len(cells) < self.width:
            return "has slipped left: the row is a cell short" if self._belongs_further_right(cells) else ""
        if any(not is_blank(cell) for cell in cells[self.width :]):
            return "lies beyond the last header, so the row's cells may have slipped right"
        # An unquoted 2,000 pushes its 000 into the next column, and only an empty cell off the end.
        spilt = [cells[c + 1] for c in self.figures if c + 1 < self.width and c + 1 not in self.figures]
        if any(
            is_bare_number(cell) and (len(cells) > self.usual_length or THOUSANDS.fullmatch(cell)) for cell in spilt
        ):
            return "may have slipped right: the row has a cell too many"
        return ""

    def _belongs_further_right(self, cells: Sequence[str]) -> bool:
        """People leave off a row's last blanks, so a short row is judged by where its last figure fits."""
        last = len(cells) - 1
        size = rough_size(cells[last]) if last in self.figures else None
        own, following = self.sizes.get(last), self.sizes.get(last + 1)
        return bool(size and own and following and not min(own) / 1.5 <= size <= max(own) * 1.5)
