"""Adding and changing the companies that give data."""

from collections.abc import Collection

from django.db import transaction

from indices.staleness import mark_live_stale
from pricing_desk import clock
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import Market, User
from pricing_desk.accounts.roles import PRICING, SENIORS
from pricing_desk.common.refusals import Forbidden, NeedsConfirmation, Refused, required
from pricing_desk.ledger.journal import lock, record
from submissions.models import Agreement, Coverage, Group, StatusChange, Submitter
from submissions.models.submitters import SOURCES_CHAIN, Status, name_key
from submissions.names import ANONYMOUS, bare_words, without_legal_form


@transaction.atomic
def add_submitter(
    actor: User,
    *,
    name: str,
    market_role: str,
    markets: Collection[Market],
    group: str = "",
    dsa: bool = False,
    status: str = Status.PROBATION,
    confirmed: bool = False,
) -> Submitter:
    """A company that another market already knows is not added twice: it gains these markets, and any DSA."""
    if not markets:
        raise Refused("Choose at least one market.", "markets")
    for market in markets:
        require(actor, PRICING, "add a submitter", market.pk)
    if status not in (Status.APPLICANT, Status.PROBATION) and not actor.is_senior:
        raise Refused("Only a senior reporter or an editor approves a source. Add it on probation.", "status")
    lock(SOURCES_CHAIN)
    name = required(name, "the company's name", "name")
    if known := Submitter.objects.filter(key=name_key(name)).first():
        if not _cover(actor, known, {market.pk for market in markets}, set()):
            raise Refused(f"{known.name} is already a submitter.", "name")
        if dsa and not known.under_dsa():
            record(actor, "agreement.added", Agreement(submitter=known, kind=Agreement.Kind.DSA), about=known)
            mark_markets_stale(known)
        return known
    if name_key(name) == name_key(ANONYMOUS):
        raise Refused(f"“{ANONYMOUS}” stands for a point with no source.", "name")
    if not confirmed:
        _query_namesake(actor, name)
    submitter = Submitter(name=name, key=name_key(name), market_role=market_role, group=_group(actor, group))
    first = StatusChange(submitter=submitter, status=status, at=clock.now(), reason="Added.", by=actor)
    agreements = [Agreement(submitter=submitter, kind=Agreement.Kind.DSA)] if dsa else []
    record(actor, "submitter.added", submitter, first, *agreements)
    _cover(actor, submitter, {market.pk for market in markets}, set())
    return submitter


@transaction.atomic
def change_submitter(
    actor: User, submitter: Submitter, *, name: str, market_role: str, group: str, markets: Collection[Market]
) -> Submitter:
    submitter = held_submitter(actor, submitter, PRICING, "change a submitter")
    name = required(name, "the company's name", "name")
    if Submitter.objects.filter(key=name_key(name)).exclude(pk=submitter.pk).exists():
        raise Refused("Another submitter has that name.", "name")
    wanted = {market.pk for market in markets} & actor.market_ids
    if not wanted:
        raise Refused("Choose at least one market.", "markets")
    before = submitter.row_digest()
    submitter.name, submitter.key, submitter.market_role = name, name_key(name), market_role
    submitter.group = _group(actor, group)
    if submitter.row_digest() != before:
        record(actor, "submitter.changed", submitter)
        mark_markets_stale(submitter)
    _cover(actor, submitter, wanted, set(actor.market_ids) - wanted)
    return submitter


@transaction.atomic
def change_status(actor: User, submitter: Submitter, *, status: str, reason: str) -> StatusChange:
    submitter = held_submitter(actor, submitter, SENIORS, "change a submitter's status")
    if status == submitter.status:
        raise Refused(f"Its status is already {status}.", "status")
    ends = submitter.probation_ends
    if status == Status.PROBATION and ends and ends <= clock.now():
        raise Refused("It has had its three months of probation. Approve it or exclude it.", "status")
    return store_status(actor, submitter, status, required(reason, "the reason", "reason"))


def store_status(actor: User, submitter: Submitter, status: str, reason: str) -> StatusChange:
    """The reason may name someone, so it is sealed with the change and kept out of the ledger's own text."""
    change = StatusChange(submitter=submitter, status=status, at=clock.now(), reason=reason, by=actor)
    record(actor, "submitter.status_changed", change, about=submitter, status=status)
    return change


def held_submitter(actor: User, submitter: Submitter, roles: Collection[str], doing: str) -> Submitter:
    """The submitter afresh and locked, if the actor may act on it."""
    require(actor, roles, doing)
    lock(SOURCES_CHAIN)
    if found := Submitter.objects.visible_to(actor).filter(pk=submitter.pk).first():
        return found
    raise Forbidden("That submitter is not in a market that you cover.")


def mark_markets_stale(submitter: Submitter) -> None:
    mark_live_stale(market__in=submitter.coverage.values("market"))


def _group(actor: User, name: str) -> Group | None:
    if not name.strip():
        return None
    group = Group.objects.filter(key=name_key(name)).first()
    if not group:
        group = Group(name=name.strip(), key=name_key(name))
        record(actor, "group.added", group)
    return group


def _cover(actor: User, submitter: Submitter, begin: set[int], end: set[int]) -> bool:
    current = {coverage.market_id: coverage for coverage in submitter.coverage.all()}
    changed = []
    for market_id in sorted(begin | (end & current.keys())):
        coverage = current.get(market_id) or Coverage(submitter=submitter, market_id=market_id, ended=True)
        if coverage.ended != (market_id in end):
            coverage.ended = market_id in end
            changed.append(coverage)
    if changed:
        record(actor, "submitter.markets_changed", *changed, about=submitter)
    return bool(changed)


def _query_namesake(actor: User, name: str) -> None:
    """One company under two spellings would count as two sources."""
    wanted = without_legal_form(bare_words(name))
    for pk, other in Submitter.objects.values_list("pk", "name"):
        if without_legal_form(bare_words(other)) == wanted:
            visible = Submitter.objects.visible_to(actor).filter(pk=pk).exists()
            which = other if visible else "A submitter in another market"
            raise NeedsConfirmation(f"{which} has almost this name. Confirm only if this is another company.", "name")
