from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.urls import reverse

from compliance.governance import approving, consulting, seats
from compliance.governance.declarations import declare_interests
from compliance.governance.timetable import review_standing
from compliance.sweep import sweep
from indices.actions.catalogue import revise_methodology, switch_on
from indices.models import Instrument, Notice
from pricing_desk.common.refusals import Conflict, Forbidden, Refused
from tests.compliance.tools import discount, skip_to
from tests.desk import HRC

CLOSES, EFFECTIVE, DAY = date(2025, 7, 9), date(2025, 7, 21), timedelta(days=1)
WORDS = {"outline": "A narrower band.", "rationale": "The market is tighter.", "closes_on": CLOSES}


def price():
    return Instrument.objects.get(code=HRC)


def propose(desk, settings=None, **changes):
    methodology = replace(desk.price().methodology, **(settings or {"band_pct": Decimal(2)}))
    details = {"methodology": methodology, "effective_on": EFFECTIVE, **WORDS, **changes}
    return consulting.propose(desk.editor, desk.price(), **details)


def announced(desk, consultation=None):
    consultation = consultation or propose(desk)
    consulting.announce(desk.editor, consultation)
    consultation.refresh_from_db()
    return consultation


def recommended(desk, consultation=None, committee=None):
    consultation = announced(desk, consultation)
    for member in committee or [desk.senior]:
        seats.give_seat(desk.administrator, holder=member, kind="committee")
    skip_to(desk, CLOSES + DAY)
    approving.recommend(desk.editor, consultation, decision="Adopted as proposed.")
    return consultation


def vote(person, consultation, approves=True):
    consultation.refresh_from_db()
    approving.vote(person, consultation, round=consultation.round, approves=approves, note="Considered.")
    consultation.refresh_from_db()
    return consultation.stage


def test_an_approved_change_holds_from_its_effective_date_with_both_notices(desk):
    consultation = recommended(desk)
    assert len(price().all_versions) == 1
    assert vote(desk.senior, consultation) == "adopted"
    assert [price().version_on(day).methodology.band_pct for day in (EFFECTIVE - DAY, EFFECTIVE)] == [4, 2]
    opening, decision = Notice.objects.filter(kind="methodology").order_by("id")
    assert all(each in opening.body for each in (*map(str, WORDS.values()), str(EFFECTIVE), "material", "Outlier band"))
    assert "Adopted as proposed." in decision.body and decision.codes == [HRC] and not desk.problems()


def test_a_live_price_changes_in_no_other_way(desk):
    with pytest.raises(Refused, match="only through a consultation"):
        revise_methodology(desk.editor, desk.price(), desk.price().methodology, "A short cut.")


def test_a_consultation_lasts_twenty_working_days_from_its_notice(desk):
    with pytest.raises(Refused, match=f"until {CLOSES} at least"):
        propose(desk, closes_on=CLOSES - DAY)
    draft = propose(desk)
    skip_to(desk, date(2025, 6, 12))
    with pytest.raises(Refused, match="until 2025-07-10 at least"):
        consulting.announce(desk.editor, draft)


def test_nothing_is_decided_while_comments_are_open_and_they_can_be_extended(desk):
    consultation = announced(desk)
    skip_to(desk, CLOSES + DAY)
    with pytest.raises(Refused, match="after comments close"):
        consulting.extend(desk.editor, consultation, closes_on=EFFECTIVE, reason="Too few comments.")
    consulting.extend(desk.editor, consultation, closes_on=CLOSES + 7 * DAY, reason="Too few comments.")
    assert "2025-07-16" in Notice.objects.latest("id").body
    skip_to(desk, CLOSES + 7 * DAY)
    with pytest.raises(Refused, match="Nothing is decided before"):
        approving.recommend(desk.editor, consultation, decision="Adopted.")


def test_an_effective_date_is_never_in_the_past(desk):
    consultation = recommended(desk)
    skip_to(desk, EFFECTIVE)
    with pytest.raises(Refused, match="must be after today"):
        vote(desk.senior, consultation)
    approving.recommend(desk.editor, consultation, decision="Adopted.", effective_on=EFFECTIVE + DAY)
    with pytest.raises(Conflict, match="has changed"):
        approving.vote(desk.senior, consultation, round=1, approves=True)
    assert vote(desk.senior, consultation) == "adopted" and price().all_versions[-1].effective_from == EFFECTIVE + DAY


def test_a_change_that_moves_the_price_cannot_be_announced_as_immaterial(desk):
    desk.publish((480, 480, 480, 480, 480, 495))
    with pytest.raises(Refused, match="so the change is material"):
        announced(desk, propose(desk, material=False))
    assert announced(desk, propose(desk, {"notes": "Clearer words."}, material=False)).stage == "consulting"


