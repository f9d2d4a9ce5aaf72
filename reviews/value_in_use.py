"""Fitting spreads to the deals of published sessions, and finding the prices that an adjustment went into."""

from dataclasses import asdict, dataclass
from datetime import date
from typing import Any

from dateutil.relativedelta import relativedelta
from django.db.models import QuerySet

from indices.actions import studies
from indices.actions.spreads import adjustable, propose_spreads, spreads_in_force
from indices.engine import Inputs, RuleError
from indices.engine.attributes import key
from indices.engine.regression import Deal, Fit, deals_in, fit_curve, fit_spreads
from indices.models import Instrument, Proposal, SpreadStudy, SpreadTable
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import SENIORS
from pricing_desk.common.refusals import Conflict, Refused
from pricing_desk.ledger.digests import as_stored, digest_of
from reviews.models import Session, Stage

LONGEST = relativedelta(years=2)


@dataclass(frozen=True)
class PeriodFit:
    first: date
    last: date
    fit: Fit

    @property
    def summary(self) -> dict[str, Any]:
        """What is kept on file: no single deal."""
        kept = ("attribute", "curve", "deals", "dates", "residual_error", "left_out")
        facts = {name: getattr(self.fit, name) for name in kept}
        estimates = [asdict(each) for each in self.fit.estimates]
        return as_stored({"first": self.first, "last": self.last, **facts, "estimates": estimates})

    @property
    def digest(self) -> str:
        return digest_of(self.summary)


def fit_period(instrument: Instrument, *, attribute: str, first: date, last: date, curve: bool = False) -> PeriodFit:
    if not first <= last <= first + LONGEST:
        raise Refused("The period must run forwards, for two years at most.", "last")
    return _fit(instrument, _published_inputs(instrument, first, last), attribute, first, last, curve)


def propose_fit(actor: User, instrument: Instrument, fitted: PeriodFit, *, digest: str, **terms: Any) -> SpreadTable:
    """`digest` is that of the fit that the proposer saw. Values that it could not measure keep their spreads."""
    if digest != fitted.digest:
        raise Conflict("More has been published since you looked, and the fit has changed. Look at it again.")
    fit, spreads = fitted.fit, fitted.fit.spreads
    if not fit.curve and (current := spreads_in_force(instrument, terms["effective_from"]).get(fit.attribute)):
        measured = {key(spread.value) for spread in spreads}
        spreads += [spread for spread in current.spreads if key(spread.value) not in measured and not spread.curve]
    basis = SpreadTable.Basis.REGRESSION
    return propose_spreads(
        actor, instrument, attribute=fit.attribute, spreads=spreads, basis=basis, fit=fitted.summary, **terms
    )


def month_fits(instrument: Instrument, month: date) -> dict[str, dict[str, Any]]:
    """For each attribute: the spreads in force at the month's end, and its fit or why there is none."""
    first, last = month.replace(day=1), month + relativedelta(day=31)
    sessions, in_force = _published_inputs(instrument, first, last), spreads_in_force(instrument, last)
    found = {}
    for attribute in adjustable(instrument.methodology):
        rows = in_force[attribute].rows if attribute in in_force else []
        try:
            fit = _fit(instrument, sessions, attribute, first, last, any(row["curve"] for row in rows)).summary
            found[attribute] = {"in_force": rows, "fit": fit, "problem": ""}
        except Refused as error:
            found[attribute] = {"in_force": rows, "fit": None, "problem": str(error)}
    return found


def file_study(actor: User, instrument: Instrument, *, month: date, finding: str, changed: list[str]) -> SpreadStudy:
    require(actor, SENIORS, "file a study", instrument.market_id)
    fits = month_fits(instrument, month)
    return studies.file_study(actor, instrument, month=month, finding=finding, changed=changed, fits=fits)


def sessions_adjusted_by(proposal: Proposal) -> QuerySet[Session]:
    """Every published revision whose calculation drew on a table or an interest rate, newest first."""
    published = Session.objects.filter(instrument=proposal.instrument, stage=Stage.PUBLISHED)
    # As text, since SQLite cannot ask whether a JSON list holds a value.
    using = published.filter(calculation__notes__adjusted_by__icontains=f'"{proposal.reference}"')
    return using.select_related("published").order_by("-date", "-sequence", "-revision")


def _published_inputs(instrument: Instrument, first: date, last: date) -> list[Inputs]:
    """As they were signed: each date's last update, in its latest revision."""
    prices = instrument.prices.current().filter(date__range=(first, last))
    sessions = Session.objects.filter(published__in=prices).select_related("calculation")
    frozen = (
        session.calculation.inputs for session in sessions.defer("calculation__result_data") if session.calculation
    )
    return [inputs for inputs in frozen if isinstance(inputs, Inputs)]


def _fit(
    instrument: Instrument, sessions: list[Inputs], attribute: str, first: date, last: date, curve: bool
) -> PeriodFit:
    methodology, deals = instrument.methodology, list[Deal]()
    for inputs in sessions:
        # Under another base, a blank meant something else.
        if inputs.methodology.base.get(attribute) == methodology.base.get(attribute):
            deals += deals_in(inputs, attribute)
    try:
        return PeriodFit(first, last, (fit_curve if curve else fit_spreads)(deals, methodology, attribute))
    except RuleError as error:
        raise Refused(f"{str(error)[:1].upper()}{str(error)[1:]}.") from error
