from datetime import timedelta
from decimal import Decimal

import pytest

from reviews.actions.points import withdraw_point
from submissions.actions.evidence import record_evidence
from submissions.marks import marks_for
from tests.submissions.helpers import upload

SELLER = {"source": "Source B", "side": "sell"}
LOT = {"volume": Decimal(5000)}
SAME, LIKELY, TWICE = "Corroborated", "Likely corroborated", "Likely duplicate"
CASES = {
    "one source twice": ([LOT, LOT], ["", TWICE]),
    "one reference twice": ([{"deal_ref": "A1"}, {"deal_ref": "a1 ", "price": 481}], ["", TWICE]),
    "two references are two deals": ([LOT | {"deal_ref": "A1"}, LOT | {"deal_ref": "A2"}], ["", ""]),
    "two counterparties are two deals": ([LOT | {"counterparty": "X"}, LOT | {"counterparty": "Y"}], ["", ""]),
    "another volume": ([LOT, {"volume": Decimal(5001)}], ["", ""]),
    "a bid and then a deal": ([{"kind": "bid"}, {}], ["", ""]),
    "two buyers": ([LOT, LOT | {"source": "Source B"}], ["", ""]),
    "hearsay of a known deal": ([LOT | {"source": "Source B", "heard": True}, LOT], [TWICE, ""]),
    "units spelt out": ([LOT, {"volume": 5_000_000, "volume_unit": "kg", "price_unit": "USD/tonne"}], ["", TWICE]),
    "anonymous": ([LOT | {"source": ""}, LOT | {"source": ""}], ["", ""]),
    "a shared reference": ([LOT | {"deal_ref": "C7"}, SELLER | {"deal_ref": "c7"}], [SAME, SAME]),
    "one names the other": ([LOT, SELLER | LOT | {"counterparty": "source a"}], [SAME, SAME]),
    "figures alone": ([LOT, SELLER | LOT], [LIKELY, LIKELY]),
    "a price alone": ([{}, SELLER], ["", ""]),
    "figures, on other terms": ([LOT, SELLER | LOT | {"credit_days": 30}], ["", ""]),
    "a third party is named": ([LOT | {"counterparty": "Source C"}, SELLER | LOT], ["", ""]),
    "hearsay corroborates nothing": ([LOT, SELLER | LOT | {"heard": True}], ["", ""]),
    "a trader's own two sides": ([LOT, LOT | {"side": "sell"}], ["", ""]),
    "one seller confirms one buyer": ([LOT, LOT | {"source": "Source C"}, SELLER | LOT], [LIKELY, "", LIKELY]),
    "a mismatch by reference": (
        [LOT | {"deal_ref": "C7"}, SELLER | {"deal_ref": "C7", "price": "480.01", "volume": 4000, "credit_days": 30}],
        ["Mismatch: price, volume, credit"] * 2,
    ),
    "a mismatch by name": (
        [
            {"counterparty": "Source B", "attributes": {"port": "Tianjin"}},
            SELLER | {"counterparty": "Source A", "attributes": {"port": "Shanghai"}},
        ],
        ["Mismatch: port"] * 2,
    ),
    "a rounded conversion": (
        [{"deal_ref": "C7"}, SELLER | {"deal_ref": "C7", "price": "435.45", "price_unit": "USD/short ton"}],
        [SAME, SAME],
    ),
}


def marks(desk):
    points = list(desk.session().points().with_sources().order_by("pk"))
    found = marks_for(points)
    return ["; ".join(mark.text for mark in found[point.pk]) for point in points]


@pytest.mark.parametrize("case", CASES)
def test_duplicates_and_counterparts(desk, case):
    reports, expected = CASES[case]
    for report in reports:
        desk.enter(**{"price": 480, **report})
    assert marks(desk) == expected


def test_a_group_is_one_source_and_cannot_corroborate_itself(desk):
    for name in ("North", "South", "Trading"):
        desk.source(name, group="Mills")
    desk.enter(480, source="North", side="sell", **LOT)
    desk.enter(480, source="South", side="sell", **LOT)
    desk.enter(480, source="Trading", **LOT)
    assert marks(desk) == ["Both parties in one group", TWICE, "Both parties in one group"]


def test_withdrawing_one_of_two_clears_the_mark(desk):
    first = desk.enter(480)
    desk.enter(480)
    withdraw_point(desk.reporter, first, "Typed twice.")
    assert marks(desk) == ["", ""]


def test_the_latest_step_of_evidence_is_shown(desk):
    point, shown = desk.enter(480), []
    for step in ("requested", "refused", "attached"):
        record_evidence(desk.reporter, point, step=step, note="The contract.", file=upload())
        shown += marks(desk)
    assert shown == ["Evidence asked for", "Evidence refused", "Evidence attached"]


def test_marks_take_two_queries_however_many_points(desk, django_assert_num_queries):
    for n in range(8):
        point = desk.enter(480, source=f"Source {n}", side=("buy", "sell")[n % 2], price_unit="USD/tonne", **LOT)
        record_evidence(desk.reporter, point, step="requested", note="The contract.")
    desk.at(timedelta(minutes=1))
    points = list(desk.session().points().with_sources())
    with django_assert_num_queries(2):
        marks_for(points)
