"""Everything that `verify` checks."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from compliance.checkpoints import Statement, check_against
from indices.models import PublishedPrice
from indices.models.published import PublishedPriceQuerySet
from pricing_desk.ledger import verification as ledger
from reviews.verification import check_averages, fault_in
from submissions.actions.documents import check_documents


def replayable() -> PublishedPriceQuerySet:
    """The prices that the desk made, but for those whose sessions were erased after their five years."""
    made = PublishedPrice.objects.exclude(origin=PublishedPrice.Origin.IMPORTED)
    return made.exclude(session=None, published_at__lte=ledger.retention_horizon())


def check_prices() -> Iterator[str]:
    def replay(price: PublishedPrice) -> str:
        return (fault := fault_in(price)) and f"Published price {price} ({price.reference}) {fault}."

    def lost(pk: int) -> str:
        return f"Published price {pk} ({PublishedPrice(pk=pk).reference}) cannot be replayed: a value is unreadable."

    prices = replayable().select_related("instrument", "session__calculation").prefetch_related("session__signatures")
    return filter(None, ledger.surviving(prices.order_by("id"), replay, lost, chunk=100))


CHECKS: dict[str, Callable[[], Iterator[str]]] = {
    "guards": ledger.check_guards,
    "chains": ledger.check_chains,
    "records": ledger.check_records,
    "erasures": ledger.check_erasures,
    "prices": check_prices,
    "averages": check_averages,
    "documents": check_documents,
}


def problems(checkpoints: Sequence[Statement] = ()) -> Iterator[str]:
    against: list[tuple[str, Callable[[], Iterator[str]]]] = [
        ("checkpoint", partial(check_against, each)) for each in checkpoints
    ]
    with ledger.snapshot():
        for name, check in (*against, *CHECKS.items()):
            try:
                yield from check()
            except ledger.MANGLED as error:
                yield f"The check of the {name} stopped at a value that it cannot read ({type(error).__name__})."
