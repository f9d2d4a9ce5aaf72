"""Which of a price's attributes a header means, and the values under it."""

import re
from collections.abc import Collection
from decimal import Decimal

from pricing_desk.tabular.headers import split_header
from pricing_desk.tabular.numbers import Figure, storable
from pricing_desk.tabular.problems import BadCell
from pricing_desk.tabular.words import Vocabulary, fold

STEMS = Vocabulary(
    "an attribute",
    {
        "grade": "steel grade,material,quality,牌号,材质,钢种,钢号,grado,calidad",
        "brand": "mill brand,make,品牌,marca",
        "origin": "country of origin,产地,origen,procedencia",
        "port": "load port,loading port,port of loading,港口,装货港,装运港,puerto,puerto de carga",
        "size": "dimensions,spec,规格,尺寸,medida,medidas,tamano",
        "thickness": "thick,thk,厚度,espesor",
        "width": "宽度,ancho,anchura",
        "length": "长度,largo,longitud",
        "diameter": "dia,diam,直径,diametro",
        "delivery": "lead time,delivery time,交货期,交货天数,entrega,dias de entrega,plazo de entrega",
        "carbon": "碳,碳含量,carbono",
        "manganese": "锰,manganeso",
        "silicon": "硅,silicio",
        "sulphur": "sulfur,硫,azufre",
        "phosphorus": "磷,fosforo",
        "chromium": "chrome,铬,cromo",
        "nickel": "镍,niquel",
        "molybdenum": "钼,molibdeno",
    },
)
MEASURES = Vocabulary(
    "a measure",
    {
        "mm": "mm,millimetres,millimeters,毫米",
        "cm": "cm,厘米",
        "m": "m,metres,meters,metros,米",
        "in": "in,inch,inches,pulgadas,pulg,英寸",
        "ft": "ft,feet,foot,pies,英尺",
        "pct": "%,percent",
        "days": "d,day,days,dias,天,日",
    },
)
MILLIMETRES = {"mm": Decimal(1), "cm": Decimal(10), "m": Decimal(1000), "in": Decimal("25.4"), "ft": Decimal("304.8")}
DIAMETER_SIGN = re.compile(r"^\s*[ΦφØøϕ∅Фф]")


def measure_of(attribute: str) -> str:
    """`mm` for thickness_mm; empty for a name such as grade."""
    ending = attribute.rpartition("_")[2]
    return ending if "_" in attribute and MEASURES.get(ending) == ending else ""


def attribute_named(header: str, attributes: Collection[str]) -> tuple[str, str] | None:
    """The attribute, and the measure that the header gives for it."""
    name, bracket = split_header(header)
    before, _, last = name.replace("_", " ").rpartition(" ")
    if before and MEASURES.get(last):
        name, bracket = before, last
    stem = fold(STEMS.get(name) or name)
    for attribute in attributes:
        if fold(attribute) == fold(header):
            return attribute, ""
    for attribute in attributes:
        if stem == fold(attribute.removesuffix(f"_{measure_of(attribute)}")):
            return attribute, bracket
    return None


def measured(figure: Figure, stated: str, attribute: str) -> str:
    """The figure in the attribute's own measure. `stated` is the header's."""
    own, words = measure_of(attribute), figure.unit or stated
    given = {'"': "in", "'": "ft"}.get(words) or MEASURES.get(words) if words else own
    if given == own or (not own and not figure.unit):
        return f"{storable(figure.value):f}"
    if given not in MILLIMETRES or own not in MILLIMETRES:
        raise BadCell(f"is not one number{f' in {own}' if own else ''}")
    return f"{storable(round(figure.value * MILLIMETRES[given] / MILLIMETRES[own], 6)):f}"
