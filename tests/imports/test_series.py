import json
from datetime import date
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from indices.feed.models import Event
from indices.models import ExchangeRate, Instrument, PublishedPrice, Stale
from pricing_desk.common.refusals import Forbidden, Refused
from submissions.models import DataPoint, Document, Submitter
from tests.desk import HRC
from tests.imports.sheets import HEADER, ROWS, ready, sheet, take


def prices(desk, *rows, header="date,price", code=HRC, by=None):
    return take(by or desk.editor, sheet(*rows, header=header), "prices", code=code)


def rates(desk, *rows, **how):
    take(desk.reporter, sheet(*rows, header="date,rate"), "rates", code="USDMXN", **how)
    return [(str(rate.date), str(rate.value)) for rate in ExchangeRate.objects.order_by("date")]


def test_a_history_is_stored_once_announced_and_verifies(desk):
    desk.price()
    assert prices(desk, "2025-06-10,480.125", "2025-06-09,479").new == 2
    assert prices(desk, "2025-06-09,479.00").new == 0
    stored = PublishedPrice.objects.order_by("id")
    assert [(str(price.quote), price.origin) for price in stored] == [("479.00", "imported"), ("480.125", "imported")]
    assert (Event.objects.count(), Document.objects.count()) == (2, 1)
    assert desk.problems() == []


def test_prices_made_from_a_history_hear_of_it(desk):
    desk.price("MS-LONG", live=False)
    Stale.objects.all().delete()
    prices(desk, "2025-06-10,3100", code="MS-REBAR")
    assert "MS-LONG" in Stale.objects.values_list("instrument__code", flat=True)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("2025-06-09,1,2,", "2025-06-09, which already has 479.00"),
        ("2025-06-11,1,2,", "only through its review"),
        ("2025-06-06,0,2,", "above zero"),
        ("2025-06-06,1,2,1.8", "not its midpoint"),
    ],
)
def test_one_wrong_row_refuses_the_file(desk, row, words):
    desk.price()
    prices(desk, "2025-06-09,479")
    with pytest.raises(Refused, match=f"row 3.*{words}"):
        prices(desk, "2025-06-05,6801,7000,6901", row, header="date,low,high,mid")
    assert PublishedPrice.objects.count() == 1


def test_a_history_is_of_the_past_and_for_seniors(desk):
    desk.price(live=False)
    with pytest.raises(Refused, match="not come yet"):
        prices(desk, "2025-06-12,480")
    with pytest.raises(Forbidden):
        prices(desk, "2025-06-10,480", by=desk.reporter)


def test_rates_are_added_and_never_changed(desk):
    assert rates(desk, "2025-06-09,19.05", "2025-06-10,N/E") == [("2025-06-09", "19.05")]
    with pytest.raises(Refused) as refusal:
        rates(desk, "2025-06-09,19.06", "2025-06-10,19", "2025-06-11,0")
    assert [problem.row for problem in refusal.value.problems] == [2, 4]
    assert ExchangeRate.objects.count() == 1
    assert desk.problems() == []


def test_determined_rates_move_to_the_next_banking_day(desk):
    # Holy Thursday and Good Friday follow the last.
    stored = rates(desk, "2025-04-16,3", "2025-04-11,1", "2025-04-14,N/E", "2025-04-15,2", determined=True)
    assert stored == [("2025-04-15", "1"), ("2025-04-16", "2"), ("2025-04-21", "3")]


@pytest.fixture
def run(tmp_path):
    def command(name, *lines, before=(), after=()):
        (tmp_path / "f.csv").write_text("\n".join(lines))
        output = StringIO()
        call_command(name, *before, str(tmp_path / "f.csv"), *after, stdout=output, stderr=StringIO())
        return json.loads(output.getvalue()) if "--json" in after else output.getvalue()

    return command


def test_create_adds_a_price_only_with_its_history(desk, run):
    with pytest.raises(CommandError, match="--create"):
        run("import_prices", "date,price", "2020-04-20,-36.98", before=["wti"])
    with pytest.raises(CommandError, match="row 2"):
        run("import_prices", "date,price", "2031-04-20,1", before=["wti"], after=["--create"])
    assert not Instrument.objects.exists()
    run("import_prices", "date,price", "2020-04-20,-36.98", before=["wti"], after=["--create"])
    assert Instrument.objects.get(code="WTI").prices.get().date == date(2020, 4, 20)


def test_new_sources_stand_or_fall_with_their_sheet(desk, run):
    desk.price()
    options = ["--user", desk.reporter.username, "--code", HRC, "--add-sources"]
    with pytest.raises(CommandError, match="row 3"):
        run("import_submissions", HEADER, ROWS[0], ROWS[1].replace("buy", "both"), after=options)
    assert "Would add 4 data points" in run("import_submissions", HEADER, *ROWS, after=[*options, "--dry-run"])
    assert not Submitter.objects.exists() and not DataPoint.objects.exists()
    assert run("import_submissions", HEADER, *ROWS, after=[*options, "--json"])["added"] == 4
    assert {submitter.status for submitter in Submitter.objects.all()} == {"probation"}


def test_calculate_borrows_the_previous_sheets_points_but_not_its_value(desk, run, tmp_path):
    ready(desk)
    (tmp_path / "before.csv").write_text("\n".join([HEADER, *ROWS]))
    options = ["--date", "2025-06-12", "--previous-sheet", str(tmp_path / "before.csv"), "--json"]
    assert run("calculate", HEADER, before=[HRC], after=options)["fallback_steps"] == [3, 4]
    (tmp_path / "before.csv").write_text(HEADER)
    assert run("calculate", HEADER, before=[HRC], after=options)["status"] == "needs_judgment"
    assert run("calculate", HEADER, before=[HRC], after=[*options, "--previous-value=480"])["value"] == "480.00"


def test_calculate_prints_for_people(desk, run):
    ready(desk)
    printed = run(
        "calculate", HEADER, *ROWS, ROWS[0].replace("Source A", ""), before=[HRC], after=["--date", "2025-06-11"]
    )
    assert printed.startswith("MB-STE-0144 for 2025-06-11: 486.50 USD/tonne (calculated)")
    assert "Row 6: its source is anonymous." in printed
