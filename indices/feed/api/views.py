from datetime import date

from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request

from indices.feed import outbox, reading, rows
from indices.feed.api import shapes
from indices.feed.api.base import FeedView, read_cursor
from indices.feed.api.queries import asked, count, described
from indices.feed.entitlements import entitled_codes, entitled_notices, subscribes
from pricing_desk.accounts.api import actor
from pricing_desk.common.refusals import Refused

PAGING = ("cursor", "page_size")
HISTORY = ("code", "first", "last", "known_at", "rationale", *PAGING)
LATEST = ("code", "date", "known_at", "rationale")
AVERAGES = ("code", "period", "method", "first", "last", "known_at")
INSTRUMENTS = ("code", *PAGING)
NOTICES = ("kind", *PAGING)
CHANGES = ("after", "page_size")
MOST_AVERAGED = 100
PRICE_PAGE = shapes.page("FeedPricePage", shapes.FeedPriceSerializer)


class Prices(FeedView):
    revisions = False

    @extend_schema(operation_id="feed_prices", parameters=described(HISTORY), responses=PRICE_PAGE)
    def get(self, request: Request) -> HttpResponseBase:
        """Each date's standing figure, price by price and oldest first."""
        query = asked(request, HISTORY)
        instruments, told = reading.chosen_instruments(actor(request), query["code"]), query["rationale"]
        found = reading.history(instruments, query["first"], query["last"], query["known_at"], self.revisions)
        if place := read_cursor(request, count, date.fromisoformat, count, count):
            found = reading.after(found, place)
        found = found if told else found.defer("rationale")
        columns = rows.price_columns(told)
        return self.paged(columns, found, query["page_size"], lambda p: rows.price_row(p, told), reading.place_of)


class Revisions(Prices):
    revisions = True

    @extend_schema(operation_id="feed_revisions", parameters=described(HISTORY), responses=PRICE_PAGE)
    def get(self, request: Request) -> HttpResponseBase:
        """Every update and revision that was ever published."""
        return super().get(request)


class Latest(FeedView):
    @extend_schema(
        operation_id="feed_latest",
        parameters=described(LATEST),
        responses=shapes.answer("FeedLatest", shapes.FeedPriceSerializer),
    )
    def get(self, request: Request) -> HttpResponseBase:
        """Each price's last figure on or before a date. A price that had none by then is left out."""
        query = asked(request, LATEST)
        found = reading.latest(actor(request), query["code"], query["date"], query["known_at"], query["rationale"])
        return self.answer(rows.price_columns(query["rationale"]), found)


class Averages(FeedView):
    @extend_schema(
        operation_id="feed_averages",
        parameters=described(AVERAGES),
        responses=shapes.answer("FeedAverages", shapes.FeedAverageSerializer),
    )
    def get(self, request: Request) -> HttpResponseBase:
        """The averages of the periods that touch the dates, oldest first, for up to 100 prices."""
        query = asked(request, AVERAGES)
        instruments = reading.chosen_instruments(actor(request), query.pop("code"))
        if instruments.count() > MOST_AVERAGED:
            raise Refused(f"Name up to {MOST_AVERAGED} prices in `code`.", "code")
        return self.answer(rows.AVERAGE_COLUMNS, reading.average_rows(instruments, **query))


class Instruments(FeedView):
    @extend_schema(
        operation_id="feed_instruments",
        parameters=described(INSTRUMENTS),
        responses=shapes.page("FeedInstrumentPage", shapes.FeedInstrumentSerializer),
    )
    def get(self, request: Request) -> HttpResponseBase:
        """The prices that you are entitled to."""
        query = asked(request, INSTRUMENTS)
        found = reading.chosen_instruments(actor(request), query["code"]).order_by("id")
        found = found.filter(pk__gt=(read_cursor(request, count) or [0])[0])
        found = found.select_related("market").prefetch_related("versions")
        return self.paged(rows.INSTRUMENT_COLUMNS, found, query["page_size"], rows.instrument_row, lambda i: [i.pk])


class Notices(FeedView):
    @extend_schema(
        operation_id="feed_notices",
        parameters=described(NOTICES),
        responses=shapes.page("FeedNoticePage", shapes.FeedNoticeSerializer),
    )
    def get(self, request: Request) -> HttpResponseBase:
        """Newest first."""
        query, codes = asked(request, NOTICES), entitled_codes(actor(request))
        found = entitled_notices(actor(request)).order_by("-id")
        found = found.filter(kind=query["kind"]) if query["kind"] else found
        if place := read_cursor(request, count):
            found = found.filter(pk__lt=place[0])
        size = query["page_size"]
        return self.paged(rows.NOTICE_COLUMNS, found, size, lambda n: rows.notice_row(n, codes), lambda n: [n.pk])


class Changes(FeedView):
    @extend_schema(
        operation_id="feed_changes",
        parameters=described(CHANGES),
        responses=shapes.answer(
            "FeedChanges",
            shapes.FeedEventSerializer,
            cursor=serializers.IntegerField(help_text="Send it as `after` next time."),
            more=serializers.BooleanField(help_text="Whether to call again at once."),
        ),
    )
    def get(self, request: Request) -> HttpResponseBase:
        """Prices, corrections, averages and notices in the order of their commit, each exactly once."""
        query, reader, head = asked(request, CHANGES), actor(request), outbox.head()
        if query["after"] > head:
            # After a restore, say: carrying on from there would skip whatever is published next.
            raise Refused(f"This feed has reached only {head}. Start again from an earlier cursor.", "after")
        if not subscribes(reader):
            raise reading.NotEntitled("Your subscription is not active.")
        codes, found = entitled_codes(reader), reading.changes(reader, query["after"], head)
        events = found.iterator(2000) if self.wants_csv else list(found[: query["page_size"]])
        told = ({**rows.event_row(e, codes), "cursor": e.position} for e in events if outbox.concerns(e, codes))
        if self.wants_csv:
            return self.answer(rows.EVENT_COLUMNS, ({**row[row["type"]], **row} for row in told))
        assert isinstance(events, list)
        more = len(events) == query["page_size"]
        return self.answer((), told, cursor=events[-1].position if more else head, more=more)
