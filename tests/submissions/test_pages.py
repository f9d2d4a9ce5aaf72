"""The desk's pages and API for submitters."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.urls import reverse

from reviews.actions.decisions import decide
from submissions.actions import paperwork
from submissions.actions.contacts import add_contact, change_contact
from submissions.actions.submitters import change_status
from submissions.models import Diligence, Submitter
from submissions.statistics import CallList
from tests.desk import HRC
from tests.queries import queries
from tests.submissions.helpers import US, outsider, upload


def test_the_forms_take_a_company_from_applicant_to_approved(desk):
    client, market = desk.client(desk.senior), desk.price(live=False).market
    company = {"name": "Harbour <Mill>", "market_role": "producer", "markets": [market.pk]}
    assert client.get(reverse("submitter_add"), {"market": market.pk}).context["form"]["markets"].value() == [
        str(market.pk)
    ]
    response = client.post(reverse("submitter_add") + "?next=/board/", company | {"status": "applicant"})
    mill = Submitter.objects.get()
    assert response.url == "/board/"

    def post(route, *args, **data):
        assert client.post(reverse(route, args=[mill.pk, *args]), data).url == mill.get_absolute_url()

    post("submitter_change", **company, group="Harbour Group")
    post("contact_add", name="Clerk", office="back", account=desk.contributor.pk)
    post("contact_change", mill.contacts.get().pk, name="Head clerk", office="back", account=desk.contributor.pk)
    post("agreement_add", kind="dsa", starts="2025-06-01")
    post("agreement_sign", mill.agreements.get().pk, file=upload(name="signed.pdf"))
    post("agreement_end", mill.agreements.get().pk, ends="2026-05-31")
    post("diligence_add", "conduct", date="2025-06-10")
    post("submitter_status", status="approved", reason="Its deals were confirmed.")
    client.post(reverse("policy_notice"), {"submitters": [mill.pk], "date": "2025-06-11"})

    page = client.get(mill.get_absolute_url())
    for words in ("Harbour &lt;Mill&gt;", "Harbour Group", "Head clerk", "signed.pdf", "31 May 2026", "were confirmed"):
        assert words in page.text
    assert page.context["due"] == []
    assert not desk.problems()


def test_a_reporter_who_edits_a_contact_leaves_its_account_alone(desk):
    mill = desk.source("Mill")
    contact = add_contact(desk.editor, mill, name="Clerk", office="back", account=desk.contributor)
    sent = {"name": "Clerk", "office": "front", "account": ""}
    desk.client(desk.reporter).post(reverse("contact_change", args=[mill.pk, contact.pk]), sent)
    contact.refresh_from_db()
    assert (contact.office, contact.account) == ("front", desk.contributor)


def test_the_api_does_the_same(desk):
    api, market = desk.api(desk.senior), desk.price(live=False).market.code
    company = {"name": "Mill", "market_role": "producer", "markets": [market]}
    added = api.post(reverse("api_submitters"), company).json()
    assert (added["status"], added["probation_ends"]) == ("probation", "2025-09-11T02:00:00Z")

    def post(route, *args, form="json", **data):
        response = api.post(reverse(route, args=[added["id"], *args]), data, format=form)
        assert response.status_code in (200, 201), response.json()
        return response.json()

    assert post("api_submitter_change", **company, group="Mills")["group"] == "Mills"
    contact = post("api_contact_add", name="Clerk", office="back", account=desk.contributor.username)
    assert post("api_contact_change", contact["id"], departed=True) == contact | {"departed": True}
    agreement = post("api_agreement_add", kind="dsa")
    assert post("api_agreement_sign", agreement["id"], form="multipart", file=upload())["document"]["size"] == 14
    assert post("api_agreement_end", agreement["id"], ends="2026-01-01")["ends"] == "2026-01-01"
    post("api_diligence_add", kind="conduct")
    record = post("api_submitter_status", status="approved", reason="Confirmed.")
    assert [each["status"] for each in record["statuses"]] == ["probation", "approved"]
    assert (record["under_dsa"], record["due"]) == (True, [{"task": "policy_notice", "date": "2025-06-11"}])
    assert api.get(reverse("api_submitter", args=[added["id"]])).json() == record


@pytest.mark.parametrize(
    "search, found",
    [
        ({"q": "ＨＡＲＢ"}, ["Harbour Mill"]),
        ({"q": "holdings"}, ["Yard"]),
        ({"status": "warned"}, ["Yard"]),
        ({"q": "%"}, []),
    ],
)
def test_search(desk, search, found):
    desk.source("Harbour Mill")
    change_status(desk.editor, desk.source("Yard", group="Coast Holdings"), status="warned", reason="Late.")
    response = desk.client(desk.reporter).post(reverse("submitters"), search, follow=True)
    assert [submitter.name for submitter, _ in response.context["rows"]] == found
    if "q" in search:
        assert not response.redirect_chain
    else:
        assert [
            each["name"] for each in desk.api(desk.reporter).get("/api/v1/submitters/", search).json()["results"]
        ] == found


def test_the_track_record_counts_only_the_readers_markets(desk):
    session = desk.session()
    for price in (490, 600):
        desk.enter(price, source="Mill", side="sell")
    doubted = desk.enter(470, source="Mill", side="sell")
    desk.collect([490] * 10)
    decide(desk.reporter, session, "discard", point=doubted, category="evidence_refused", rationale="No contract.")
    decide(desk.reporter, session, "investigation", point=session.points().get(price=600), rationale="A one-off.")
    assert desk.release(session).value == Decimal(490)
    url = desk.source("Mill").get_absolute_url()

    page = desk.client(desk.reporter).get(url)
    tally = page.context["overall"]
    assert (tally.points, tally.discard_pct, tally.outlier_pct) == (3, pytest.approx(100 / 3), pytest.approx(100 / 3))
    assert tally.mean_lean_pct == pytest.approx(100 * 110 / 490 / 2)
    assert "+11.22%" in page.text and "<svg" in page.text
    assert desk.api(desk.reporter).get(f"/api/v1{url}").json()["track_record"] == [
        {"code": HRC, "points": 3, "discarded": 1, "outliers": 1, "mean_lean_pct": "11.22"}
    ]
    elsewhere = desk.client(outsider(desk)).get(url)
    assert elsewhere.context["overall"].points == 0 and HRC not in elsewhere.text


def test_the_call_list_has_those_who_usually_report_and_have_not(desk):
    desk.source("Source D", "producer")
    desk.source("Never Reports")
    desk.publish()
    session = desk.session()
    desk.at(session.opens + timedelta(hours=20))
    desk.enter(480, source="Source A")
    desk.enter(481, source="Source A")
    desk.enter(481, source="", side="sell")
    change_status(desk.editor, desk.source("Source E"), status="excluded", reason="Closed.")
    left = add_contact(desk.editor, desk.source("Source D"), name="Former trader", office="front")
    change_contact(desk.editor, left, departed=True)
    add_contact(desk.editor, desk.source("Source D"), name="Sales manager", phone="555 0100", office="front")

    window = {"opens": session.opens.isoformat(), "deadline": session.deadline.isoformat()}
    response = desk.client(desk.reporter).get(reverse("call_list", args=[session.instrument_id]), window)
    calls = response.context["list"]
    assert [call.submitter.name for call in calls.calls] == ["Source D", "Source B", "Source C"]
    assert (calls.buyers.sources, calls.buyers.points, calls.sellers.sources, calls.sellers.points) == (1, 2, 0, 1)
    assert "555 0100" in response.text and "Former trader" not in response.text


def test_a_new_price_lists_its_whole_market(desk):
    session = desk.session()
    desk.source("Here")
    desk.source("Elsewhere", markets=[desk.price(US, live=False).market])
    assert [call.submitter.name for call in CallList(session.instrument, session.opens, session.deadline).calls] == [
        "Here"
    ]


def test_queries_do_not_grow_with_rows(desk):
    mill, session, client = desk.source("Mill", group="Mills"), desk.session(), desk.client(desk.editor)
    lists = ("submitters", "submitters_due", "submitter_groups", "policy_notice", "api_submitters")
    urls = [*map(reverse, lists), mill.get_absolute_url(), reverse("api_submitter", args=[mill.pk])]
    urls.append(reverse("call_list", args=[session.instrument_id]) + "?opens=2025-06-10&deadline=2025-06-12")

    def grow(numbers):
        for n in numbers:
            for company in (mill, desk.source(f"Works {n}", group=f"Group {n}")):
                account = desk.person(f"clerk{company.pk}-{n}", "contributor")
                add_contact(desk.editor, company, name="Clerk", office="back", account=account)
                paperwork.add_agreement(desk.editor, company, kind="provision", file=upload())
                paperwork.record_diligence(desk.editor, company, kind=Diligence.Kind.CONDUCT, file=upload())
            desk.enter(480 + n, source="Mill")
        return {url: queries(client, url) for url in urls}

    assert grow([0]) == grow(range(1, 5))
