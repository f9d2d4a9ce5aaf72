from datetime import date, timedelta
from decimal import Decimal

import pytest

from indices.actions.catalogue import load_catalogue, retire, revise_methodology, switch_on, switch_on_many
from indices.catalogue import shipped
from indices.models import Instrument
from indices.staleness import mark_live_stale
from pricing_desk.common.refusals import Refused
from tests.desk import HRC
from tests.engine.builders import rules
from tests.indices.forms import as_posted


def listed(client, **query):
    return [row[0].code for row in client.get("/catalogue/", query).context["rows"]]


def test_the_whole_catalogue_can_be_searched_and_every_method_has_a_page(desk):
    load_catalogue(desk.system)
    switch_on(desk.editor, desk.price("MX-TURN"))
    client = desk.client(desk.reporter)
    assert listed(client)[0] == "MX-TURN"
    assert listed(client, q="rebar anti dollars") == ["MS-SH-REBAR-E-USD"]
    assert len(listed(client, market="mexico-scrap", method="assessment", state="off")) == 4
    assert listed(client, method="nonsense") == []
    for listing in {each.methodology.method: each for each in shipped().values()}.values():
        page = client.get(f"/catalogue/{listing.code}/").context
        assert len(page["coming"]) == 5 and page["methodology"] == listing.methodology


def test_loading_the_catalogue_again_keeps_the_desks_edits(desk):
    revise_methodology(desk.editor, desk.price(live=False), rules(HRC, band_pct=Decimal(5)), "Wider")
    assert (load_catalogue(desk.system), load_catalogue(desk.system)) == (200, 0)
    assert desk.price().methodology.band_pct == 5


def test_a_prices_page_shows_its_assumptions_history_and_provisional_average(desk):
    published = desk.publish()
    text = desk.client(desk.reporter).get(f"/catalogue/{HRC}/").text
    assert all(each in text for each in rules(HRC).assumptions)
    assert f'href="/published/{published.pk}/"' in text and "Provisional" in text and str(published.quote) in text
    outsider = desk.client(desk.person("outsider", "reporter", markets=[]))
    assert f"/published/{published.pk}/" not in outsider.get(f"/catalogue/{HRC}/").text
    for _ in ("Thursday", "Friday"):
        desk.publish()
    desk.at("2025-06-16T00:00")
    weeks = desk.client(desk.reporter).get(f"/catalogue/{HRC}/averages/?period=week").context["averages"]
    assert [(average.quote.value, provisional) for average, provisional in weeks] == [(published.value, False)]


def test_inputs_and_dependents_are_linked(desk):
    desk.price("MX-HMS1-USD")
    client = desk.client(desk.reporter)
    assert 'href="/catalogue/MX-HMS1/"' in client.get("/catalogue/MX-HMS1-USD/").text
    assert 'href="/catalogue/MX-HMS1-USD/"' in client.get("/catalogue/MX-HMS1/").text


def test_a_clone_for_another_region_runs_without_code(desk):
    like, client = desk.price("MX-HMS1", live=False), desk.client(desk.editor)
    own = {"code": "mx-hms1-north", "name": "<b>North</b>", "market": like.market_id}
    sent = as_posted(like.methodology, location="Monterrey") | own
    assert client.post("/catalogue/add/?like=MX-HMS1", sent).url == "/catalogue/MX-HMS1-NORTH/"
    assert "already a price" in client.post("/catalogue/add/?like=MX-HMS1", sent).text
    assert "&lt;b&gt;North" in client.get("/catalogue/MX-HMS1-NORTH/").text
    client.post("/catalogue/switch-on/", {"instruments": ["MX-HMS1-NORTH"]})
    desk.tick()
    assert str(desk.publish((6800, 6900, 7000), "MX-HMS1-NORTH").quote) == "6800–7000"
    assert desk.problems() == []


def test_a_version_shows_what_changed_and_a_stale_form_is_refused(desk):
    price, client = desk.price(live=False), desk.client(desk.editor)
    url, own = f"/catalogue/{HRC}/change/", {"name": price.name, "reason": "A wider band", "based_on": 1}
    assert "Nothing differs" in client.post(url, as_posted(price.methodology) | own).text
    page = client.post(url, as_posted(price.methodology, band_pct=5) | own, follow=True)
    assert "Outlier band (%): was “4”, now “5”" in page.text
    assert "has since saved version 2" in client.post(url, as_posted(price.methodology, band_pct=6) | own).text


def test_a_live_price_changes_and_ceases_only_by_consultation(desk):
    with pytest.raises(Refused, match="consultation"):
        revise_methodology(desk.editor, desk.price(), rules(HRC, band_pct=Decimal(5)), "Wider")
    with pytest.raises(Refused, match="consultation"):
        retire(desk.editor, desk.price(), "Illiquid")


def test_a_cycle_is_refused_when_it_is_defined(desk):
    desk.price("MS-CHINA", live=False)
    own = {"name": "Long", "reason": "Loop", "based_on": 1}
    page = desk.client(desk.editor).post(
        "/catalogue/MS-LONG/change/", as_posted(rules("MS-LONG"), inputs="MS-CHINA") | own
    )
    assert "MS-LONG → MS-CHINA → MS-LONG" in page.context["form"].errors["inputs"][0]


def test_many_are_switched_on_inputs_first_with_an_outcome_for_each(desk):
    long, dollars, pesos = (desk.price(code, live=False) for code in ("MS-LONG", "MX-HMS1-USD", "MX-HMS1"))
    outcomes = switch_on_many(desk.editor, [long, dollars, pesos])
    assert "inputs first" in outcomes.pop("MS-LONG") and outcomes == {"MX-HMS1": "", "MX-HMS1-USD": ""}
    assert set(switch_on_many(desk.editor, [long], with_inputs=True).values()) == {""}
    assert Instrument.objects.live().count() == 6


def test_a_derived_price_starts_no_sooner_than_its_input(desk):
    dollars, later = desk.price("MX-HMS1-USD", live=False), date(2025, 7, 1)
    with pytest.raises(Refused, match="has passed"):
        switch_on(desk.editor, desk.price("MX-HMS1"), later - timedelta(days=60))
    switch_on(desk.editor, desk.price("MX-HMS1"), later)
    assert switch_on(desk.editor, dollars).live_since == later


def test_a_price_switched_on_after_its_deadline_never_owes_that_session(desk):
    desk.at("2025-06-11T09:00")  # after the index's deadline, and before its dollar price is due
    dollars = desk.price("MS-SH-REBAR-USD")
    desk.at("2025-06-12T01:00")
    mark_live_stale()
    desk.tick()
    assert {desk.session("MS-SH-REBAR").date, desk.session(dollars.code).date} == {date(2025, 6, 12)}


def test_a_retired_price_and_those_made_from_it_never_start(desk):
    dollars = desk.price("MX-HMS1-USD", live=False)
    page = desk.client(desk.editor).post("/catalogue/MX-HMS1/retire/", {"reason": "No trade"}, follow=True)
    assert page.context["instrument"].state == "retired"
    assert all("retired" in why for why in switch_on_many(desk.editor, [dollars], with_inputs=True).values())


def test_switching_on_names_every_input_that_would_start_too(desk):
    desk.price("MS-REBAR"), desk.price("MS-CHINA", live=False)
    page = desk.client(desk.editor).get("/catalogue/switch-on/?instruments=MS-CHINA").text
    assert "MS-LONG" in page and "MS-WIREROD" in page and "MS-REBAR" not in page
