"""Statuses, probation, agreements and what is due."""

from datetime import UTC, date, datetime, timedelta

import pytest

from indices.models import Stale
from pricing_desk import clock
from pricing_desk.accounts.models import Notification
from pricing_desk.common.refusals import Forbidden, NeedsConfirmation, Refused
from pricing_desk.ledger.models import Entry
from reviews.freezing import run_session, shown_run
from submissions.actions import paperwork, probation
from submissions.actions.contacts import add_contact, change_contact
from submissions.actions.submitters import add_submitter, change_status
from submissions.due import due_for
from submissions.models import Document, Submitter
from tests.submissions.helpers import outsider, upload

MINUTE = timedelta(minutes=1)


def due(submitter):
    return {each.task: each.date for each in due_for(Submitter.objects.get(pk=submitter.pk))}


def test_a_status_holds_only_for_what_is_received_after_it(desk):
    desk.enter(480)
    desk.at(MINUTE)
    change_status(desk.senior, desk.source("Source A"), status="excluded", reason="Invented deals.")
    desk.at(MINUTE)
    desk.enter(481)
    fates = [each.fate for each in run_session(desk.session()).calculation.result.points]
    assert fates[0] != "source_ineligible" and fates[1] == "source_ineligible"


def test_no_change_of_status_or_agreement_alters_a_published_calculation(desk):
    price = desk.publish()
    before = shown_run(price.session).calculation
    change_status(desk.editor, desk.source("Source A"), status="excluded", reason="Invented deals.")
    paperwork.add_agreement(desk.editor, desk.source("Source B"), kind="dsa")
    desk.at(MINUTE)
    price.session.refresh_from_db()
    after = shown_run(price.session).calculation
    assert (after.digest, after.input_data) == (before.digest, before.input_data)
    assert price.instrument.prices.count() == 1
    assert not desk.problems()


def test_a_dsa_voids_the_signatures_of_an_open_session(desk):
    session = desk.sign(desk.collect((480, 482, 484, 486)), desk.reporter)
    paperwork.add_agreement(desk.reporter, desk.source("Source A"), kind="dsa")
    assert Stale.objects.filter(instrument=session.instrument).exists()
    desk.tick()
    session.refresh_from_db()
    assert session.stage == "with_reporter"


@pytest.mark.parametrize(
    "who, changes, error",
    [
        ("reporter", {}, "you need the role"),
        ("editor", {"reason": " "}, "Give the reason"),
        ("editor", {"status": "approved"}, "already approved"),
        ("editor", {"status": "liked"}, "not a valid choice"),
    ],
)
def test_a_status_change_is_refused(desk, who, changes, error):
    with pytest.raises(Refused, match=error):
        change_status(getattr(desk, who), desk.source("Mill"), **{"status": "warned", "reason": "Late.", **changes})
    assert desk.source("Mill").statuses.count() == 1


def test_probation_is_warned_of_once_and_then_lapses(desk):
    senior, elsewhere = desk.senior, outsider(desk)
    mill = desk.source("Newcomer Mill", status="probation", markets=[desk.price(live=False).market])
    ends = datetime(2025, 9, 11, 2, tzinfo=UTC)
    assert mill.probation_ends == ends
    desk.at(ends - timedelta(days=14, seconds=1))
    assert not Notification.objects.exists()
    desk.at(timedelta(seconds=1))
    probation.attend(mill.pk)
    desk.at(ends - timedelta(seconds=1))
    (warning,) = senior.notifications.all()
    assert "11 Sep 2025" in warning.text and "Newcomer" not in warning.text + warning.url
    assert mill.status == "probation"

    desk.at(ends)
    assert (mill.status, mill.standing_at(ends + MINUTE)) == ("applicant", "excluded")
    assert mill.standing_at(ends - MINUTE) == "probation"
    assert senior.notifications.count() == 2 and not elsewhere.notifications.exists()
    with pytest.raises(Refused, match="has had its three months"):
        change_status(senior, mill, status="probation", reason="A little longer.")
    change_status(senior, mill, status="approved", reason="Its deals were confirmed.")
    assert "probation" not in due(mill)
    assert not desk.problems()


def test_a_pause_does_not_lengthen_probation_but_a_decision_ends_it(desk):
    mill = desk.source("Mill", status="probation")
    ends = mill.probation_ends
    desk.at(timedelta(days=40))
    for status in ("applicant", "probation"):
        change_status(desk.editor, mill, status=status, reason="Paused.")
    assert mill.probation_ends == ends
    for status in ("excluded", "probation"):
        change_status(desk.editor, mill, status=status, reason="New owners.")
    assert mill.probation_ends == datetime(2025, 10, 21, 2, tzinfo=UTC)


