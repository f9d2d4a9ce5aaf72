"""Making synthetic desks. These run inside the desk, through `Site.call`."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal
from pathlib import Path
from random import Random

from django.db import connection, transaction

from benchmarks.figures import cost
from indices.actions.catalogue import create_instrument, switch_on
from indices.lookup import instrument_by_code
from indices.models import Instrument, PublishedPrice
from pricing_desk import clock
from pricing_desk.accounts.models import Notification, User
from pricing_desk.clock.duties import run_due
from pricing_desk.ledger.bulk import insert_many
from pricing_desk.tabular.files import TableFile
from reviews.actions import timekeeping
from reviews.actions.averages import close_periods
from reviews.actions.signing import sign
from reviews.models import Session, Stage
from submissions.actions.submitters import add_submitter
from submissions.imports.actions import import_file, new_import
from submissions.imports.models import Import
from tests.compliance.trails import lengthen
from tests.desk import HRC
from tests.services.deployment import SIGNERS
from tests.services.seed import seed, subscribe

SOURCES, TODAY, DAILY = 20, 20, 5  # sources; each price's points today, and on an earlier day


def found(prices: int) -> dict[str, str]:
    """Copies of the fob China HRC index, still switched off. Returns each person's token."""
    tokens, model, editor = seed([]), instrument_by_code(HRC), User.objects.get(username="editor")
    subscribe([])
    with transaction.atomic():
        for n in range(SOURCES):
            add_submitter(editor, name=f"Company {n}", market_role="trader", markets=[model.market], status="approved")
        for n in range(prices):
            terms = {"name": f"Synthetic index {n}", "market": model.market, "methodology": model.methodology}
            create_instrument(editor, code=f"P-{n:04}", **terms)
    return tokens


def copies() -> list[Instrument]:
    return list(Instrument.objects.filter(code__startswith="P-"))


def deals(each: int) -> Iterator[tuple]:
    random, now = Random(1), clock.now().replace(microsecond=0)
    for price in copies():
        for n in range(each):
            days = 0 if n < TODAY else 1 + (n - TODAY) // DAILY
            received = now - timedelta(days=days, seconds=random.randrange(60, 7000))
            figures = Decimal(random.randrange(47_500, 48_500)).scaleb(-2), random.randrange(10, 60) * 100
            yield price, received, random.randrange(SOURCES), ("buy", "sell")[n % 2], *figures


def write_sheet(path: str, each: int) -> None:
    with open(path, "w") as file:
        file.write("code,received_at,source,kind,side,price,volume\n")
        for price, received, source, side, figure, volume in deals(each):
            file.write(f"{price},{received.isoformat()},Company {source},transaction,{side},{figure},{volume}\n")


def import_sheet(path: str) -> dict[str, float]:
    file, reporter = TableFile.at(Path(path)), User.objects.get(username="reporter")
    job = new_import(reporter, Import.Kind.DEALS, file, note="Synthetic history.")
    return cost(lambda: import_file(job, file))


def add_histories(days: int, long_days: int, long_prices: int) -> None:
    system, today, random = User.system(), clock.today(), Random(2)
    for n, price in enumerate(copies()):
        like = PublishedPrice(instrument=price, version=price.version_on(today), places=2, origin="imported")
        like.published_at = clock.now()
        dates = (today - timedelta(back) for back in range(long_days if n < long_prices else days, 0, -1))
        rows = [(str(day), str(random.randrange(475, 485))) for day in dates if day.weekday() < 5]
        insert_many(system, "price.imported", like, ("date", "value"), rows, about=price)


def start(half: int) -> None:
    system = User.system()
    for price in copies()[half::2]:
        close_periods(switch_on(system, price).pk)


def sign_off(half: int, count: int) -> str:
    """Just after the deadline. Returns when they are due."""
    people = User.objects.in_bulk(field_name="username")
    for price in copies()[half:count:2]:
        session = price.sessions.get()
        with clock.stopped_at(session.deadline + timedelta(minutes=1)), transaction.atomic():
            timekeeping.advance(price.pk)
            session.refresh_from_db()
            for tier, name in SIGNERS.items():
                sign(people[name], session, tier, session.calculation.digest)
    return session.publish_from.isoformat()


def publish_signed() -> None:
    for session in Session.objects.filter(stage=Stage.SIGNED_OFF):
        with clock.stopped_at(session.publish_from):
            timekeeping.publish_signed(session.instrument_id)


def settle() -> None:
    """Let the clock do all that is due. Nobody is emailed."""
    Notification.objects.update(to_email=False, unread=False)
    run_due()


def add_filler(entries: int) -> None:
    """A ledger entry for each point and a finished session for each past price, as typing them would have left.

    They are not sealed, so the desk no longer verifies.
    """
    lengthen(entries, list(User.objects.filter(username__in=("reporter", "senior", "system"))))
    with connection.cursor() as cursor:
        cursor.execute(
            """INSERT INTO ledger_seal (entry_id, model, object_id, digest)
            SELECT id, 'submissions.datapoint', number, '' FROM ledger_entry WHERE length(hash) = 0"""
        )
        cursor.execute(
            """INSERT INTO reviews_session (instrument_id, version_id, date, sequence, revision, opens, deadline,
                publish_from, stage, round, commentary, published_id, warned, delay_noticed, ground, reason,
                rationale_only)
            SELECT instrument_id, version_id, date, 0, 0, date - interval '16 hours', date + interval '8 hours',
                date + interval '9 hours', 'published', 0, '', id, false, false, '', '', false
            FROM indices_publishedprice WHERE origin = 'imported'"""
        )


def tidy() -> None:
    """What autovacuum would have done over the years."""
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
        cursor.execute("CHECKPOINT")
