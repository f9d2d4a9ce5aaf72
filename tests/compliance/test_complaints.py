from datetime import date, timedelta
from decimal import Decimal

import pytest

from compliance.governance import complaints
from compliance.sweep import sweep
from pricing_desk.common.refusals import Conflict, Forbidden, NeedsConfirmation, Refused
from reviews.actions.corrections import open_correction
from tests.compliance.tools import add_contact, discount, skip_to


@pytest.fixture
def query(desk):
    desk.enter("479.5", source="Quillon Steel", volume=Decimal(2500), by=desk.senior)
    desk.subscribe()
    return complaints.raise_query(desk.subscriber, desk.publish(), text="It looks low.")


def test_a_query_has_a_timetable_and_whoever_handles_it_is_told_when_it_slips(desk, query):
    assert (query.acknowledge_by, query.reply_by) == (date(2025, 6, 13), date(2025, 6, 25))
    skip_to(desk, query.acknowledge_by)
    assert not query.overdue
    skip_to(desk, query.acknowledge_by + timedelta(days=1))
    sweep(query.market_id)
    assert desk.editor.notifications.filter(text=f"{query}: acknowledgement overdue").exists()
    complaints.acknowledge(desk.editor, query)
    query.refresh_from_db()
    assert not query.overdue and desk.subscriber.notifications.filter(url=query.get_absolute_url()).exists()


@pytest.mark.parametrize("text", ["Quillon Steel sold low.", "One deal was at $479.50.", "There was a bid of 486."])
def test_a_reply_reveals_no_source_and_no_input(desk, query, text):
    with pytest.raises(Refused, match="names a submitter|confidential"):
        complaints.answer(desk.editor, query, text=text, confirmed=True)
    complaints.answer(desk.editor, query, text=f"{query.price.quote} on 2025-06-11 is right.")


@pytest.mark.parametrize("text", ["Ask the night desk head.", "A cargo of 2,500 tonnes."])
def test_a_reply_that_may_hint_at_one_is_queried(desk, query, text):
    add_contact(desk, "Quillon Steel", name="Night desk head")
    with pytest.raises(NeedsConfirmation):
        complaints.answer(desk.editor, query, text=text)


def test_the_investigator_had_no_part_in_the_price_or_the_answer(desk, query):
    answerer, outsider = desk.person("answerer", "editor"), desk.person("outsider", "editor")
    complaints.answer(answerer, query, text="It is right.")
    complaints.escalate(desk.subscriber, query, text="We disagree.")
    for person in (desk.reporter, desk.reviewer, desk.editor, desk.senior, answerer, desk.administrator):
        with pytest.raises(Refused, match="someone else must investigate"):
            complaints.appoint(desk.compliance, query, person)
    complaints.appoint(desk.compliance, query, outsider)
    with pytest.raises(Conflict):
        complaints.conclude(desk.editor, query, upheld=False, text="Nothing wrong.")
    complaints.conclude(outsider, query, upheld=False, text="Nothing wrong.")
    assert "until Thu 11 Dec 2025" in desk.client(desk.subscriber).get(query.get_absolute_url()).content.decode()


def test_those_behind_a_derived_prices_input_had_a_part_in_it(desk):
    derived = discount(desk)
    desk.publish()
    desk.subscribe(derived.code)
    complaint = complaints.raise_query(desk.subscriber, derived.prices.get(), text="Low.", formal=True)
    officer = desk.compliance
    assert list(complaints.independent_people(complaint)) == [officer]


def test_the_outcome_waits_for_a_correction_under_way(desk, query):
    complaints.escalate(desk.editor, query, text="It needs a second look.")
    complaints.appoint(desk.compliance, query, desk.compliance)
    open_correction(desk.reporter, query.price, ground="administrative", reason="Mistyped.")
    with pytest.raises(Refused, match="under way"):
        complaints.conclude(desk.compliance, query, upheld=True, text="You were right.")


def test_a_subscriber_sees_their_own_query_with_its_correction_and_no_internal_note(desk, query):
    complaints.add_note(desk.editor, query, "Quillon Steel's deal was mistyped.")
    corrected = desk.correct(query.price, 484)
    page = desk.client(desk.subscriber).get(query.get_absolute_url()).content.decode()
    assert str(corrected.quote) in page and "Quillon" not in page and not desk.problems()
    desk.subscribe(person=(other := desk.person("other", "subscriber")))
    for person in (other, desk.reporter):
        assert desk.client(person).get(query.get_absolute_url()).status_code == 404
    with pytest.raises(Forbidden):
        complaints.raise_query(desk.person("unentitled", "subscriber"), query.price, text="Why?")
