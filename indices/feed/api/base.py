"""What every route of the feed shares: the rate limit, JSON or CSV, cursors and ETags."""

from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Any

from django.conf import settings
from django.core.cache import caches
from django.http import HttpResponse, HttpResponseBase
from django.utils.cache import get_conditional_response, patch_vary_headers, set_response_etag
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.throttling import UserRateThrottle
from rest_framework.utils.urls import replace_query_param
from rest_framework.views import APIView

from indices.feed.entitlements import READERS
from indices.feed.rows import Row, as_cells, as_json
from pricing_desk.common.downloads import CSV
from pricing_desk.common.refusals import Refused
from pricing_desk.tabular.writing import csv_chunks

MOST_CSV_ROWS = 100_000


class FeedRate(UserRateThrottle):
    """Counted in each web process's memory, so that a read never waits for a write to the database."""

    cache = caches["local"]

    def get_rate(self) -> str:
        return settings.DESK_FEED_RATE


class CsvOnRequest(JSONRenderer):
    """Lets a request choose CSV. `FeedView.answer` writes it; a refusal is still JSON."""

    media_type, format = "text/csv", "csv"


class FeedView(APIView):
    roles = READERS
    throttle_classes = [FeedRate]
    renderer_classes = [JSONRenderer, CsvOnRequest]

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        if not force and request.query_params.get("format") not in (None, "", "json", "csv"):
            raise Refused("format must be json or csv.", "format")
        return super().perform_content_negotiation(request, force)

    @property
    def wants_csv(self) -> bool:
        return self.request.accepted_renderer.format == "csv"

    def answer(self, columns: Sequence[str], rows: Iterable[Row], **beside: Any) -> HttpResponseBase:
        """A CSV file is whole or refused, since a spreadsheet would not notice that a page was missing."""
        if self.wants_csv:
            rows = list(islice(rows, MOST_CSV_ROWS + 1))
            if len(rows) > MOST_CSV_ROWS:
                raise Refused(f"That is over {MOST_CSV_ROWS:,} rows. Ask for fewer codes or dates, or page the JSON.")
            return self.tagged(b"".join(csv_chunks(columns, as_cells(columns, rows))), CSV)
        return self.tagged(JSONRenderer().render({"results": [as_json(row) for row in rows], **beside}))

    def paged(
        self, columns: Sequence[str], found: Any, size: int, row: Callable[[Any], Row], place: Callable[[Any], Any]
    ) -> HttpResponseBase:
        """The start of a queryset. `place` gives the values that the next page's cursor holds."""
        if self.wants_csv:
            return self.answer(columns, map(row, found.iterator(2000)))
        page = list(found[: size + 1])
        following = None
        if len(page) > size:
            cursor = urlsafe_b64encode(" ".join(map(str, place(page[size - 1]))).encode()).decode()
            following = replace_query_param(self.request.build_absolute_uri(), "cursor", cursor)
        return self.answer(columns, map(row, page[:size]), next=following)

    def tagged(self, content: bytes, content_type: str = JSONRenderer.media_type) -> HttpResponseBase:
        response = HttpResponse(content, content_type, headers={"Cache-Control": "private, no-cache"})
        set_response_etag(response)
        patch_vary_headers(response, ["Authorization"])
        return get_conditional_response(self.request._request, response.get("ETag"), None, response) or response

    def handle_exception(self, exc: Exception) -> Any:
        self.request.accepted_renderer, self.request.accepted_media_type = JSONRenderer(), JSONRenderer.media_type
        return super().handle_exception(exc)


def read_cursor(request: Request, *kinds: Callable[[str], Any]) -> Any:
    if not (cursor := request.query_params.get("cursor")):
        return None
    try:
        return tuple(kind(part) for kind, part in zip(kinds, urlsafe_b64decode(cursor).decode().split(), strict=True))
    except ValueError:
        raise Refused("The cursor is not one that this route gave. Follow `next` as it is.", "cursor") from None
