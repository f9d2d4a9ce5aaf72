"""Recognising a company's name, however it is spelt."""

import re
import unicodedata

ANONYMOUS = "Anonymous"
HAN = re.compile(r"([\u2e80-\u9fff\uac00-\ud7af])")  # scripts in which a name has no space on either side
LEGAL_FORM = re.compile(
    r"(?: (?:co|company|corp|corporation|inc|ltd|limited|llc|lp|plc|pte|gmbh|ag|group|holdings?"
    r"|s ?a(?: ?b)?(?: de c ?v)?|股 份|有 限|责 任|公 司|集 团))+ $"
)
_COMMON = (
    "and the company corp corporation inc ltd limited llc gmbh group holding holdings international global "
    "industries industrial trade trading trader traders steel iron metal metals mill mills works scrap recycling "
    "resources export exports import imports supply service services source synthetic china america mexico erased"
)
COMMON = frozenset(_COMMON.split())  # they tell nobody which company is meant


def distinctive_words(name: str) -> set[str]:
    """Of a name in lower case."""
    return set(re.findall(r"[^\W\d_]{3,}", name)) - COMMON


def bare_words(text: str) -> str:
    """Without case, accents or punctuation, each with a space on both sides."""
    letters = (c for c in unicodedata.normalize("NFKD", text.casefold()) if unicodedata.category(c) not in ("Mn", "Cf"))
    spaced = HAN.sub(r" \1 ", unicodedata.normalize("NFC", "".join(letters)).replace("&", " and "))
    return " " + "".join(f"{word} " for word in re.findall(r"[^\W_]+", spaced))


def without_legal_form(name: str) -> str:
    return LEGAL_FORM.sub(" ", name)
