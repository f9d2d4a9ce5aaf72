from django.db.models import Q, QuerySet

from indices.models import Instrument


def matching(instruments: QuerySet[Instrument], q: str = "", market: str = "") -> QuerySet[Instrument]:
    """Those with every word of `q` in their code or name. An empty filter passes all."""
    for word in q.split():
        instruments = instruments.filter(Q(code__icontains=word) | Q(name__icontains=word))
    return instruments.filter(market__code=market) if market else instruments


def find_prices(q: str = "", market: str = "", method: str = "", state: str = "") -> list[Instrument]:
    found = matching(Instrument.objects.select_related("market").prefetch_related("versions"), q, market)
    return [each for each in found if method in ("", each.methodology.method) and state in ("", each.state)]
