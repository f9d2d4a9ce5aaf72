"""No list asks the database more as its rows grow."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from django.urls import reverse

from compliance.governance import complaints, consulting, declarations, seats
from compliance.governance.timetable import earliest_close
from compliance.surveillance.cases import raise_concern
from indices.actions.catalogue import create_instrument, switch_on
from indices.actions.rates import enter_rate
from indices.actions.spreads import propose_interest_rate
from indices.feed.endpoints import add_endpoint
from pricing_desk import clock
from tests.compliance.tools import grant
from tests.imports.sheets import sheet, take
from tests.queries import queries
from tests.routes.test_table import readers_of, routes

# Not lists: a redirect, files, and the schema.
SKIPPED = ("home", "price_download", "audit_export", "import_template", "api_schema", "api_docs")
# These work out each price's averages from its own quotations.
SKIPPED += ("api_averages",)


def grow(desk, n):
    """One more of everything."""
    model, code = desk.price(live=False), f"COPY-{n}"
    terms = {"name": code, "market": model.market, "methodology": model.methodology}
    instrument = switch_on(desk.system, create_instrument(desk.system, code=code, **terms))
    desk.tick()
    reporter, reader = desk.person(f"reporter{n}", "reporter"), desk.person(f"reader{n}", "subscriber")
    add_endpoint(reader, desk.subscribe(code, person=reader), address=f"firm{n}@example.com")
    desk.source(f"Company {n}", group=f"Group {n}", status="probation")
    price = desk.correct(desk.publish(code=code), 481)
    complaints.raise_query(reader, price, text="It looks low.")
    dates = {"closes_on": earliest_close(instrument), "effective_on": clock.today() + timedelta(90)}
    narrower = replace(model.methodology, band_pct=Decimal(3))
    proposal = consulting.propose(
        desk.editor, instrument, methodology=narrower, outline="3%.", rationale="So.", **dates
    )
    consulting.announce(desk.editor, proposal)
    seats.give_seat(desk.administrator, holder=reporter, kind="committee")
    declarations.declare_interests(reporter)
    raise_concern(reporter, market=model.market, title="Pressure", summary="A call.")
    grant(desk, price.date, code)
    enter_rate(reporter, pair="USDCNH", date=clock.today() - timedelta(20 + 2 * n), value=Decimal(7))
    propose_interest_rate(desk.senior, instrument, percent=Decimal(5), effective_from=clock.today(), note="A bank.")
    take(reporter, sheet(f"{clock.now().isoformat()},Source A,buy,bid,480,"), code=code)
    desk.tick()


def counts(desk):
    found = {}
    for role in ("editor", "compliance"):
        client = desk.client(getattr(desk, role))
        for route in routes():
            own = not route.callback.__module__.startswith("allauth") and route.name not in SKIPPED
            listed = own and not route.pattern.regex.groups and role in readers_of(route.name)
            if listed and client.get(url := reverse(route.name)).status_code == 200:
                found[role, route.name] = queries(client, url)
    return found


def test_every_list_asks_the_same_of_twice_the_rows(desk):
    measured = []
    desk.at("2025-06-13T02:00")  # a Friday, so that a week has closed before the first count
    for first in (0, 2):
        grow(desk, first), grow(desk, first + 1)
        measured.append(counts(desk))
    assert len(measured[0]) > 80
    assert {
        page: (before, measured[1][page]) for page, before in measured[0].items() if measured[1][page] > before
    } == {}
