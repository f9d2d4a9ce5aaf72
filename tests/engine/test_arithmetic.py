from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indices.engine.arithmetic import between, mean, to_tick, weighted_mean


@pytest.mark.parametrize(
    ("figure", "tick", "rounded"),
    [
        ("480.004999", "0.01", "480.00"),
        ("480.005", "0.01", "480.01"),
        ("-0.005", "0.01", "-0.01"),
        ("-0.004", "0.01", "0.00"),
        ("3124.99", "10", "3120"),
        ("3125", "10", "3130"),
        ("52.125", "0.25", "52.25"),
    ],
)
def test_a_half_rounds_away_from_zero(figure, tick, rounded):
    assert str(to_tick(Fraction(figure), Decimal(tick))) == rounded


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.fractions(), st.fractions(min_value=1)), min_size=3, max_size=6))
def test_the_integer_shortcuts_equal_plain_fractions(pairs):
    figures = [figure for figure, _ in pairs]
    assert mean(figures) == sum(figures) / len(figures)
    assert weighted_mean(pairs) == sum(f * w for f, w in pairs) / sum(w for _, w in pairs)
    assert between(*figures[:3]) == (figures[0] <= figures[1] <= figures[2])
