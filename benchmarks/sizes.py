"""Two desks, one ten times the other: importing into them, verifying and exporting them, and using their pages."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median, quantiles
from typing import Any

from benchmarks.figures import Figure, seconds
from tests.services.servers import Postgres, Redis
from tests.services.site import Browser, Program, Site

PRICES, EACH, SAVED, ROUNDS, REQUESTS = 2000, 500, 5000, 3, 100
HISTORY_DAYS, TEN_YEARS = 100, 3653
BUILD, BASE = "benchmarks.building.", "benchmarks.baselines."


def new_desk(postgres: Postgres, folder: Path, prices: int, each: int) -> tuple[Site, dict[str, str]]:
    """With its deal sheet beside it, not yet imported."""
    settings = {"DJANGO_SETTINGS_MODULE": "benchmarks.bare", "DESK_FEED_RATE": "600/second"}
    site = Site(folder, DATABASE_URL=postgres.create(folder.name), **settings).founded()
    tokens = site.call(BUILD + "found", prices)
    site.call(BUILD + "write_sheet", str(folder / "deals.csv"), each)
    return site, tokens


def in_halves(site: Site, step: str, *arguments: object) -> Any:
    """A slow step of the building, in two processes."""
    with ThreadPoolExecutor() as pool:
        return list(pool.map(lambda half: site.call(BUILD + step, half, *arguments), range(2)))[0]


def on_a_copy(postgres: Postgres, site: Site, name: str, **settings: str) -> Site:
    url = postgres.create(name, template=site.folder.name)
    return Site(site.folder, **{**site.env, "DATABASE_URL": url, **settings})


def measure(postgres: Postgres, folder: Path, scale: float) -> Iterator[Figure]:
    prices = {"small": int(PRICES * scale) // 10, "large": int(PRICES * scale)}
    built = {size: new_desk(postgres, folder / size, count, EACH) for size, count in prices.items()}
    sites, rows = {size: site for size, (site, _) in built.items()}, prices["small"] * EACH
    few, many = f"{rows:,}", f"{10 * rows:,}"

    rounds = [_short_imports(postgres, sites["small"], rows, n) for n in range(ROUNDS)]
    small = {name: median(each[name] for each in rounds) for name in rounds[0]}
    _, large = map(_import, sites.values())
    yield Figure(f"import of {few} deals", small["s"], "`save()`", small["save"], "s", faster=25)
    yield Figure(f"import of {few} deals", small["s"], "`COPY`", small["copy"], "s", at_most=6)
    yield from _growth(f"import of {many} deals", small, large)

    for size, site in sites.items():
        site.call(BUILD + "add_histories", HISTORY_DAYS, TEN_YEARS * prices[size] // prices["large"], 10)
        site.call(BUILD + "tidy")
        in_halves(site, "start")
    costs = []
    for size, site in sites.items():
        # On a copy, so that the pages are measured before the deadline.
        published = on_a_copy(postgres, site, f"{size}_published")
        in_halves(published, "sign_off", prices[size] // 10)
        published.call(BUILD + "publish_signed")
        published.call(BUILD + "tidy")
        costs.append({work: published.call(BASE + work) for work in ("verify", "export")})
    for work, name in (("verify", "`verify`"), ("export", "export of the trail")):
        yield from _growth(f"{name}, {many} points", costs[0][work], costs[1][work])

    redis = Redis(folder)
    try:
        for size, site in sites.items():
            site.call(BUILD + "add_filler", prices[size] * EACH)
            site.call(BUILD + "tidy")
            site.env["REDIS_URL"] = redis.url
            site.web()
        yield from _pages({size: _requests(site, tokens) for size, (site, tokens) in built.items()})
    finally:
        for site in sites.values():
            site.stop()
        redis.kill()


def _import(site: Site) -> dict[str, float]:
    return site.call(BUILD + "import_sheet", str(site.folder / "deals.csv"))


def _short_imports(postgres: Postgres, site: Site, rows: int, turn: int) -> dict[str, float]:
    """The import and its two baselines, each into a copy of the empty desk. `save()` is timed on a sample."""
    saving, copying, importing = (on_a_copy(postgres, site, f"{way}_{turn}") for way in ("save", "copy", "import"))
    saved = min(SAVED, rows)
    return {
        "save": saving.call(BASE + "save_together", EACH, saved) * rows / saved,
        "copy": copying.call(BASE + "copy", EACH),
        **_import(importing),
    }


def _growth(work: str, small: dict[str, float], large: dict[str, float]) -> Iterator[Figure]:
    yield Figure(work, large["s"], "a tenth", small["s"], "s", at_most=12)
    yield Figure(f"{work}, memory", large["MB"], "a tenth", small["MB"], "MB", at_most=1.5)


def _requests(site: Site, tokens: dict[str, str]) -> dict[str, Callable[[int], object]]:
    reporter, officer, subscriber = (Browser(site, name) for name in ("reporter", "compliance", "subscriber"))
    feed = Program(site, tokens["subscriber"])
    found = Program(site, tokens["reporter"]).get("sessions/", stage="collecting", page_size=100)["results"]
    sessions = [f"/sessions/{each['id']}/" for each in found]
    searches = ("", "price=P-0001", "person=editor", "action=session.opened", "submitter=Company+3")
    deal = {"source": "Company 7", "kind": "transaction", "side": "buy", "price": "480.50", "channel": "phone"}

    def save(n: int) -> None:
        assert "Added:" in reporter.post(f"{sessions[n % len(sessions)]}enter/", entry_key=f"key {n}", **deal).text

    return {
        "bare page": lambda n: reporter.get("/bare/"),
        "board": lambda n: reporter.get("/board/"),
        "saving a deal": save,
        "session page": lambda n: reporter.get(sessions[n % len(sessions)]),
        "audit search": lambda n: officer.get(f"/audit/?{searches[n % len(searches)]}"),
        "price history": lambda n: subscriber.get(f"/prices/P-{n % 10:04}/"),
        "bare view": lambda n: feed.get("bare/"),
        "latest price": lambda n: feed.get("prices/latest/", code=f"P-{n % 10:04}"),
    }


def _pages(requests: dict[str, dict[str, Callable[[int], object]]]) -> Iterator[Figure]:
    """In turns, so that a slow moment of the machine falls on all alike. The first tenth only warms up."""
    times: dict[tuple[str, str], list[float]] = {}
    for n in range(REQUESTS + REQUESTS // 10):
        for size, own in requests.items():
            for name, request in own.items():
                times.setdefault((size, name), []).append(1000 * seconds(partial(request, n)))
    p95 = {key: quantiles(own[-REQUESTS:], n=20)[-1] for key, own in times.items()}
    for name in ("board", "session page", "saving a deal", "audit search", "price history"):
        yield Figure(f"{name}, p95", p95["large", name], "a tenth", p95["small", name], "ms", at_most=1.5)
        yield Figure(f"{name}, p95", p95["large", name], "a bare page", p95["large", "bare page"], "ms", at_most=8)
    yield Figure("latest price, p95", p95["large", "latest price"], "a bare view", p95["large", "bare view"], "ms", 2)
