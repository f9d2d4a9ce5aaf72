"""Which words of a company's name could give it away."""

import re

_COMMON = (
    "and the company corp corporation inc ltd limited llc gmbh group holding holdings international global "
    "industries industrial trade trading trader traders steel iron metal metals mill mills works scrap recycling "
    "resources export exports import imports supply service services source synthetic china america mexico erased"
)
COMMON = frozenset(_COMMON.split())  # they tell nobody which company is meant


def distinctive_words(name: str) -> set[str]:
    """Of a name in lower case."""
    return set(re.findall(r"[^\W\d_]{3,}", name)) - COMMON