def test_a_majority_without_the_proposer_or_the_conflicted_decides(desk):
    members = [desk.editor, desk.senior, desk.reporter, desk.reviewer, desk.compliance]
    consultation = recommended(desk, committee=members)
    declare_interests(desk.reviewer, conflicts=[price().market], text="Shares.")
    for person in (desk.editor, desk.reviewer, desk.administrator):
        with pytest.raises(Forbidden):
            vote(person, consultation)
    assert vote(desk.senior, consultation) == "approving"
    with pytest.raises(Forbidden):
        vote(desk.senior, consultation)
    assert [vote(each, consultation, False) for each in (desk.reporter, desk.compliance)] == ["approving", "consulting"]
    approving.withdraw(desk.editor, consultation, decision="The committee was not persuaded.")
    assert Notice.objects.latest("id").title.startswith("Not adopted") and len(price().all_versions) == 1


def test_a_regulated_benchmark_needs_the_managing_director_even_to_stop_being_one(desk):
    off = desk.price(live=False)
    revise_methodology(desk.editor, off, replace(off.methodology, regulated=True), "It is regulated.")
    switch_on(desk.editor, off)
    director = desk.person("director", "administrator")
    seats.give_seat(desk.administrator, holder=director, kind="managing_director")
    consultation = recommended(desk, propose(desk, {"regulated": False}))
    with pytest.raises(Forbidden, match="before the methodology committee"):
        vote(director, consultation)
    assert vote(desk.senior, consultation) == "approving" and price().all_versions[-1].methodology.regulated
    desk.client(director).post(reverse("consultation_vote", args=[consultation.pk]), {"round": 1, "approves": "True"})
    assert not price().all_versions[-1].methodology.regulated


def test_a_price_ceases_by_consultation(desk):
    vote(desk.senior, recommended(desk, propose(desk, methodology=None)))
    assert price().retired_on == EFFECTIVE


def test_a_proposal_that_could_not_take_effect_is_refused_at_the_start(desk):
    discount(desk)
    with pytest.raises(Refused, match="HRC-LESS would be left without an input"):
        propose(desk, methodology=None)
    with pytest.raises(Refused, match="No setting differs"):
        propose(desk, {"band_pct": Decimal(4)})
    announced(desk)
    with pytest.raises(Conflict, match="under way"):
        propose(desk)


def test_comments_are_confidential_unless_marked_and_drafts_are_unseen(desk):
    author, reader = desk.subscriber, desk.person("reader", "subscriber")
    desk.subscribe(), desk.subscribe(person=reader)
    stranger, draft = desk.person("stranger", "subscriber"), propose(desk)
    assert desk.client(author).get(draft.get_absolute_url()).status_code == 404
    consultation, address = announced(desk, draft), reverse("consultation_comment", args=[draft.pk])
    desk.client(author).post(address, {"text": "Our private view."})
    desk.client(author).post(address, {"text": "Our open view.", "public": "on"})
    desk.client(desk.editor).post(address, {"text": "A view by email.", "sender": "A sender", "public": "on"})

    def read_by(person):
        page = desk.client(person).get(consultation.get_absolute_url()).content.decode()
        return [words in page for words in ("private view", "open view", "by email", "A sender")]

    assert read_by(desk.editor) == [True] * 4 and read_by(author) == [True, True, True, False]
    assert read_by(reader) == [False, True, True, False] and read_by(stranger) == [False] * 4
    skip_to(desk, CLOSES + DAY)
    with pytest.raises(Conflict, match="not open for comments"):
        consulting.add_comment(author, consultation, text="Late.")


def test_a_notice_cannot_name_a_source(desk):
    desk.source("Quillon Steel")
    with pytest.raises(Refused, match="names a submitter"):
        announced(desk, propose(desk, rationale="QUILLON  steel asked for it."))


def test_the_yearly_review_falls_due_and_leaves_compliance_a_record(desk):
    market, officer = desk.price().market, desk.compliance
    assert review_standing(market).due == date(2026, 6, 11)
    review = recommended(desk, consulting.propose_review(desk.editor, market, **WORDS))
    vote(desk.senior, review)
    assert review.versions == {HRC: 1} and officer.notifications.get().url == review.get_absolute_url()
    assert review_standing(market).due == date(2026, 7, 10)
    skip_to(desk, date(2026, 6, 1))
    sweep(market.pk)
    assert desk.editor.notifications.filter(text__contains="is due on 2026-07-10").exists()


def test_only_an_administrator_gives_seats_to_other_staff_one_each(desk):
    with pytest.raises(Forbidden):
        seats.give_seat(desk.editor, holder=desk.senior, kind="committee")
    seat = seats.give_seat(desk.administrator, holder=desk.senior, kind="committee")
    for holder, words in ((desk.subscriber, "staff"), (desk.administrator, "Another"), (desk.senior, "already")):
        with pytest.raises(Refused, match=words):
            seats.give_seat(desk.administrator, holder=holder, kind="managing_director")
    seats.end_seat(desk.administrator, seat, "Term over.")
    assert not seats.holders("committee", desk.price().market_id)
