from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest

from pricing_desk.common.refusals import Forbidden, NeedsConfirmation, Refused
from pricing_desk.ledger.models import Entry
from reviews.freezing import run_session
from submissions.imports import deals
from submissions.imports.actions import check_file, import_contribution, new_import
from submissions.models import DataPoint, Document
from submissions.models.points import REPORTED
from tests.cast import START
from tests.desk import HRC
from tests.imports.sheets import HEADER, ROWS, ready, sheet, take


@pytest.fixture(autouse=True)
def _ready(desk):
    ready(desk)


def nothing_stored():
    return not DataPoint.objects.exists() and not Document.objects.exists()


def test_a_sheet_becomes_points_that_price_the_session_and_verify(desk):
    file = sheet(*ROWS)
    assert take(desk.reporter, file).new == 4
    assert run_session(desk.session()).calculation.result.quote.value == Decimal("486.50")
    document = Document.objects.get()
    assert document.sha256 == file.sha256()
    assert list(document.points.order_by("id").values_list("row", flat=True)) == [2, 3, 4, 5]
    assert [each.history_user for each in DataPoint.history.all()] == [desk.reporter] * 4
    assert desk.problems() == []


def test_an_imported_point_equals_one_entered_by_hand(desk):
    header = f"{HEADER},price_unit,heard,credit_days,grade,deal_ref,notes"
    take(
        desk.reporter,
        sheet('2025-06-11 09:00:01.25,source a,buy,deal,24.10,2kt,$/cwt,yes,30,Q235,R\\1,"a\tb\n钢"', header=header),
    )
    imported = DataPoint.objects.get()
    received_at = datetime(2025, 6, 11, 1, 0, 1, 250_000, UTC)
    typed = desk.enter(
        "24.1",
        received_at=received_at,
        channel="email",
        volume=Decimal(2000),
        volume_unit="tonne",
        price_unit="USD/cwt",
        heard=True,
        credit_days=30,
        attributes={"grade": "Q235"},
        deal_ref="R\\1",
        notes="a\tb\n钢",
    )
    assert [getattr(imported, name) for name in REPORTED] == [getattr(typed, name) for name in REPORTED]
    assert DataPoint.objects.filter(received_at=received_at, entered_at=START).count() == 2
    assert desk.problems() == []


def test_several_batches_and_prices_verify(desk, monkeypatch):
    monkeypatch.setattr("pricing_desk.ledger.bulk.BATCH", 3)
    desk.price("MB-STE-0147")
    rows = [f"{row},{code}" for row in ROWS for code in (HRC, "mb-ste-0147")]
    take(desk.reporter, sheet(*rows, header=f"{HEADER},code"), code="")
    assert [entry.details["count"] for entry in Entry.objects.filter(action="point.imported").order_by("id")] == [
        3,
        1,
    ] * 2
    assert desk.problems() == []


def test_the_same_rows_add_nothing_whoever_sends_them_and_however_they_are_written(desk):
    take(desk.reporter, sheet(*ROWS[:3]))
    assert take(desk.reporter, sheet(*ROWS[:3])).new == 0
    assert Document.objects.count() == 1
    overlapping = sheet("2025-06-11T01:10:00Z,SOURCE C,Seller,Deal,$490.00,3kt", ROWS[3])
    report = take(desk.reviewer, overlapping)
    assert (report.new, report.known, DataPoint.objects.count()) == (1, 1, 4)


def test_two_rows_alike_are_two_points_and_are_matched_one_for_one(desk):
    assert take(desk.reporter, sheet(ROWS[0], ROWS[0])).new == 2
    assert take(desk.reporter, sheet(ROWS[0], ROWS[0], ROWS[0])).new == 1


def test_an_import_that_finishes_while_another_is_read_is_not_repeated(desk, monkeypatch):
    read = deals.DealImport.read

    def overtaken(self, file):
        read(self, file)
        monkeypatch.undo()
        take(desk.reviewer, sheet(*ROWS[:3]))

    monkeypatch.setattr(deals.DealImport, "read", overtaken)
    assert take(desk.reporter, sheet(*ROWS)).new == 1
    assert DataPoint.objects.count() == 4


def test_every_problem_is_named_and_nothing_is_stored(desk):
    rows = [
        ROWS[0],
        "2025-06-11 09:00,Stranger,buy,bid,480,",
        "2025-06-12 09:00,Source A,buy,bid,480,",
        "2025-06-11 09:00,Source A,,bid,480,",
        "2025-06-11,Source A,buy,bid,480,",
        "2025-06-11 09:00,Source A,buy,bid,48O,",
    ]
    with pytest.raises(Refused) as refusal:
        take(desk.reporter, sheet(*rows))
    found = [(problem.row, problem.column) for problem in refusal.value.problems]
    assert found == [(3, "source"), (4, "received_at"), (5, "side"), (6, "received_at"), (7, "price")]
    assert nothing_stored()


