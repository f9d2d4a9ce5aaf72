"""The rules of entry, applied to a sheet's rows: whose price, which source, which session, late or far."""

import datetime as dt
import marshal
from collections.abc import Collection
from decimal import Decimal
from functools import cache, cached_property, lru_cache
from hashlib import blake2b
from typing import Any

from indices.engine.arithmetic import plain
from indices.engine.methodology import REPORTED
from indices.lookup import standing_edits
from indices.models import Instrument
from pricing_desk import clock
from pricing_desk.common.refusals import Refused
from pricing_desk.ledger.digests import canonical
from pricing_desk.tabular.words import CACHED
from submissions.actions.points import CLOCK_SLACK, check_terms
from submissions.imports.models import Import
from submissions.imports.sessions import Sessions
from submissions.imports.spool import Spooled
from submissions.models import Submitter
from submissions.models.submitters import name_key
from submissions.sheets.deals import Deal, Target

MOST_UNKNOWN = 200
FIRST_YEAR = 1950


def likeness(
    code: str, session: str, submitter_id: int | None, side: str, kind: str, price: str | None, volume: str | None
) -> str:
    """One source, side, kind, price and volume in one session. Anonymous reports are like nothing."""
    return f"{code} {session} {submitter_id} {side} {kind} {price} {volume}" if submitter_id else ""


@lru_cache(maxsize=4 * CACHED)
def spelt(figure: Decimal | None) -> str | None:
    return None if figure is None else plain(figure)


def _submitters_in(market_id: int) -> tuple[dict[str, Submitter], dict[int, Submitter]]:
    by_id = Submitter.objects.filter(coverage__market=market_id, coverage__ended=False).in_bulk()
    return {submitter.key: submitter for submitter in by_id.values()}, by_id


class Rules:
    """`only` limits a contributor to its prices. Its rows are all its own, whatever a source column says."""

    def __init__(self, job: Import, only: Collection[Instrument] | None = None) -> None:
        self.job, self.contributed, self.now = job, only is not None, clock.now()
        allowed = Instrument.objects.visible_to(job.by).prefetch_related("versions") if only is None else only
        self.instruments = {instrument.code: instrument for instrument in allowed}
        self.sessions: dict[str, Sessions] = {}
        self.unknown: dict[str, dict[str, Any]] = {}
        self._calendar_edits = standing_edits()  # fetched once, when first read
        self._latest = self.now + CLOCK_SLACK
        self._submitter = lru_cache(maxsize=CACHED)(self._find_submitter)
        self._known = cache(_submitters_in)

    @cached_property
    def attributes(self) -> set[str]:
        chosen = [self.instruments[self.job.code]] if self.job.code in self.instruments else self.instruments.values()
        return {name for instrument in chosen for name in instrument.methodology.attributes}

    def target_of(self, code: str) -> Target:
        if not (code := code or self.job.code):
            raise Refused(
                "Nothing says which price this is for. Give its code in a code column, or choose it (--code)."
            )
        if not (instrument := self.instruments.get(code)):
            raise Refused(f"There is no price with the code {code} among yours.")
        if instrument.methodology.method not in REPORTED:
            raise Refused(f"{code} is not made from data points.")
        if code not in self.sessions:
            self.sessions[code] = Sessions(instrument, self._calendar_edits)
        return Target(code, instrument.methodology, self.sessions[code].splits)

    def apply(self, deal: Deal, stated_time: str = "") -> Spooled:
        """Raises `Refused`. A row whose source is unknown comes back, and that source is noted in `unknown`."""
        code, received = deal.target.code, deal.received_at
        if received > self._latest:
            raise Refused("The time of receipt is in the future.", "received_at")
        if received.year < FIRST_YEAR:
            raise Refused(f"Check the year of receipt: {received.year}.", "received_at")
        session = self.sessions[code].of(received)
        methodology, slot = session.methodology, session.slot
        submitter, side = self._submitter(deal.source, code)
        if unknown := bool(deal.source and not submitter):
            self._note_unknown(deal)
        # Until its source is known, nothing says whether a row needs a side of its own.
        deal.side = deal.side or side or ("?" if unknown else "")
        check_terms(deal, methodology)  # type: ignore[arg-type]
        inside = slot.opens < received
        late = inside and slot.deadline < self.now
        submitter_id = submitter.pk if submitter else None
        time, price, volume = received.isoformat(timespec="microseconds"), spelt(deal.price), spelt(deal.volume)
        deviation = spelt(deal.weight_deviation_pct)
        # A contribution's time is the server's, so it cannot tell one sending from the next.
        when = (stated_time or session.date) if self.contributed else time
        # Stored keys are matched against these, so their spelling never changes.
        facts = (
            f"{code}|{submitter_id}|{when}|{deal.side}|{deal.kind}|{price}|{deal.price_unit or methodology.price_unit}|"
            f"{volume}|{deal.volume_unit or methodology.volume_unit}|{deal.heard}|{deal.firm}|{deal.open_market}|"
            f"{deal.vat}|{deal.weight_basis}|{deviation}|{deal.credit_days}|"
            f"{canonical(deal.attributes) if deal.attributes else ''}|{deal.deal_ref}"
        )
        digest = blake2b(facts.encode(), digest_size=12).hexdigest()
        fields = (
            submitter_id, time, deal.side, deal.kind, price, deal.price_unit, volume, deal.volume_unit, deal.heard,
            deal.firm, deal.open_market, deal.vat, deal.weight_basis, deviation, deal.credit_days, deal.attributes,
            deal.deal_ref, deal.counterparty, deal.related_party, deal.side_terms,
            deal.notes or (self.job.note if late else ""), late,
        )  # fmt: skip
        return Spooled(
            deal.row[0],
            code,
            # Keys that start with their day lie together in the database's index.
            f"sheet:{'' if self.contributed else time[:10]}:{digest}",
            likeness(code, session.date, submitter_id, deal.side, deal.kind, price, volume),
            submitter.name if submitter else deal.source,
            session.date,
            int(not inside),
            int(late and not deal.notes),
            int(not self.contributed and session.is_far(deal.price, deal.price_unit)),
            marshal.dumps(fields),
        )

    def _find_submitter(self, name: str, code: str) -> tuple[Submitter | None, str]:
        """With the side that its role gives. One that is not a submitter in the price's market is unknown."""
        key, sender = name_key(name), self.job.submitter
        by_key, by_id = self._known(self.instruments[code].market_id)
        if sender and self.contributed and key not in ("", sender.key):
            raise Refused(f"This sheet can hold only {sender.name}'s own data. Leave the source blank.", "source")
        if sender and key in ("", sender.key):
            if sender.pk not in by_id:
                raise Refused(f"{sender.name} is not a submitter in the market of {code}.", "code")
            return sender, sender.side
        found = by_key.get(key) or by_id.get(int(self.job.matches.get(key, 0)))
        return found, found.side if found else ""

    def _note_unknown(self, deal: Deal) -> None:
        key, market = name_key(deal.source), self.instruments[deal.target.code].market_id
        if key not in self.unknown and len(self.unknown) == MOST_UNKNOWN:
            raise Refused(
                f"It is not a submitter, and nor are {MOST_UNKNOWN} others. Is this the right column?", "source"
            )
        unknown = self.unknown.setdefault(key, {"name": deal.source, "row": deal.row[0], "rows": 0, "markets": []})
        unknown["rows"] += 1
        if market not in unknown["markets"]:
            unknown["markets"].append(market)

    def stamp(self) -> dt.datetime | None:
        return self.now if self.contributed else None
