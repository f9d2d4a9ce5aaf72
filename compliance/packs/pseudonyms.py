"""Putting sources under the pseudonyms by which calculations already know them, in free text too."""

import re
import unicodedata
from collections import defaultdict
from typing import Any

from submissions.models import Contact, Group, Submitter
from submissions.models.submitters import name_key
from submissions.names import distinctive_words

# A source's own words and references, which no search for names could make safe.
WITHHELD = ("counterparty", "deal_ref", "entry_key", "note", "notes")
PROSE = ("reason", "rationale", "comment", "commentary", "text", "side_terms", "change_reason", "correction_reason")
WORKING = ("why", "words", "explanation")  # the engine's words, which may quote an attribute
ADDRESS = r"[\w.+-]{1,64}@[\w-]+(?:\.[\w-]+)+|\+\d[\d ()-]{6,}\d"


class Pseudonyms:
    def __init__(self) -> None:
        whole: dict[str, str] = {}
        for contact in Contact.history.values("name", "phone"):
            whole |= {name_key(contact[detail]): "[a contact]" for detail in ("name", "phone")}
        for model, noun in ((Group, "Group"), (Submitter, "Company")):
            whole |= {name_key(name): f"{noun} {pk}" for pk, name in model.history.values_list("id", "name")}
        parts = defaultdict(set)
        for name, pseudonym in whole.items():
            for word in distinctive_words(name):
                parts[word].add(pseudonym)
        self.names = {word: min(found) if len(found) == 1 else "[a source]" for word, found in parts.items()}
        self.names |= {name: pseudonym for name, pseudonym in whole.items() if name}
        longest_first = sorted(self.names, key=len, reverse=True)
        self.pattern = re.compile("|".join([ADDRESS, *map(_pattern, longest_first)]), re.IGNORECASE)
        self.values: dict[str, str] = {}

    def text(self, text: str) -> str:
        plain = unicodedata.normalize("NFKC", text)
        hidden, count = self.pattern.subn(lambda found: self.names.get(name_key(found[0]), "[a contact]"), plain)
        return hidden if count else text

    def apply(self, value: Any, key: str = "", prose: bool = False) -> Any:
        """A copy of stored JSON, with every source's name and words taken out."""
        if key in ("methodology", "settings") and isinstance(value, dict):
            base = {name: [self._attribute(each) for each in allowed] for name, allowed in value["base"].items()}
            return value | {"base": base}
        if key == "attributes":
            return {name: self._attribute(each) for name, each in value.items()}
        if key == "spreads":
            return [spread | {"value": self._attribute(spread["value"])} for spread in value]
        if isinstance(value, dict):
            return {name: self.apply(each, name, prose or key == "details") for name, each in value.items()}
        if isinstance(value, list):
            return [self.apply(each, key, prose) for each in value]
        if not (value and isinstance(value, str)):
            return value
        if key in WORKING:
            for known in sorted(self.values, key=len, reverse=True):
                value = re.sub(_pattern(known), self.values[known], value, flags=re.IGNORECASE)
        return "[withheld]" if key in WITHHELD else self.text(value) if prose or key in PROSE else value

    def _attribute(self, value: str) -> str:
        """A brand can be a mill's name. Different values stay different, so that the price still replays."""
        if self.text(value) == value:
            return value
        return self.values.setdefault(name_key(value), f"[value {len(self.values) + 1}]")


def _pattern(name: str) -> str:
    """Chinese has no spaces between words, so only a Latin name must stand apart from its neighbours."""
    spelt = r"\s+".join(map(re.escape, name.split()))
    return f"(?<![a-z0-9]){spelt}(?![a-z0-9])" if name.isascii() else spelt
