"""No source, sub-index, unpublished figure or DSA price reaches a subscriber."""

import html
import re
from datetime import timedelta
from decimal import Decimal
from urllib.parse import urljoin

import pytest
from django.urls import reverse

from indices.feed.endpoints import add_endpoint
from pricing_desk.common.refusals import NeedsConfirmation, Refused
from reviews.actions.corrections import open_correction
from reviews.actions.decisions import comment, decide, write_commentary
from reviews.actions.notices import write_notice
from reviews.actions.points import withdraw_point
from tests.desk import HRC
from tests.feed.tools import content, rows_in
from tests.routes.test_table import readers_of, routes

ASSESSED = "MB-STE-0184"
SOURCES = ("Zyxmarker Mill", "Zyxmarker Works", "Zyxmarker Trading", "Zyxmarker Steel")
DSA_PRICES, SUB_INDICES, UNPUBLISHED = ("487.13", "41.37"), ("481.11", "486.18"), "491.77"
PRIVATE = {"notes": "Zyxmarker note", "counterparty": "Zyxmarker Buyer", "deal_ref": "ZYXMARKER-1", "volume": 3137}


def crawl(client, addresses):
    """Every link, and every link of what it leads to."""
    seen = {}
    while addresses:
        if (address := addresses.pop()) in seen or address.startswith(("/static/", "/accounts/", "/api/v1/docs")):
            continue
        response = client.get(address, follow=True)
        if "spreadsheetml" in response["Content-Type"]:
            seen[address] = str(rows_in(response))
        else:
            seen[address] = content(response).decode() if response.status_code == 200 else response.text
        links = re.findall(r'href="([^"#]+)', seen[address])
        addresses += [urljoin(address, html.unescape(link)) for link in links if "//" not in link]
    # A chart's coordinates and a form's token could match a marker by chance.
    return {address: re.sub(r' (points|c[xy]|[xy][12]?)="[^"]*"', "", text) for address, text in seen.items()}


