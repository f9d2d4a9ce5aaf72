"""Units as people write them beside a figure or in a header: `US$/mt`, `元/吨`, `kt`, `ex VAT`."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from indices.engine.units import KILOGRAMS, convert_price
from pricing_desk.tabular.numbers import PLACES
from pricing_desk.tabular.problems import BadCell
from pricing_desk.tabular.words import CACHED, simple

DOLLAR, TON = "$", "ton"  # which one depends on the price
TONS = ("tonne", "short ton", "gross ton")
ONE = Decimal(1)


@dataclass(frozen=True)
class Unit:
    currency: str = ""
    weight: str = ""
    scale: Decimal = ONE
    vat: str = ""

    def over(self, general: "Unit") -> "Unit":
        """This unit, completed by a more general one. `5kt` under the header `kt` is still 5,000 tonnes."""
        currency = general.currency if self.currency == DOLLAR and general.currency == "MXN" else self.currency
        own_scale = self.scale != ONE or bool(self.currency) or bool(self.weight and not general.currency)
        return Unit(
            currency or general.currency,
            self.weight or general.weight,
            self.scale if own_scale else general.scale,
            self.vat or general.vat,
        )

    def contradicts(self, other: "Unit") -> bool:
        currencies, weights = {self.currency, other.currency} - {""}, {self.weight, other.weight} - {""}
        if DOLLAR in currencies and currencies & {"USD", "MXN"}:
            currencies.remove(DOLLAR)
        if TON in weights and weights & set(TONS):
            weights.remove(TON)
        return len(currencies) > 1 or len(weights) > 1

    def as_price_unit(self, own: str) -> str:
        """In the engine's spelling, for a price that is itself in `own`. Empty if it says nothing."""
        if not (self.currency or self.weight):
            return ""
        own_currency, _, own_weight = own.partition("/")
        dollar = "MXN" if own_currency == "MXN" else "USD"
        currency = dollar if self.currency == DOLLAR else self.currency or own_currency
        return f"{currency}/{self.as_weight(own_weight) or own_weight}"

    def as_weight(self, own: str) -> str:
        """A plain ton is the price's own ton. Beside a hundredweight or a pound it is a short ton."""
        if self.weight != TON:
            return self.weight
        return own if own in TONS else "short ton" if own in ("cwt", "lb") else "tonne"


NO_UNIT = Unit()
_WORDS = {
    Unit(currency=DOLLAR): "$",
    Unit(currency="USD"): "usd,us$,us $,u$s,usd$,$us,dollar,us dollar,dolar,dolares,dls,dlls,美元,美金",
    Unit(currency="USD", scale=Decimal("0.01")): "cent,us cent,usc,¢,美分",
    Unit(currency="CNY"): "cny,cnh,rmb,yuan,¥,元,人民币,块",
    Unit(currency="CNY", scale=Decimal(10_000)): "万元",
    Unit(currency="MXN"): "mxn,mx$,mex$,mxn$,mxp,peso,m.n.,比索",
    Unit(currency="EUR"): "eur,€,euro,欧元",
    Unit(currency="GBP"): "gbp,£",
    **{Unit(currency=code): code.lower() for code in ("JPY", "KRW", "INR", "CAD", "AUD", "BRL", "TRY", "SGD", "HKD")},
    Unit(
        weight="tonne"
    ): "t,mt,m/t,tm,tonne,metric ton,metric tonne,tonelada,tonelada metrica,toneladas metricas,吨,公吨,噸",
    Unit(weight="tonne", scale=Decimal(1000)): "kt,kmt,ktonne,kilotonne,千吨",
    Unit(weight=TON): "ton",
    Unit(weight="short ton"): "st,nt,short ton,shortton,net ton,us ton,s.ton,tonelada corta,toneladas cortas,短吨",
    Unit(weight="gross ton"): "gt,lt,gross ton,grosston,long ton,tonelada larga,toneladas largas,长吨",
    Unit(weight="cwt"): "cwt,hundredweight",
    Unit(weight="lb"): "lb,pound,libra,磅",
    Unit(weight="kg"): "kg,kilo,kilogram,kilogramme,kilogramo,公斤,千克",
    Unit(scale=Decimal(1000)): "k,thousand,'000,000,1000,mil,miles,千",
    Unit(scale=Decimal(10_000)): "万",
    Unit(
        vat="included"
    ): "incl vat,incl. vat,inc vat,including vat,vat included,vat incl,with vat,con iva,iva incluido,含税",
    Unit(vat="excluded"): "ex vat,ex-vat,ex. vat,excl vat,excl. vat,excluding vat,vat excluded,vat excl,without vat,"
    "sin iva,mas iva,不含税,未税",
    NO_UNIT: "fob,cfr,cif,exw,ex-works,dap,ddp,fca,delivered,出厂",
}
JOINING = dict.fromkeys(("per", "a", "in", "of", "por", "en", "de", "每"), NO_UNIT)
MEANINGS = JOINING | {word: unit for unit, words in _WORDS.items() for word in words.split(",")}
# A word in letters may be plural, and ends where its letters do.
WORD = re.compile(
    r"[\s/_,.:()\[\]-]*(?:"
    + "|".join(
        f"({re.escape(word)})" + ("s?(?![a-z])" if re.search(r"[a-z0]$", word) else "")
        for word in sorted(MEANINGS, key=len, reverse=True)
    )
    + r")[\s/_,.:()\[\]-]*"
)


@lru_cache(maxsize=CACHED)
def unit_in(words: str) -> Unit | None:
    """None unless every word is understood: `5 lots` is never 5."""
    text, unit, position = simple(words).replace("’", "'").replace("1,000", "1000"), NO_UNIT, 0
    while position < len(text):
        if not (found := WORD.match(text, position)):
            return None
        group = found.lastindex or 0
        part, position = MEANINGS[found[group]], found.end()
        # A price per thousand tonnes is not a thousand times the price.
        per_many = unit.currency and part.scale > ONE and (part.weight or "/" in text[: found.start(group)])
        dangling = found[group] in JOINING and position == len(text)
        if part.contradicts(unit) or per_many or dangling or ONE not in (part.scale, unit.scale):
            return None
        currency = unit.currency if part.currency in ("", DOLLAR) and unit.currency else part.currency
        unit = replace(part.over(unit), currency=currency, scale=unit.scale * part.scale)
    return unit


def read_unit(words: str) -> Unit:
    if (unit := unit_in(words)) is None:
        raise BadCell("is not a known unit. Write one such as USD/tonne, $/cwt, 元/吨, tonne or short ton")
    return unit


def unit_beside(words: str) -> Unit:
    """What a cell holds besides its figure."""
    if (unit := unit_in(words)) is None:
        raise BadCell("is not a number, nor a number with a known unit")
    return unit


def in_own_unit(price: Decimal, unit: Unit, own: str) -> Decimal:
    """For a figure that is stored without a unit. It is converted only if nothing has to be rounded."""
    price, stated = price * unit.scale, unit.as_price_unit(own)
    if "/" not in own or stated in ("", own):
        return price
    (currency, _, weight), (own_currency, _, own_weight) = stated.partition("/"), own.partition("/")
    if currency == own_currency and own_weight in KILOGRAMS:
        steps = convert_price(Fraction(price), weight, own_weight) * 10**PLACES
        if steps.denominator == 1:
            return Decimal(steps.numerator).scaleb(-PLACES)
    raise BadCell(f"is in {stated}, which does not convert exactly to the price's {own}")
