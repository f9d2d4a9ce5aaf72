"""A point's terms, in words."""

from indices.engine import Methodology
from pricing_desk.common.templatetags.desk import figure, words
from submissions.models import DataPoint


def terms_of(point: DataPoint, methodology: Methodology) -> dict[str, str]:
    """What its source stated, under the names by which a mismatch is reported. A point's past state will do too."""
    terms = {
        "kind": "Heard " * point.heard + "Firm " * point.firm + point.kind,
        "side": point.side.capitalize(),
        "price": f"{figure(point.price)} {point.price_unit or methodology.price_unit}",
        "volume": point.volume and f"{figure(point.volume)} {point.volume_unit or methodology.volume_unit}",
        "credit": point.credit_days and f"{point.credit_days} days",
        "VAT": point.vat,
        "weight basis": point.weight_basis,
        "weight deviation": point.weight_deviation_pct and f"{figure(point.weight_deviation_pct)}%",
        **{words(name): value for name, value in point.attributes.items()},
        "reference": point.deal_ref,
        "counterparty": point.counterparty,
        "related parties": point.related_party and "Yes",
        "side terms": point.side_terms,
        "notes": point.notes,
    }
    terms["kind"] = terms["kind"].capitalize()
    return {name: str(value) for name, value in terms.items() if value}
