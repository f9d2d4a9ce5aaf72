"""People's words, whatever their case, accents, width or punctuation."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import Generic, TypeVar

from pricing_desk.tabular.problems import BadCell

T = TypeVar("T")

CACHED = 4096
BLANKS = frozenset(
    {"", "-", "--", "---", "—", "——", "–", ".", "..", "...", "/", "null", "none", "nil", "无", "暂无", "空"}
    | {"n/a", "n.a.", "n.a", "na", "#n/a", "n/e", "n/d", "n.d.", "nd", "s/d"}
)
INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\u200e\u200f\u202a-\u202e\ufeff]")
# How exports keep a spreadsheet from changing or running a cell.
PROTECTED = re.compile(r"""="(.*)"|'([-+=@].*)""", re.DOTALL)


def tidy(cell: str) -> str:
    """The text as it was meant, without what cannot be seen."""
    text = unicodedata.normalize("NFC", INVISIBLE.sub("", cell)).replace("\xa0", " ").strip()
    found = PROTECTED.fullmatch(text)
    return (found[1] or found[2] or "") if found else text


def simple(cell: str) -> str:
    """In lower case, at ordinary width, with single spaces and no accents."""
    if not (cell.isascii() and cell.isprintable()) or cell.startswith(("=", "'")):
        cell = "".join(c for c in unicodedata.normalize("NFKD", tidy(cell)) if not unicodedata.combining(c))
    return " ".join(cell.casefold().split())


@lru_cache(maxsize=CACHED)
def fold(cell: str) -> str:
    """Letters and digits alone, so that `Received At`, `received_at` and `ReceivedAt` are one word."""
    return re.sub(r"[\W_]+", "", simple(cell.replace("%", "pct").replace("％", "pct")))


def is_blank(cell: str) -> bool:
    return simple(cell) in BLANKS


class Vocabulary(Generic[T]):
    """Meanings, each with the words for it, separated by commas."""

    def __init__(self, what: str, words: Mapping[T, str]) -> None:
        self.what = what
        self.meanings = {fold(word): meaning for meaning, listed in words.items() for word in listed.split(",")}

    def get(self, cell: str) -> T | None:
        return self.meanings.get(fold(cell))

    def read(self, cell: str) -> T | None:
        """None for a blank."""
        meaning = self.get(cell)
        if meaning is None and not is_blank(cell):
            raise BadCell(f"is not {self.what}")
        return meaning


YES_OR_NO = Vocabulary(
    "yes or no",
    {
        True: "yes,y,true,t,1,x,si,s,verdadero,是,对,有",
        False: "no,n,false,f,0,falso,否,不,不是",
    },
)
