from datetime import date
from decimal import Decimal

import pytest

from indices.actions.spreads import decide
from indices.actions.studies import months_due, observations, review_study
from indices.models import SpreadStudy, SpreadTable
from pricing_desk import clock
from pricing_desk.common.refusals import Conflict, Forbidden, Refused
from reviews.value_in_use import file_study
from tests.indices.markets import REBAR, approved, trade_brands

PAGE = f"/catalogue/{REBAR}/value-in-use/"
TERMS = {"effective_from": "2025-09-01", "observed_since": "2025-06-11", "note": "Fitted"}


def on(day):
    """A later day, without the sessions in between."""
    return clock.stopped_at(clock.now().replace(month=day.month, day=day.day))


def test_too_little_data_says_so(desk):
    trade_brands(desk, days=1)
    text = desk.client(desk.senior).get(PAGE, {"attribute": "brand"}).text
    assert "too little data" in text and "Propose this fit" not in text


def test_a_fit_is_proposed_observed_and_approved_like_any_spread(desk):
    approved(desk, "brand", "Brand B", Decimal(-15))
    trade_brands(desk, days=2)
    senior = desk.client(desk.senior)
    page = senior.get(PAGE, {"attribute": "brand"}).context
    assert (page["fit"].deals, page["fit"].estimates[1].premium) == (14, 30)
    url = PAGE + "propose/" + page["query"]
    assert "fit has changed" in senior.post(url, {**TERMS, "digest": "another"}).text
    senior.post(url, {**TERMS, "digest": senior.get(url).context["form"].initial["digest"]})
    table = SpreadTable.objects.get(basis="regression")
    assert [(spread.value, spread.amount) for spread in table.spreads] == [("Brand A", 30), ("Brand B", -15)]
    assert "14 deals on 2 dates" in desk.client(desk.editor).get(f"/catalogue/{REBAR}/spreads/").text
    with on(date(2025, 8, 10)), pytest.raises(Refused, match="observation end on 2025-08-11"):
        decide(desk.editor, table, approve=True, committee_review="Agreed")
    with on(date(2025, 8, 11)):
        with pytest.raises(Refused, match="committee"):
            decide(desk.editor, table, approve=True)
        assert decide(desk.editor, table, approve=True, committee_review="Agreed").status == "approved"


def test_a_curve_through_the_api(desk):
    trade_brands(desk, days=2)
    api, url = desk.api(desk.senior), f"/api/v1{PAGE}"
    question = {"attribute": "diameter_mm", "curve": True, "first": "2025-06-01", "last": "2025-06-30"}
    fit = api.get(url, question).json()
    assert [(each["value"], each["premium"]) for each in fit["estimates"]] == [("12", "80.00"), ("20", "0.00")]
    assert api.post(url, {**question, **TERMS, "digest": fit["digest"]}).json()["spreads"][0]["curve"] is True
    assert "runs over numbers" in api.get(url, question | {"attribute": "brand"}).json()["detail"]


def test_a_month_is_studied_once_it_has_ended_and_reviewed_by_someone_else(desk):
    trade_brands(desk, days=2)
    price, june, senior = desk.price(REBAR), date(2025, 6, 1), desk.client(desk.senior)
    with on(date(2025, 6, 30)):
        assert months_due(price) == []
    with on(date(2025, 7, 1)):
        assert (months_due(price), months_due(desk.price())) == ([june], [])
        assert "Jun 2025" in senior.get("/adjustments/").text
        senior.post(f"/catalogue/{REBAR}/studies/2025-06/", {"finding": "Brand A is dearer", "changed": ["brand"]})
        study = SpreadStudy.objects.get()
        assert study.fits["brand"]["fit"]["deals"] == 14 and "too little data" in study.fits["grade"]["problem"]
        assert "can be approved from Mon 1 Sep 2025" in senior.get(f"/catalogue/{REBAR}/studies/").text
        with pytest.raises(Refused, match="No study of June 2025 is due"):
            file_study(desk.editor, price, month=june, finding="Again", changed=[])
        with pytest.raises(Forbidden):
            review_study(desk.senior, study, "Agreed")
        desk.client(desk.editor).post(f"/studies/{study.pk}/review/", {"committee_review": "Agreed"})
        with pytest.raises(Conflict):
            review_study(desk.editor, study, "Agreed again")
    assert desk.problems() == []


def test_an_observation_lasts_while_each_study_finds_the_change(desk):
    price, api = desk.price(REBAR), desk.api(desk.senior)
    seen = []
    for month, changed in ((6, ["brand"]), (7, ["brand", "grade"]), (8, ["grade"])):
        with on(date(2025, month + 1, 2)):
            study = {"month": date(2025, month, 1), "finding": "From the market", "changed": changed}
            assert api.post(f"/api/v1/catalogue/{REBAR}/studies/", study).status_code == 201
            seen.append({each.attribute: each.since.month for each in observations(price)})
    assert seen == [{"brand": 7}, {"brand": 7, "grade": 8}, {"grade": 8}]
    with on(date(2025, 10, 2)):
        approved(desk, "grade", "HRB400E", Decimal(20))
        found = api.get(f"/api/v1/catalogue/{REBAR}/studies/").json()
    assert (found["due"], found["observed"], len(found["studies"])) == (["2025-09-01"], [], 3)
