"""The empty deal sheet that people download."""

from indices.engine import Methodology
from indices.engine.methodology import TERMS

COLUMNS = ("received_at", "code", "source", "side", "kind", "price", "price_unit", "volume", "volume_unit")
DETAILS = ("heard", "firm", "credit_days", "deal_ref", "counterparty", "notes")


def template_header(methodology: Methodology | None = None, *, contributor: bool = False) -> list[str]:
    """With a methodology it has that price's attributes too. A contributor gives neither a time nor a source."""
    own = []
    if methodology:
        own = [term for term in TERMS if term in methodology.base] + methodology.attributes
        own += ["weight_deviation_pct"] * ("weight_basis" in own)
    return [name for name in (*COLUMNS, *own, *DETAILS) if not (contributor and name in ("received_at", "source"))]
