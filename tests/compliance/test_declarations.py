from datetime import date

import pytest
from django.urls import reverse

from compliance.governance import declarations
from compliance.sweep import sweep
from pricing_desk.accounts.people import change_person
from pricing_desk.common.refusals import Forbidden, Refused
from tests.compliance.tools import skip_to


def test_a_declared_conflict_bars_that_market_until_compliance_lifts_it(desk):
    session, market = desk.session(), desk.price().market
    client = desk.client(desk.reporter)
    client.post(reverse("declare_interests"), {"conflicts": [market.pk], "text": "A relative trades it."})
    declarations.declare_interests(desk.fresh(desk.reporter))
    change_person(desk.administrator, desk.reporter, markets=list(desk.markets.values()))
    assert client.get(session.get_absolute_url()).status_code == 404
    with pytest.raises(Forbidden):
        desk.enter(480, by=desk.fresh(desk.reporter))
    desk.enter(45, "MB-STE-0184", by=desk.fresh(desk.reporter))
    declarations.lift_bar(desk.compliance, desk.reporter.assignments.get(barred=True), "The relative has left.")
    assert client.get(session.get_absolute_url()).status_code == 200 and not desk.problems()


def test_a_conflict_voids_that_persons_signature_on_an_unpublished_price(desk):
    session = desk.sign(desk.collect((480, 482, 484, 486)))
    declarations.declare_interests(desk.editor, conflicts=[desk.price().market], text="Shares.")
    desk.at(session.publish_from)
    session.refresh_from_db()
    assert (session.stage, session.published) == ("with_reporter", None)


def test_nobody_lifts_their_own_bar(desk):
    declarations.declare_interests(desk.compliance, conflicts=[desk.price().market], text="Shares.")
    with pytest.raises(Forbidden, match="Another compliance officer"):
        declarations.lift_bar(desk.compliance, desk.compliance.assignments.get(), "Sold.")


def test_each_record_lasts_a_year_and_its_lapse_is_told(desk):
    def lapsed():
        return [each.lapsed for each in declarations.standings([desk.reporter])[desk.reporter]]

    market = desk.price().market
    assert lapsed() == [True, True, True]
    declarations.declare_interests(desk.reporter)
    declarations.accept_conduct(desk.reporter, "First edition")
    declarations.record_training(desk.compliance, desk.reporter, text="Assessing", on=date(2025, 6, 10))
    with pytest.raises(Refused, match="future"):
        declarations.record_training(desk.compliance, desk.reporter, text="Assessing", on=date(2025, 6, 12))
    skip_to(desk, date(2026, 6, 11))
    sweep(market.pk)
    assert lapsed() == [False, False, True] and desk.reporter.notifications.get().text.endswith("training")
