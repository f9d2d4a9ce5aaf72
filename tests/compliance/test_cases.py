"""Surveillance from real sessions to a closed case."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.urls import reverse

from compliance.governance.declarations import declare_interests
from compliance.models import Case
from compliance.surveillance import cases
from compliance.surveillance.detecting import detect
from compliance.surveillance.gathering import sessions_seen
from pricing_desk.common.refusals import Conflict, Forbidden, Refused
from reviews.actions.decisions import decide


def test_real_sessions_raise_alerts_that_compliance_is_told_of_once(desk):
    officer = desk.compliance
    for _ in range(12):
        desk.publish((480, 481, 480, 481, 489))
    alerts = {alert.kind: alert for alert in detect(sessions_seen(desk.price().market, 90))}
    assert alerts["lean"].about == (desk.source("Source E").source,) and len(alerts["lean"].evidence) == 12
    assert "rubber_stamp" in alerts  # the test's clock stands still between signatures
    desk.at(timedelta(days=1))
    assert officer.notifications.filter(text__contains="Surveillance").count() == 1
    officer.notifications.update(unread=False)
    desk.at(timedelta(days=1))
    assert not officer.notifications.filter(unread=True).exists()


def test_an_observation_holds_discards_approvals_and_corrections(desk):
    session = desk.collect((480, 482, 484, 486, 470))
    decide(desk.reporter, session, "discard", point=session.points().latest("id"), category="other", rationale="Odd.")
    desk.sign(session, desk.reporter)
    desk.at(timedelta(seconds=90))
    desk.sign(session, desk.reviewer, desk.editor)
    desk.at(session.publish_from)
    desk.correct(desk.price().prices.get(), 484)
    (seen,) = sessions_seen(desk.price().market, 90)
    assert seen.corrected and [each.seconds for each in seen.approvals] == [90, 0, 0, 0]
    assert [point.price for point in seen.points] == [484, 482, 484, 486, 470]
    assert seen.points[-1].discarded_by == desk.reporter.pk and seen.points[-1].off_price == pytest.approx(
        -2.89, abs=0.01
    )


@pytest.fixture
def mismatch(desk):
    desk.enter(480, source="Buyer", deal_ref="D1", volume=Decimal(1000))
    desk.enter(485, source="Seller", deal_ref="d1", volume=Decimal(1000), side="sell")
    desk.publish()
    (alert,) = detect(sessions_seen(desk.price().market, 90))
    return alert


def test_counterparties_who_disagree_lead_to_a_case_with_a_finding(desk, mismatch):
    client, query = desk.client(desk.compliance), f"?market=china-export&key={mismatch.key}"
    assert "Counterparties disagree: Buyer and Seller" in client.get(reverse("surveillance") + query).content.decode()
    assert "differ in price" in client.post(reverse("alert") + query, follow=True).content.decode()
    case, second = Case.objects.get(), desk.person("officer", "compliance")
    with pytest.raises(Conflict, match="already open"):
        cases.open_case(desk.compliance, case.market, mismatch)
    client.post(reverse("case_assign", args=[case.pk]), {"assignee": second.pk})
    client.post(reverse("case_note", args=[case.pk]), {"text": "Asked for the contract."})
    client.post(reverse("case_close", args=[case.pk]), {"finding": "error", "conclusion": "Freight was included."})
    case.refresh_from_db()
    assert (case.assignee, case.finding, case.notes.count()) == (second, "error", 1) and not desk.problems()
    with pytest.raises(Conflict, match="closed"):
        cases.add_note(desk.compliance, case, "More.")


def test_a_case_is_for_unconflicted_compliance_officers_alone(desk, mismatch):
    market, conflicted = desk.price().market, desk.person("officer", "compliance")
    with pytest.raises(Forbidden):
        cases.open_case(desk.editor, market, mismatch)
    case = cases.open_case(desk.compliance, market, mismatch)
    declare_interests(conflicted, conflicts=[market], text="Shares.")
    for person in (desk.editor, conflicted):
        with pytest.raises(Refused, match="compliance officer with no conflict"):
            cases.assign_case(desk.compliance, case, person)
    client = desk.client(conflicted)
    assert client.get(case.get_absolute_url()).status_code == 404
    assert "Buyer" not in client.get(reverse("surveillance"), {"market": market.code}).content.decode()
    assert not client.get(reverse("audit"), {"action": "case.opened"}).context["entries"]


def test_a_reporter_can_report_pressure_straight_to_compliance(desk):
    officer, concern = desk.compliance, {"market": "china-export", "title": "Pressure", "summary": "A source pushed."}
    desk.client(desk.reporter).post(reverse("concern_raise"), concern)
    assert officer.notifications.get().url == Case.objects.get(opened_by=desk.reporter).get_absolute_url()
    assert not desk.client(desk.editor).get(reverse("audit")).context["entries"]
