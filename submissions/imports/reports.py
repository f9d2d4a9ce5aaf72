"""What a look at a file found."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import Any, Self

from pricing_desk.tabular.problems import Problem, Question

Progress = Callable[[str, int, int], None]  # what is being done, how many rows of it are, and of how many
READING, STORING = "Reading", "Storing"


def unwatched(stage: str, done: int, total: int) -> None:
    """Progress that nobody is shown."""


@dataclass
class Report:
    rows: int = 0  # that could be read
    known: int = 0  # of those, imported before
    late: int = 0
    far: int = 0
    duplicates: int = 0
    codes: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    refusal: str = ""  # why the last attempt to commit it failed
    columns: list[dict[str, Any]] = field(default_factory=list)  # header, field, examples
    attributes: list[str] = field(default_factory=list)  # that a column may be mapped to
    unknown: list[dict[str, Any]] = field(default_factory=list)  # sources: name, row, rows, markets
    series: list[list[Any]] = field(default_factory=list)  # the first and last rows: row, date, value, low, high, new
    unit: str = ""  # of a price history

    @property
    def has_unread_columns(self) -> bool:
        return any(column["examples"] and not column["field"] for column in self.columns)

    @property
    def new(self) -> int:
        return self.rows - self.known

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def of_json(cls, stored: dict[str, Any]) -> Self:
        def problem(question: dict[str, Any] | None, **rest: Any) -> Problem:
            return Problem(
                **rest, question=Question(question["option"], tuple(question["choices"])) if question else None
            )

        report = cls(**stored)
        report.problems = [problem(**each) for each in stored.get("problems", ())]
        return report
