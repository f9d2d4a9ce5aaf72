"""Signed-off prices that are all due at one instant, through real workers and a real beat."""

import time
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

from benchmarks.figures import Figure
from benchmarks.sizes import BASE, BUILD, in_halves, new_desk, on_a_copy
from tests.services.servers import Postgres, Redis, eventually

PRICES, POINTS = 1000, 20


def measure(postgres: Postgres, folder: Path, scale: float) -> Iterator[Figure]:
    count = int(PRICES * scale)
    site, _ = new_desk(postgres, folder, count, POINTS)
    site.call(BUILD + "import_sheet", str(folder / "deals.csv"))
    site.call(BUILD + "tidy")
    in_halves(site, "start")
    due = datetime.fromisoformat(in_halves(site, "sign_off", count))
    site.set_time(due - timedelta(minutes=28))
    site.call(BUILD + "settle")
    site.call(BUILD + "tidy")
    saving = on_a_copy(postgres, site, "saving_apart").call(BASE + "save_apart", count)
    taken = {}
    for workers in (1, 2):
        redis, name = Redis(folder), f"workers_{workers}"
        desk = on_a_copy(postgres, site, name, REDIS_URL=redis.url)
        try:
            desk.set_time(due - timedelta(seconds=15))  # time for the processes to start
            for _ in range(workers):
                desk.worker("--concurrency", "1")
            desk.beat()
            taken[workers] = (_last_published(postgres, name, count) - due).total_seconds()
        finally:
            desk.stop()
            redis.kill()
    work = f"{count:,} prices due at once, two workers"
    yield Figure(work, taken[2], f"{count:,} saves", saving, "s", at_most=6)
    yield Figure(work, taken[2], "one worker", taken[1], "s", faster=1)


def _last_published(postgres: Postgres, database: str, count: int) -> datetime:
    def all_out() -> datetime | None:
        time.sleep(1)
        out, last = connection.execute("SELECT count(*), max(published_at) FROM indices_publishedprice").fetchone()
        return last if out == count else None

    with postgres.connect(database) as connection:
        return eventually(all_out, "the prices", 600)
