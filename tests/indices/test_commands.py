import json
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import CommandError

from indices.actions.rates import enter_rate
from tests.compliance.tools import run
from tests.feed.tools import give_history

LADDER, DOLLARS = "MS-SH-REBAR", "MS-SH-REBAR-USD"


@pytest.fixture(autouse=True)
def stored(desk):
    desk.price(DOLLARS, live=False)
    give_history(desk, LADDER, level=3000)
    enter_rate(desk.reporter, pair="USDCNH", date=date(2025, 6, 4), value=Decimal(8))


@pytest.mark.parametrize(
    "arguments,key,first",
    [
        (("prices", LADDER), "value", "3002"),
        (("rates", "USDCNH"), "value", "8"),
        (("averages", LADDER, "--period", "week"), "value", "3004.00"),
        (("derive", DOLLARS, "--date", "2025-06-04"), "value", "375.50"),
        (("schedule", LADDER, "--from", "2025-05-31", "--to", "2025-06-04"), "date", "2025-06-03"),
    ],
)
def test_a_command_prints_for_people_and_for_programs(arguments, key, first):
    found = json.loads(run(*arguments, "--json"))
    assert (found[0] if isinstance(found, list) else found)[key] == first
    assert first in run(*arguments).replace(",", "")


@pytest.mark.parametrize(
    "arguments,words", [(("prices", "NO-SUCH"), "NO-SUCH"), (("derive", DOLLARS, "--date", "2025-06-10"), LADDER)]
)
def test_what_is_missing_is_named(arguments, words):
    with pytest.raises(CommandError, match=words):
        run(*arguments)
