"""One figure, which the ladder suggests and a reporter sets."""

from collections.abc import Sequence
from dataclasses import replace

from indices.engine.inputs import Eligible, Inputs
from indices.engine.methods import ladder
from indices.engine.results import Finding


def find(points: Sequence[Eligible], inputs: Inputs) -> Finding:
    finding = ladder.find(points, inputs)
    return replace(finding, status="suggested") if finding.status == "calculated" else finding
