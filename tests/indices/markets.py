from indices.actions.spreads import decide, propose_spreads
from indices.engine import Spread

REBAR = "MS-SH-REBAR"


def trade_brands(desk, days=4):
    """Publishes a rising market in which Brand A trades 30 over the base and 12 mm bar 80 over."""
    for n in range(days):
        desk.at(max(desk.session(REBAR).opens, desk.session(REBAR).deadline.replace(hour=3)))
        level = 3100 + 25 * n
        for noise in (-2, 2):
            desk.enter(level + 30 + noise, REBAR, "Source K", attributes={"brand": "Brand A"})
            desk.enter(level + 80 + noise, REBAR, "Source L", attributes={"diameter_mm": "12"})
        desk.publish([level + noise for noise in (-8, -4, 0, 4, 8)], REBAR)


def approved(desk, attribute, value, amount):
    terms = {"basis": "survey", "note": "A survey of traders", "effective_from": desk.price(REBAR).today}
    observed = terms["effective_from"].replace(month=1)
    spreads = [Spread(attribute, value, amount)]
    table = propose_spreads(
        desk.senior, desk.price(REBAR), attribute=attribute, spreads=spreads, observed_since=observed, **terms
    )
    return decide(desk.editor, table, approve=True, committee_review="Agreed")