def test_a_failure_half_way_stores_nothing(desk, monkeypatch):
    def fail(ids):
        raise ConnectionError

    monkeypatch.setattr(deals, "mark_stale", fail)
    with pytest.raises(ConnectionError):
        take(desk.reporter, sheet(*ROWS))
    assert nothing_stored()
    assert desk.problems() == []


def test_a_role_gives_the_side_and_a_blank_source_is_anonymous(desk):
    desk.source("Mill", "producer")
    take(desk.reporter, sheet("2025-06-11 09:00,Mill,,offer,490,", "2025-06-11 09:00,,buy,bid,480,"))
    assert list(DataPoint.objects.order_by("id").values_list("submitter__name", "side")) == [
        ("Mill", "sell"),
        (None, "buy"),
    ]


def test_a_date_alone_will_do_on_a_day_without_a_deadline(desk):
    take(desk.reporter, sheet("2025-06-07,Source A,buy,bid,480,"))  # a Saturday
    assert DataPoint.objects.get().received_at == datetime(2025, 6, 7, 4, tzinfo=UTC)


def test_late_rows_need_a_reason(desk):
    desk.at(desk.session().deadline + timedelta(seconds=1))
    with pytest.raises(Refused, match="deadline has passed for row 2"):
        take(desk.reporter, sheet(ROWS[0]))
    take(desk.reporter, sheet(ROWS[0]), note="The mail was held up.")
    point = DataPoint.objects.get()
    assert (point.entered_late, point.notes) == (True, "The mail was held up.")
    assert take(desk.reporter, sheet(ROWS[0])).new == 0


def test_far_prices_need_confirming_at_the_same_boundary_as_entry(desk):
    desk.publish((500, 500, 500, 500))
    desk.at("2025-06-12T02:00")
    prices = ("525", "475", "500", "525.01", "474.99")
    file = sheet(*(f"2025-06-12 09:00,Source A,buy,bid,{price}," for price in prices))
    with pytest.raises(NeedsConfirmation, match=r"price: row 5 \(525.01\), row 6 \(474.99\)\."):
        take(desk.reporter, file)
    assert take(desk.reporter, file, confirmed=True).new == 5


def test_an_import_voids_the_signatures_of_its_session(desk):
    session = desk.sign(desk.collect((480, 482, 484, 486)), desk.reporter)
    signed = session.stage
    take(desk.reporter, sheet(ROWS[2]), note="Found in the inbox.")
    desk.tick()
    session.refresh_from_db()
    assert session.stage != signed


def test_a_check_flags_likely_duplicates_and_stores_nothing(desk):
    desk.enter(480, volume=Decimal(2000))
    again, other_side = ROWS[1].replace("09:05", "09:30"), ROWS[1].replace("buy", "sell")
    file = sheet(*ROWS, again, other_side)
    assert check_file(new_import(desk.reporter, "deals", file, code=HRC), file).duplicates == 2
    assert DataPoint.objects.count() == 1


def test_only_a_reporter_of_the_market_may_import(desk):
    with pytest.raises(Forbidden):
        take(desk.compliance, sheet(*ROWS))
    with pytest.raises(Refused, match="no price with the code"):
        take(desk.person("elsewhere", "reporter", [desk.markets["us-steel"]]), sheet(*ROWS))
    assert nothing_stored()


def contribute(desk, file, **how):
    return import_contribution(desk.contributor, desk.source("Source A"), [desk.price()], file, **how)


def test_a_contribution_is_stamped_by_the_server_and_is_the_submitters_own(desk):
    file = sheet("2020-01-01 09:00,buy,bid,480", header="received_at,side,kind,price")
    point = contribute(desk, file).points.get()
    assert (point.received_at, point.channel, point.submitter.name) == (START, "direct", "Source A")
    desk.at(timedelta(days=1))
    again = contribute(desk, file)
    assert (again.known, again.points.count()) == (1, 0)
    assert desk.problems() == []


def test_a_contributor_may_repeat_an_undated_quote_in_a_later_session(desk):
    file = sheet("buy,bid,480", header="side,kind,price")
    assert [contribute(desk, file).points.count() for _ in range(2)] == [1, 0]
    desk.at(timedelta(days=1))
    assert contribute(desk, file).points.count() == 1


def test_a_contribution_learns_nothing_of_other_sources_or_prices(desk):
    desk.price("MB-STE-0147")

    def refusal(source, code):
        with pytest.raises(Refused) as refused:
            contribute(desk, sheet(f"{source},buy,bid,480,{code}", header="source,side,kind,price,code"))
        return str(refused.value)

    assert refusal("Source B", HRC) == refusal("Nobody", HRC).replace("Nobody", "Source B")
    assert refusal("", "MB-STE-0147") == refusal("", "NO-SUCH").replace("NO-SUCH", "MB-STE-0147")
    assert nothing_stored()
