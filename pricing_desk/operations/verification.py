"""Everything that `verify` checks."""

from collections.abc import Iterator

from pricing_desk.ledger import verification as ledger
from reviews.verification import check_averages, check_prices
from submissions.actions.documents import check_documents

CHECKS = (ledger.check_guards, ledger.check_chains, ledger.check_records, check_prices, check_averages, check_documents)


def problems() -> Iterator[str]:
    with ledger.snapshot():
        for check in CHECKS:
            yield from check()
