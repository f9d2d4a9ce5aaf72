from dataclasses import replace
from datetime import timedelta

import pytest

from indices.engine import RuleError, calculate
from tests.engine.builders import ASSESSED, DEADLINE, HRC, LADDER, OPENS, REBAR, buy, deal, rules, run, session

INSTANT = timedelta(microseconds=1)


def outcome(price, point):
    return run(price, point).points[0]


def refused(price, point):
    """The fate that stopped it at screening, if one did."""
    found = outcome(price, point)
    return None if found.eligible else found.fate


@pytest.mark.parametrize(
    ("received", "inside"), [(OPENS, False), (OPENS + INSTANT, True), (DEADLINE, True), (DEADLINE + INSTANT, False)]
)
def test_the_window_excludes_its_opening_and_includes_its_deadline(received, inside):
    assert refused(HRC, buy(480, received_at=received)) == (None if inside else "outside_window")


@pytest.mark.parametrize(
    ("code", "volume", "kind", "inside"),
    [
        (REBAR, "99.999", "transaction", False),
        (REBAR, "100", "transaction", True),
        (REBAR, "5000", "transaction", True),
        (REBAR, "5000.001", "transaction", False),
        (REBAR, "5000.001", "bid", False),
        (REBAR, "99", "offer", False),
        (REBAR, "50000", "aggregate", True),
        (REBAR, "99", "aggregate", False),
        (LADDER, "149.999", "transaction", True),
        (LADDER, "150", "transaction", False),
    ],
)
def test_volume_limits(code, volume, kind, inside):
    assert refused(code, buy(480, volume, kind)) == (None if inside else "off_spec")


def test_a_volume_is_screened_in_the_prices_own_unit():
    assert refused(ASSESSED, deal(52, "45.359237", volume_unit="tonne")) is None
    assert refused(ASSESSED, deal(52, "45.359236", volume_unit="tonne")) == "off_spec"


@pytest.mark.parametrize(
    ("width", "inside"),
    [("1249.9", False), ("1250", True), ("1800", True), ("1800.1", False), ("", True), ("wide", False)],
)
def test_a_range_includes_its_ends(width, inside):
    assert refused(HRC, buy(480, attributes={"width_mm": width})) == (None if inside else "off_spec")


@pytest.mark.parametrize(
    ("code", "standing", "eligible"),
    [
        (HRC, "probation", False),
        (LADDER, "probation", False),
        (ASSESSED, "probation", True),
        ("MS-P-HRC", "probation", True),
        (ASSESSED, "anonymous", False),
        (ASSESSED, "excluded", False),
    ],
)
def test_a_sources_standing(code, standing, eligible):
    assert refused(code, buy(480, standing=standing)) == (None if eligible else "source_ineligible")


def test_the_first_fate_that_applies_wins():
    point = buy(480, 1, received_at=OPENS, standing="excluded", discarded=True, attributes={"grade": "X"})
    mends = {"received_at": DEADLINE, "standing": "approved", "discarded": False, "volume": None, "attributes": {}}
    met = []
    for name, mended in mends.items():
        met.append(refused(HRC, point))
        point = replace(point, **{name: mended})
    assert met == ["outside_window", "source_ineligible", "discarded", "off_spec", "not_normalisable"]
    assert refused(HRC, point) is None


@pytest.mark.parametrize(
    ("point", "kind", "weight"),
    [
        (buy(480, 3000), "transaction", 3000),
        (buy(480), "transaction", 1000),
        (buy(480, 3000, "aggregate"), "transaction", 3000),
        (buy(480, 3000, "bid"), "bid", 1000),
        (buy(480, 3000, heard=True), "indication", 1000),
    ],
)
def test_only_a_first_hand_deal_weighs_its_volume(point, kind, weight):
    eligible = outcome(HRC, point).eligible
    assert (eligible.kind, eligible.weight) == (kind, weight)


def test_only_the_ladder_readmits_off_spec_data():
    assert refused(LADDER, deal(3100, 200, readmitted=True)) is None
    assert refused(REBAR, buy(480, 6000, readmitted=True)) == "off_spec"


def test_the_decisions_are_settings():
    assert refused(rules(HRC, probation_eligible=True), buy(480, standing="probation")) is None
    assert refused(rules(REBAR, aggregate_has_max_volume=True), buy(480, 6000, "aggregate")) == "off_spec"
    assert outcome(rules(HRC, heard_as_indication=False), buy(480, 3000, heard=True)).eligible.weight == 3000


def test_inputs_that_no_rule_covers_are_refused():
    inputs = session(HRC, buy(480))
    with pytest.raises(RuleError, match="same id"):
        calculate(replace(inputs, points=inputs.points * 2))
    with pytest.raises(RuleError, match="needs a side"):
        run(HRC, deal(480))
    with pytest.raises(RuleError, match="not calculated from data points"):
        run("MS-LONG")
