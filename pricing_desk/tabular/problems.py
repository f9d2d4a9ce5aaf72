"""What is wrong with a file, in words that lead its owner to the cell."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

MOST_PROBLEMS = 1000


@dataclass(frozen=True)
class Question:
    """Something that only the file's owner can say. The answer goes in the field of `Options` named `option`."""

    option: str
    choices: tuple[str, ...] = ()

    def __str__(self) -> str:
        flag = "--" + self.option.replace("_", "-")
        choices = [f'"{choice}"' if " " in choice else choice for choice in map(shown, self.choices)]
        return "Say which with " + " or ".join(f"{flag} {choice}" for choice in choices or ["NAME"])


class BadCell(ValueError):
    """One value cannot be read. The message continues a sentence that starts with the value."""

    def __init__(self, cause: str, question: Question | None = None) -> None:
        super().__init__(cause)
        self.question = question


@dataclass(frozen=True)
class Problem:
    cause: str
    row: int | None = None  # as a spreadsheet numbers it
    column: str = ""
    value: str = ""
    question: Question | None = None

    @property
    def statement(self) -> str:
        return f"“{shown(self.value)}” {self.cause}" if self.value else self.cause

    @property
    def in_plain_words(self) -> str:
        """As a sentence, without the hints in brackets that name a command's option."""
        words = re.sub(r" \(--[a-z-]+\)", "", self.statement).rstrip(".")
        return f"{words[:1].upper()}{words[1:]}."

    def describe(self, file: str, advise: bool = True) -> str:
        place = [file, f"row {self.row}" if self.row else "", f"column “{shown(self.column)}”" if self.column else ""]
        advice = f" {self.question}." if self.question and advise else ""
        return f"{', '.join(filter(None, place))}: {self.statement.rstrip('.')}.{advice}"


class Unreadable(ValueError):
    """Every problem found in a file."""

    def __init__(self, file: str, problems: Sequence[Problem] | Problem | str) -> None:
        if isinstance(problems, str):
            problems = Problem(problems)
        self.file = file
        self.problems = [problems] if isinstance(problems, Problem) else list(problems)
        super().__init__("\n".join(problem.describe(file) for problem in self.problems))


class Problems:
    """Gathers a file's problems, so that they are reported together. Each question is asked once."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.found: list[Problem] = []
        self.count = 0  # repeated questions included
        self._asked: set[Question] = set()

    def add(self, problem: Problem) -> None:
        self.count += 1
        if problem.question:
            if problem.question in self._asked:
                return
            self._asked.add(problem.question)
        self.found.append(problem)
        if len(self.found) == MOST_PROBLEMS:
            self.found.append(Problem(f"reading stopped after {MOST_PROBLEMS:,} problems", problem.row))
            self.refuse_if_any()

    def refuse_if_any(self) -> None:
        if self.found:
            raise Unreadable(self.file, sorted(self.found, key=lambda problem: problem.row or 0))


def shown(text: str, longest: int = 80) -> str:
    """Short, on one line, and with nothing that a terminal would obey."""
    short = text if len(text) <= longest else text[:longest] + "…"
    return "".join(character if character.isprintable() else " " for character in short).strip()