def test_a_subscriber_finds_no_marker_anywhere(desk, receiver, mailoutbox):
    firm = desk.subscribe(HRC, ASSESSED)
    for address in (receiver.url, "desk@example.com"):
        add_endpoint(desk.subscriber, firm, address=address, wants_averages=True)
    desk.source("Zyxmarker Secret", dsa=True, group="Zyxmarker Group")
    for source, side, price in zip(
        SOURCES, ("buy", "buy", "sell", "sell"), (480, "482.22", 485, "486.41"), strict=True
    ):
        desk.enter(price, HRC, source, side=side, **PRIVATE)
        desk.enter(Decimal(price) // 12, ASSESSED, source, **{**PRIVATE, "volume": 137})
    desk.enter(DSA_PRICES[0], HRC, "Zyxmarker Secret", side="sell", **PRIVATE)
    desk.enter(DSA_PRICES[1], ASSESSED, "Zyxmarker Secret", **{**PRIVATE, "volume": 137})
    session = desk.session()
    decide(desk.reporter, session, "discard", point=desk.enter(470), category="other", rationale="Zyxmarker said so.")
    comment(desk.reviewer, session, "Ask Zyxmarker.")
    price = desk.release(desk.collect([]))
    desk.correct(price, 481)
    desk.release(desk.collect([], ASSESSED))
    desk.sign(desk.collect([UNPUBLISHED] * 4), desk.reporter, desk.reviewer)
    desk.at(timedelta(hours=3))

    markers = ("zyxmarker", *DSA_PRICES, *SUB_INDICES, UNPUBLISHED, "3137", "3,137")
    staff = desk.client(desk.editor)
    inside = "".join(staff.get(each.get_absolute_url()).text for each in price.instrument.sessions.all()).lower()
    inside += staff.get(desk.price(ASSESSED).sessions.earliest("date").get_absolute_url()).text
    assert not [marker for marker in markers if marker not in inside and marker != "3137"]

    open_to = [
        each.name for each in routes() if not each.pattern.regex.groups and "subscriber" in readers_of(each.name)
    ]
    addresses = [reverse(name) for name in open_to]
    feed = [each for each in addresses if each.startswith("/api/v1/") and "schema" not in each]
    addresses += [f"{each}?format=csv" for each in feed]
    addresses += [
        f"{each}?rationale=true&format={kind}" for each in feed if "prices" in each for kind in ("json", "csv")
    ]
    outside = crawl(desk.client(desk.subscriber), addresses)
    assert len(outside) > 60 and any("xlsx" in address for address in outside)
    sent = [mail.message().as_string() for mail in mailoutbox if mail.to[0].startswith(("desk@", "subscriber@"))]
    assert len(sent) >= len(receiver.calls) > 4
    outside |= dict(enumerate([*sent, *map(str, receiver.events)]))
    assert str(price.quote) in outside[f"/prices/{HRC}/"]
    assert not [(where, marker) for where, text in outside.items() for marker in markers if marker in text.lower()]


def test_with_dsa_data_the_rationale_has_no_figure_to_subtract_from(desk):
    open_data = desk.publish(volume=Decimal(3000)).rationale
    assert (open_data["statistics"]["price"]["low"], open_data["statistics"]["volume"]["total"]) == ("480.00", "15000")
    desk.source("Secret Mill", dsa=True)
    desk.enter(489, source="Secret Mill")
    price = desk.publish(volume=Decimal(3000))
    assert (price.rationale["statistics"], price.rationale["trade_log"]) == (None, [])
    assert price.rationale["used"] == open_data["used"]
    # Nor once it is withdrawn: the first figure less the others would still give it.
    session = open_correction(desk.reporter, price, ground="administrative", reason="A point was entered twice.")
    withdraw_point(desk.reporter, session.points().get(price=489), "Entered twice.")
    assert desk.release(session).rationale["statistics"] is None


def test_fewer_than_three_sources_have_no_statistics(desk):
    for side, price in (("buy", 480), ("buy", 482), ("sell", 484), ("sell", 486)):
        desk.enter(price, side=side, source=f"Source {side}")
    assert desk.publish([]).rationale["withheld"]


@pytest.mark.parametrize(
    "words", ["Harbour Mill Co. sold", "HARBOUR-MILL sold", "ＨａｒｂｏｕｒＭｉｌｌ sold", "据宝山钢铁称"]
)
def test_commentary_and_notices_that_name_a_submitter_are_stopped(desk, words):
    desk.source("Harbour Mill Co."), desk.source("宝山钢铁有限公司")
    with pytest.raises(Refused, match="names a submitter"):
        write_commentary(desk.reporter, desk.session(), words, confirmed=True)
    with pytest.raises(Refused, match="names a submitter"):
        write_notice(desk.editor, kind="general", title="A word", body=words)


@pytest.mark.parametrize("words", ["mill north sold", "The Shipyard bought", "据宝山方面称", "Zenith's offer fell"])
def test_part_of_a_name_is_queried(desk, words):
    for name in ("Grand Mill North", "Eastern Shipyard Ltd", "宝山钢铁有限公司", "Zenith Special Steel"):
        desk.source(name)
    with pytest.raises(NeedsConfirmation, match="may name"):
        write_commentary(desk.reporter, desk.session(), words)
    with pytest.raises(NeedsConfirmation, match="may name"):
        write_notice(desk.editor, kind="general", title="A word", body=words)
    assert write_notice(desk.editor, kind="general", title="A word", body=words, confirmed=True)


def test_ordinary_words_that_are_also_in_names_pass(desk):
    for name in ("Grand Steel Mill North", "Eastern Shipyard Ltd", "宝山钢铁有限公司", "Coil Masters"):
        desk.source(name)
    words = "Coil demand from a shipyard in the north kept a steel mill busy. 钢铁需求稳定。"
    assert write_commentary(desk.reporter, desk.session(), words).commentary == words


def test_a_corrections_reason_that_quotes_any_deal_is_queried(desk):
    price = desk.publish()
    with pytest.raises(NeedsConfirmation, match="a source reported"):
        open_correction(desk.reporter, price, ground="administrative", reason="A deal was typed as 486, not 468.")
    session = open_correction(desk.reporter, price, ground="administrative", reason=f"{price.value} was wrong.")
    page = desk.client(desk.reviewer).get(session.get_absolute_url()).text
    assert session.reason in page.partition("What subscribers will read")[2]


def test_commentary_that_quotes_a_dsa_price_is_queried(desk):
    desk.source("Secret Mill", dsa=True)
    desk.enter("487.50", source="Secret Mill")
    with pytest.raises(NeedsConfirmation, match="DSA"):
        write_commentary(desk.reporter, desk.session(), "A deal was heard at $487.5/t.")
    assert write_commentary(desk.reporter, desk.session(), "Offers were near 490.").commentary


def test_a_name_that_becomes_a_submitter_later_stops_the_submission(desk):
    session = desk.collect([480, 482, 484, 486])
    write_commentary(desk.reporter, session, "Harbour Mill raised its offers.")
    desk.source("Harbour Mill")
    with pytest.raises(Refused, match="names a submitter"):
        desk.sign(session)
