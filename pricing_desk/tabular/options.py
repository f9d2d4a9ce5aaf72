"""The answers that a file cannot give for itself."""

from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self

from pricing_desk.tabular.problems import Question

DATE_ORDER = Question("dates", ("dmy", "mdy"))
DECIMAL_MARK = Question("decimal", ("point", "comma"))
REPEATED_HOUR = Question("repeated_hour", ("first", "second"))
IGNORE = "ignore"


@dataclass(frozen=True, kw_only=True)
class Options:
    dates: str = ""
    decimal: str = ""
    encoding: str = ""
    sheet: str = ""
    column: str = ""  # a series' value column
    repeated_hour: str = ""
    mapping: Mapping[str, str] = field(default_factory=dict)  # a header, and its field or IGNORE

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Self:
        """From a command's options, a form's data or stored answers. Other keys are left alone."""
        chosen = {each.name: given[each.name] for each in fields(cls) if given.get(each.name)}
        return cls(mapping=dict(chosen.pop("mapping", ())), **chosen)


def add_file_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--dates", choices=DATE_ORDER.choices, help="whether 01/02/2025 has its day or month first")
    parser.add_argument("--decimal", choices=DECIMAL_MARK.choices, help="the decimal mark, for figures such as 1,234")
    parser.add_argument("--encoding", metavar="NAME", help="a text file's encoding, such as gbk or cp1252")
    parser.add_argument("--sheet", metavar="NAME", help="the sheet to read, where a workbook has several with data")


def add_series_arguments(parser: ArgumentParser) -> None:
    add_file_arguments(parser)
    parser.add_argument("--column", metavar="HEADER", help="the column to read, where several hold values")


def add_deal_sheet_arguments(parser: ArgumentParser) -> None:
    add_file_arguments(parser)
    parser.add_argument(
        "--repeated-hour", choices=REPEATED_HOUR.choices, help="for a time in the hour that daylight saving repeats"
    )
    parser.add_argument(
        "--map",
        dest="mapping",
        action="append",
        type=_header_and_field,
        metavar="HEADER=FIELD",
        help=f"what a column holds, such as 'Our px=price' or 'Type={IGNORE}'; may be repeated",
    )


def _header_and_field(text: str) -> tuple[str, str]:
    header, _, name = text.rpartition("=")
    if not header.strip() or not name.strip():
        raise ArgumentTypeError(f"write “{text}” as HEADER=FIELD")
    return header.strip(), name.strip()