def test_what_is_due_follows_what_was_done(desk):
    mill, today = desk.source("Mill"), clock.today()
    assert due(mill) == {"conduct": today, "policy_notice": today}
    paperwork.record_diligence(desk.reporter, mill, kind="conduct", file=upload())
    paperwork.record_policy_notice(desk.compliance, [mill], date=date(2025, 6, 1))
    agreement = paperwork.add_agreement(desk.reporter, mill, kind="provision", ends=date(2026, 5, 31))
    assert due(mill) == {"signed_copy": today}
    paperwork.sign_agreement(desk.reporter, agreement, file=upload())
    desk.at("2026-04-30T12:00")
    assert due(mill) == {}
    desk.at("2026-05-12T12:00")
    assert due(mill) == {"renewal": date(2026, 5, 31), "policy_notice": date(2026, 6, 1), "review": date(2026, 6, 11)}
    paperwork.record_diligence(desk.compliance, mill, kind="review", note="No conflicts.")
    paperwork.end_agreement(desk.editor, agreement, ends=date(2027, 5, 31))
    assert list(due(mill)) == ["policy_notice"]
    change_status(desk.editor, mill, status="excluded", reason="Closed.")
    assert due(mill) == {}


def test_bad_paperwork_stores_nothing(desk):
    mill, today = desk.source("Mill", dsa=True), clock.today()
    dsa, yesterday = mill.agreements.get(), today - timedelta(days=1)
    with pytest.raises(Refused, match="end before it starts"):
        paperwork.add_agreement(desk.editor, mill, kind="dsa", starts=today, ends=yesterday, file=upload())
    with pytest.raises(Refused, match="stays protected"):
        paperwork.end_agreement(desk.editor, dsa, ends=yesterday)
    with pytest.raises(Refused, match="is empty"):
        paperwork.sign_agreement(desk.editor, dsa, file=upload(b""))
    with pytest.raises(Refused, match="in the future"):
        paperwork.record_diligence(desk.editor, mill, kind="conduct", date=today + timedelta(days=1))
    with pytest.raises(Refused, match="what the review found"):
        paperwork.record_diligence(desk.editor, mill, kind="review")
    with pytest.raises(Forbidden):
        paperwork.record_diligence(desk.reporter, mill, kind="review", note="Fine.")
    assert (mill.agreements.get().ends, mill.diligence.count(), Document.objects.count()) == (None, 0, 0)


def test_a_company_that_joins_a_second_market_under_a_dsa_gains_the_dsa(desk):
    first, second = list(desk.markets.values())[:2]
    mill = desk.source("Harbour Mill", markets=[first])
    again = add_submitter(desk.reporter, name="HARBOUR  mill", market_role="trader", markets=[second], dsa=True)
    assert again == mill and mill.under_dsa()


def test_only_a_senior_opens_the_portal_and_an_account_has_one_company(desk):
    mill, clerk = desk.source("Mill"), {"name": "Clerk", "office": "back"}
    with pytest.raises(Forbidden):
        add_contact(desk.reporter, mill, **clerk, account=desk.contributor)
    with pytest.raises(Refused, match="Only a contributor's account"):
        add_contact(desk.senior, mill, **clerk, account=desk.subscriber)
    contact = add_contact(desk.senior, mill, **clerk, account=desk.contributor)
    with pytest.raises(Refused, match="another contact"):
        add_contact(desk.senior, desk.source("Rival"), **clerk, account=desk.contributor)
    assert change_contact(desk.reporter, contact, departed=True).departed
    with pytest.raises(Forbidden):
        change_contact(desk.reporter, contact, departed=False)


def test_the_ledger_holds_no_name_or_contact_detail(desk):
    mill = desk.source("Secret Mill", group="Secret Group")
    contact = add_contact(desk.editor, mill, name="Secret clerk", email="secret@example.com", office="back")
    change_contact(desk.editor, contact, phone="secret 555")
    change_status(desk.editor, mill, status="warned", reason="The secret clerk misreported.")
    paperwork.record_diligence(desk.editor, mill, kind="review", note="Secret.", file=upload(name="secret.pdf"))
    assert "secret" not in str(list(Entry.objects.values())).lower()
    assert not desk.problems()


@pytest.mark.parametrize("name", ["gamma  mills.", "Gamma Mills Ltd", "Gámma-Mills"])
def test_another_spelling_of_a_known_company_is_queried(desk, name):
    desk.source("Gamma Mills")
    details = {"name": name, "market_role": "trader", "markets": [desk.markets["us-steel"]]}
    with pytest.raises(NeedsConfirmation, match="Gamma Mills has almost this name"):
        add_submitter(desk.reporter, **details)
    assert add_submitter(desk.reporter, confirmed=True, **details).name == name
