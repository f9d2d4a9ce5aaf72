from django.db.models import Q

from indices.models import Instrument


def find_prices(q: str = "", market: str = "", method: str = "", state: str = "") -> list[Instrument]:
    """Those with every word of `q` in their code or name. An empty filter passes all."""
    found = Instrument.objects.select_related("market").prefetch_related("versions")
    for word in q.split():
        found = found.filter(Q(code__icontains=word) | Q(name__icontains=word))
    if market:
        found = found.filter(market__code=market)
    return [each for each in found if method in ("", each.methodology.method) and state in ("", each.state)]
