from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from typing import get_args

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from indices.engine import ENGINE_VERSION, Spread, calculate, replay
from indices.engine.inputs import SIDES, Kind
from indices.engine.results import Fate
from indices.engine.stored import dump, load_result
from tests.engine.builders import ASSESSED, DEADLINE, HRC, LADDER, SCRAP, before, point, rules, session

quick = settings(max_examples=30, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
every_method = pytest.mark.parametrize("code", [HRC, SCRAP, LADDER, ASSESSED, "MS-P-HRC"])


def draw_session(code, random):
    least = rules(code).min_volume

    def points():
        return [
            point(
                random.choice(["transaction", *get_args(Kind)]),
                Decimal(random.randint(47_000, 52_000)) / 100,
                random.choice([None, least - 1, least, least * 3, least * 7]),
                side=random.choice(SIDES),
                source=random.choice("ABCDE"),
                received_at=DEADLINE - timedelta(hours=random.randint(-1, 25)),
                heard=random.random() < 0.1,
                firm=random.random() < 0.5,
                discarded=random.random() < 0.05,
                credit_days=random.choice([0, 0, 45]),
                attributes={"grade": random.choice(["", "", "", "X", "Y"])},
            )
            for _ in range(random.choice([0, 1, 2, 3, 5, 9, 16]))
        ]

    previous = before(code, *points(), value=random.choice([None, 500]))
    spreads = (Spread("grade", "X", percent=Decimal(1)),)
    return session(code, *points(), previous=previous, spreads=spreads, interest_rate_pct=Decimal(7))


@every_method
@quick
@given(random=st.randoms(use_true_random=True))
def test_row_order_changes_nothing(code, random):
    inputs = draw_session(code, random)
    shuffled = random.sample(inputs.points, len(inputs.points))
    one = calculate(inputs)
    other = calculate(replace(inputs, points=tuple(replace(p, id=n) for n, p in enumerate(shuffled))))
    assert (one.quote, one.flags, one.workings, one.rule) == (other.quote, other.flags, other.workings, other.rule)
    assert [one.points[p.id - 1].fate for p in shuffled] == [outcome.fate for outcome in other.points]


@every_method
@quick
@given(random=st.randoms(use_true_random=True))
def test_every_point_has_one_fate_and_a_reason(code, random):
    inputs = draw_session(code, random)
    outcomes = calculate(inputs).points
    assert [outcome.id for outcome in outcomes] == [point.id for point in inputs.points]
    for outcome in outcomes:
        assert outcome.why
        assert outcome.fate in (get_args(Fate)[5:] if outcome.eligible else get_args(Fate)[:5])


@every_method
@quick
@given(random=st.randoms(use_true_random=True))
def test_the_result_lies_between_the_surviving_entries(code, random):
    inputs = draw_session(code, random)
    result = calculate(inputs)
    survivors = [entry.point.price for entry in result.entries if not entry.outlier]
    if result.status == "carried" or result.rule == "tradeable":
        survivors.append(inputs.previous.quote.value)
    if result.quote is None:
        assert result.status == "needs_judgment"
        return
    half = inputs.methodology.tick / 2
    for end in result.quote.ends:
        assert min(survivors) <= end + half and end - half <= max(survivors)


@every_method
@settings(quick, max_examples=10)
@given(random=st.randoms(use_true_random=True))
def test_a_stored_calculation_replays_to_the_same_result(code, random):
    inputs = draw_session(code, random)
    assert replay(dump(inputs), ENGINE_VERSION) == load_result(dump(calculate(inputs)))
