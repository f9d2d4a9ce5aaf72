"""How long the audit search's page takes in a trail of 100,000 entries and of 1,000,000.

./desk test benchmarks/audit_trail.py -s
"""

from statistics import median
from time import perf_counter

from django.urls import reverse

from tests.compliance.trails import SEARCHES, lengthen
from tests.conftest import desk  # noqa: F401 (a fixture)
from tests.desk import HRC, Desk

CROSSED = {"price and busy person": {"price": HRC, "person": "reporter"}}


def test_search(desk: Desk) -> None:  # noqa: F811
    desk.publish()
    client = desk.client(desk.compliance)
    for length in (100_000, 1_000_000):
        lengthen(length, [desk.reporter, desk.senior, desk.system])
        for name, query in (SEARCHES | CROSSED).items():
            times = []
            for _ in range(9):
                start = perf_counter()
                assert client.get(reverse("audit"), query).context["entries"]
                times.append(perf_counter() - start)
            print(f"{length:>9,} {name:22} {1000 * median(times):5.0f} ms")
