"""The sources that a sheet names and the desk does not know."""

from typing import Any

from indices.models import Instrument
from pricing_desk.accounts.models import Market, User
from pricing_desk.common.refusals import NeedsConfirmation, Refused
from pricing_desk.ledger.journal import lock
from pricing_desk.tabular.problems import Problem
from submissions.actions.submitters import add_submitter
from submissions.imports.reports import Report
from submissions.models import Submitter
from submissions.models.submitters import name_key


def submitter_named(actor: User, name: str) -> Submitter:
    if found := Submitter.objects.visible_to(actor).filter(key=name_key(name)).first():
        return found
    raise Refused(f"There is no submitter called “{name}” in your markets.", "source")


def unknown_sources(report: Report) -> list[Problem]:
    cause = "is not a submitter in this market. Correct its name, or add it first (--add-sources)"
    header = next((column["header"] for column in report.columns if column["field"] == "source"), "")
    return [Problem(cause, each["row"], header, each["name"]) for each in report.unknown]


def add_source(actor: User, unknown: dict[str, Any], market_role: str, confirmed: bool = False) -> Submitter:
    """On probation, in the markets in which the sheet names it."""
    markets = list(Market.objects.filter(pk__in=unknown["markets"]))
    return add_submitter(actor, name=unknown["name"], market_role=market_role, markets=markets, confirmed=confirmed)


def add_all_sources(actor: User, report: Report) -> None:
    """As traders, in the transaction of the import that follows. Its prices' locks must come before the sources'."""
    for instrument in sorted(Instrument.objects.filter(code__in=report.codes), key=lambda instrument: instrument.code):
        lock(instrument.chain)
    for unknown in report.unknown:
        try:
            add_source(actor, unknown, Submitter.MarketRole.TRADER)
        except NeedsConfirmation as error:
            cause = "is almost the name of a known submitter. Correct it, or add the company under Submitters"
            raise Refused(f"Row {unknown['row']}: “{unknown['name']}” {cause}.", "source") from error
