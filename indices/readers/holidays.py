"""Lists of holidays and make-up working days: a date on each row, with its name and kind if the file has them."""

import datetime as dt
from typing import NamedTuple

from indices.readers.columns import date_column, day_in, find_dated_header, sample_of
from pricing_desk.tabular.files import TableFile
from pricing_desk.tabular.options import Options
from pricing_desk.tabular.problems import Unreadable
from pricing_desk.tabular.table import Table
from pricing_desk.tabular.words import YES_OR_NO, Vocabulary, tidy

LONGEST_NAME = 100
FIELDS = Vocabulary(
    "a column",
    {
        "name": "name,holiday,holiday name,description,occasion,名称,节日,节日名称,节假日,nombre,festividad,"
        "descripcion,motivo",
        "kind": "kind,type,status,类型,安排,tipo",
        "off": "off,day off,is off day,is holiday,closed,是否放假,是否休息,inhabil",
        "working": "working,working day,is working day,workday,make-up,是否上班,habil,laborable",
        "until": "to,until,end,end date,last day,结束日期,hasta",
    },
)
WORKS = Vocabulary(
    "a kind of day: write holiday or working",
    {
        False: "holiday,public holiday,bank holiday,federal holiday,off,day off,closed,休,休息,放假,假日,节假日,"
        "法定假日,feriado,festivo,inhabil,descanso,asueto",
        True: "working,working day,work,workday,make-up,make-up day,open,班,上班,补班,调休上班,工作日,habil,laborable",
    },
)


class ListedDay(NamedTuple):
    date: dt.date
    name: str
    working: bool  # a make-up day; otherwise a holiday


def read_holidays(file: TableFile, options: Options) -> list[ListedDay]:
    """Oldest first. A row with an end date stands for every day up to it."""
    table = Table(file, options, find_dated_header)
    columns = table.columns_by(FIELDS.get)
    dates = date_column(table, columns.get("until"))
    for column in range(len(table.header)):
        if column != dates and column not in columns.values() and (sample := sample_of(table, column)):
            columns.setdefault("kind" if all(WORKS.get(cell) is not None for cell in sample) else "name", column)
    table.expect([], dates)
    days: dict[dt.date, ListedDay] = {}
    for row in table.rows(closing_remarks=False):
        first = last = day_in(table, row, dates)
        if "until" in columns and row[1][columns["until"]].strip():
            last = day_in(table, row, columns["until"])
        name = table.read(row, columns.get("name"), tidy) or ""
        working = (
            bool(table.read(row, columns.get("kind"), WORKS.read))
            or bool(table.read(row, columns.get("working"), YES_OR_NO.read))
            or table.read(row, columns.get("off"), YES_OR_NO.read) is False
        )
        if len(name) > LONGEST_NAME:
            table.reject(row, columns["name"], f"is longer than {LONGEST_NAME} characters")
        if first and last and not 0 <= (last - first).days <= 31:
            table.reject(row, columns["until"], f"is not within the month that follows {first}")
        elif first and last:
            for day in (first + dt.timedelta(n) for n in range((last - first).days + 1)):
                if days.setdefault(day, ListedDay(day, name, working)).working != working:
                    table.reject(row, dates, "is listed both as a holiday and as a working day")
    table.finish()
    if not days:
        raise Unreadable(table.name, "it lists no days")
    return sorted(days.values())
