"""Logs are JSON lines that hold no user's text: an exception gives its type and frames, never its message."""

import json
import logging
import time
import traceback
from collections.abc import Callable
from datetime import UTC, datetime

from django.http import HttpRequest, HttpResponse

log = logging.getLogger("pricing_desk.requests")


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        own = record.name.partition(".")[0] in ("pricing_desk", "indices", "submissions", "reviews", "compliance")
        line = {
            "at": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            # A library fills its message with addresses, hosts and exceptions' texts, so only the pattern is kept.
            "message": record.getMessage() if own else self._pattern(record),
            **getattr(record, "facts", {}),
        }
        if request := getattr(record, "request", None):
            line["route"] = _route(request)
        if record.exc_info and (error := record.exc_info[1]):
            frames = traceback.extract_tb(error.__traceback__)
            line |= {"error": type(error).__name__, "frames": [f"{f.filename}:{f.lineno} {f.name}" for f in frames]}
        return json.dumps(line)

    def _pattern(self, record: logging.LogRecord) -> str:
        if not record.name.startswith("django."):
            return record.msg if isinstance(record.msg, str) else type(record.msg).__name__
        return f"A request ended with status {getattr(record, 'status_code', 'unknown')}"


class RequestLog:
    """By route, not by address: an address can hold a search for a source, or a key."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        started = time.perf_counter()
        response = self.get_response(request)
        if log.isEnabledFor(logging.INFO):
            facts = {
                "method": request.method,
                "route": _route(request),
                "status": response.status_code,
                "ms": round(1000 * (time.perf_counter() - started)),
                "user": getattr(getattr(request, "user", None), "pk", None),
            }
            log.info("request", extra={"facts": facts})
        return response


def _route(request: object) -> str | None:
    return getattr(getattr(request, "resolver_match", None), "url_name", None)
