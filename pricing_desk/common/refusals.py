"""How a business action says no. Pages, the API and commands all show the message as it is."""


class Refused(Exception):
    status = 400
    code = "refused"

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class Forbidden(Refused):
    """This person may not do it."""

    status = 403
    code = "forbidden"


class Conflict(Refused):
    """The record has moved on since the person looked."""

    status = 409
    code = "conflict"


class NeedsConfirmation(Refused):
    """It is allowed, but looks like a slip: ask again with `confirmed`."""

    code = "needs_confirmation"


def required(text: str, what: str, field: str | None = None) -> str:
    if not text.strip():
        raise Refused(f"Give {what}.", field)
    return text.strip()
