"""Calculations as engine version 1 stored them. Never regenerate these files: desks hold others like them."""

import json
from pathlib import Path

import pytest

from indices.engine import ENGINE_VERSION, RuleError, replay
from indices.engine.methodology import DERIVED, REPORTED
from indices.engine.stored import load_result


def stored(method):
    return json.loads((Path(__file__).parent / "golden" / f"{method}.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("method", [*REPORTED, *DERIVED])
def test_a_stored_calculation_of_each_method_replays(method):
    calculation = stored(method)
    assert calculation["inputs"]["methodology"]["method"] == method
    assert replay(calculation["inputs"], calculation["engine_version"]) == load_result(calculation["result"])


def test_a_later_engines_calculation_asks_for_an_upgrade():
    with pytest.raises(RuleError, match="upgrade"):
        replay(stored("ladder")["inputs"], ENGINE_VERSION + 1)
