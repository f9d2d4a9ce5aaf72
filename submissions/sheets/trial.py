"""A deal sheet as one session's points, for a calculation that stores nothing."""

from dataclasses import dataclass
from typing import Any
from zoneinfo import ZoneInfo

from indices.engine import Methodology, Point, Slot
from indices.lookup import rules_for
from pricing_desk.common.refusals import Refused
from pricing_desk.tabular.files import TableFile
from pricing_desk.tabular.options import Options
from submissions.actions.points import check_terms
from submissions.models.points import PRICED
from submissions.models.submitters import name_key
from submissions.sheets.deals import Deal, DealSheet, Target


@dataclass(frozen=True)
class TrialSheet:
    name: str
    slot: Slot
    deals: list[Deal]  # every row, those for other prices included
    points: tuple[Point, ...]  # each has its row's number for an id
    notes: list[str]


def read_trial_sheet(file: TableFile, options: Options, code: str, methodology: Methodology, slot: Slot) -> TrialSheet:
    """Every named source counts as approved, and a blank one as anonymous."""
    edges = {moment.astimezone(ZoneInfo(methodology.zone)).date() for moment in (slot.opens, slot.deadline)}
    own = Target(code, methodology, edges.__contains__)

    def target_of(named: str) -> Target:
        return own if named in ("", code) else Target(named, rules_for(named, slot.date)[0], lambda day: False)

    sheet = DealSheet(file, options, methodology.attributes)
    deals = []
    for deal in sheet.deals(target_of):
        try:
            check_terms(deal, deal.target.methodology)  # type: ignore[arg-type]
        except Refused as refusal:
            sheet.reject(deal, refusal)
        deals.append(deal)
    notes = sheet.finish()
    points = tuple(_point(deal) for deal in deals if deal.target is own)
    if deals and not any(slot.opens < point.received_at <= slot.deadline for point in points):
        notes.append(f"None of its rows is for {code} and inside the window of {slot.date}.")
    return TrialSheet(sheet.table.name, slot, deals, points, notes)


def _point(deal: Deal) -> Point:
    reported: dict[str, Any] = {name: getattr(deal, name) for name in PRICED} | {"side": deal.side or None}
    return Point(
        id=deal.row[0],
        received_at=deal.received_at,
        source=name_key(deal.source),
        standing="approved" if deal.source else "anonymous",
        **reported,
    )
