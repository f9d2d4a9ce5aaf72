from collections.abc import Iterator
from contextlib import contextmanager

from pricing_desk.common.refusals import Refused
from pricing_desk.tabular.problems import Unreadable


class FileRefused(Refused):
    """A file's problems, as the refusal of a business action."""

    code = "unreadable"

    def __init__(self, unreadable: Unreadable) -> None:
        super().__init__(str(unreadable), "file")
        self.problems = unreadable.problems


@contextmanager
def as_refusal() -> Iterator[None]:
    try:
        yield
    except Unreadable as error:
        raise FileRefused(error) from error
