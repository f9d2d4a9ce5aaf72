from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from indices.actions.spreads import decide, propose_interest_rate, propose_spreads, spreads_in_force
from indices.engine import Spread
from indices.models import SpreadTable
from pricing_desk.common.refusals import Conflict, Forbidden, Refused
from tests.desk import HRC

TODAY = date(2025, 6, 11)
TERMS = {"attribute": "grade", "basis": "survey", "effective_from": TODAY, "note": "A survey of traders"}
PROPOSE = f"/catalogue/{HRC}/spreads/propose/"


def propose(desk, amount="10", **terms):
    return propose_spreads(desk.senior, desk.price(), spreads=[Spread("grade", "X", Decimal(amount))], **TERMS | terms)


def test_a_typed_table_counts_once_another_senior_person_approves_it(desk):
    desk.price()
    senior, editor = desk.client(desk.senior), desk.client(desk.editor)
    page = senior.post(PROPOSE, {**TERMS, "pasted": "value,amount,percent\nX,10\nY,,-2\n"}, follow=True)
    table = SpreadTable.objects.get()
    assert table.spreads == [Spread("grade", "X", Decimal(10)), Spread("grade", "Y", percent=Decimal(-2))]
    assert "another senior person must approve" in page.text and not spreads_in_force(desk.price(), TODAY)
    assert desk.editor.notifications.count() == 1
    assert senior.post(f"/adjustments/table/{table.pk}/approve/").status_code == 403
    editor.post(f"/adjustments/table/{table.pk}/approve/")
    assert desk.publish((490, 490, 490, 490), attributes={"grade": "X"}).value == 480
    assert "X,10," in desk.client(desk.senior).get(PROPOSE + "?attribute=grade").text
    assert desk.problems() == []


def test_a_file_of_several_attributes_is_proposed_whole_or_not_at_all(desk):
    desk.price()

    def upload(last_row):
        file = SimpleUploadedFile("spreads.csv", b"attribute,value,amount\nport,Shanghai,3\n" + last_row)
        return desk.client(desk.senior).post(PROPOSE, {**TERMS, "file": file, "pasted": "value,amount,percent\r\n"})

    assert "row 3" in upload(b"grade,X,five\n").text
    assert "is the base" in upload(b"grade,SS400,5\n").text
    assert not SpreadTable.objects.exists()
    upload(b"grade,X,5\n")
    assert sorted(SpreadTable.objects.values_list("attribute", flat=True)) == ["grade", "port"]


def test_a_table_replaces_the_last_from_its_date_and_an_empty_one_ends_them(desk):
    first = decide(desk.editor, propose(desk), approve=True)
    desk.client(desk.senior).post(PROPOSE, {**TERMS, "effective_from": "2025-06-13", "ends": "on"})
    assert "Dropped" in desk.client(desk.reporter).get(f"/catalogue/{HRC}/spreads/").text
    decide(desk.editor, SpreadTable.objects.latest("id"), approve=True)
    assert spreads_in_force(desk.price(), date(2025, 6, 12)) == {"grade": first}
    assert spreads_in_force(desk.price(), date(2025, 6, 13))["grade"].spreads == []


def test_a_curve_passes_through_the_base(desk):
    knots = [Spread("diameter_mm", value, Decimal(30), curve=True) for value in ("25", "12")]
    terms = TERMS | {"attribute": "diameter_mm", "observed_since": TODAY}
    table = propose_spreads(desk.senior, desk.price("MS-REBAR"), spreads=knots, **terms)
    assert [(spread.value, spread.amount) for spread in table.spreads] == [("12", 30), ("20", 0), ("25", 30)]


def test_a_proposal_is_decided_once_and_a_rejection_has_a_reason(desk):
    table = propose(desk)
    with pytest.raises(Refused, match="reason"):
        decide(desk.editor, table, approve=False)
    decide(desk.editor, table, approve=False, note="Out of date")
    with pytest.raises(Conflict, match="already rejected"):
        decide(desk.editor, table, approve=True)


def test_spreads_are_kept_to_those_who_cover_the_market(desk):
    table, outsider = propose(desk), desk.person("outsider", "senior_reporter", markets=[])
    for url in (f"/catalogue/{HRC}/spreads/", f"/catalogue/{HRC}/value-in-use/", f"/adjustments/table/{table.pk}/"):
        assert desk.client(outsider).get(url).status_code == 404
    assert desk.api(outsider).get("/api/v1/spreads/").json()["results"] == []
    with pytest.raises(Forbidden):
        decide(outsider, table, approve=True)


def test_approving_a_change_voids_the_signatures_that_it_touches(desk):
    decide(desk.editor, propose(desk), approve=True)
    session = desk.sign(desk.collect((490, 490, 490, 490), attributes={"grade": "X"}))
    decide(desk.editor, propose(desk, "12"), approve=True)
    desk.tick()
    session.refresh_from_db()
    assert session.stage == "with_reporter"


def test_an_adjustment_lists_the_published_prices_that_used_it(desk):
    table = decide(desk.editor, propose(desk), approve=True)
    rate = propose_interest_rate(desk.senior, desk.price(), percent=Decimal(6), effective_from=TODAY, note="The bank")
    decide(desk.editor, rate, approve=True)
    graded, _, on_credit = desk.publish(attributes={"grade": "X"}), desk.publish(), desk.publish(credit_days=30)
    for proposal, price in ((table, graded), (rate, on_credit)):
        page = desk.client(desk.compliance).get(f"/adjustments/{proposal.kind}/{proposal.pk}/").context["page"]
        assert [session.published for session in page] == [price]
    uses = desk.api(desk.compliance).get(f"/api/v1/spreads/{table.pk}/uses/").json()["results"]
    assert [(use["date"], use["value"]) for use in uses] == [("2025-06-11", str(graded.quote))]
