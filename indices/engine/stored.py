"""The stored form of a calculation: plain JSON that replays with no database."""

from typing import Any

from pydantic import TypeAdapter

from indices.engine.derived import DerivedInputs, derive
from indices.engine.errors import RuleError
from indices.engine.inputs import Inputs
from indices.engine.methodology import DERIVED, Methodology
from indices.engine.results import Result
from indices.engine.session import calculate

# Raise this only when a rule must change for old inputs too, and keep the old rule reachable from `replay`.
ENGINE_VERSION = 1

_ADAPTERS: dict[type, TypeAdapter] = {}


def dump(value: Methodology | Inputs | DerivedInputs | Result) -> dict[str, Any]:
    return _adapter(type(value)).dump_python(value, mode="json")


def load_methodology(data: Any) -> Methodology:
    return _adapter(Methodology).validate_python(data)


def load_inputs(data: dict[str, Any]) -> Inputs | DerivedInputs:
    return _adapter(DerivedInputs if data["methodology"]["method"] in DERIVED else Inputs).validate_python(data)


def load_result(data: dict[str, Any]) -> Result:
    return _adapter(Result).validate_python(data)


def replay(inputs: dict[str, Any], engine_version: int) -> Result:
    """Calculate stored inputs again, by the rules of the engine version that first did."""
    if engine_version > ENGINE_VERSION:
        raise RuleError(f"it was calculated by engine version {engine_version}; upgrade Pricing Desk to replay it")
    loaded = load_inputs(inputs)
    return derive(loaded) if isinstance(loaded, DerivedInputs) else calculate(loaded)


def _adapter(kind: type) -> TypeAdapter:
    if kind not in _ADAPTERS:
        _ADAPTERS[kind] = TypeAdapter(kind)
    return _ADAPTERS[kind]
