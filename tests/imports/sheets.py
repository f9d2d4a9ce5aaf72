"""Small sheets, and importing them."""

from pricing_desk.tabular.files import TableFile
from pricing_desk.tabular.options import Options
from submissions.imports.actions import import_file, new_import
from tests.desk import HRC

HEADER = "received_at,source,side,kind,price,volume"
ROWS = (
    "2025-06-11 09:00,Source A,buy,transaction,480,2000",
    "2025-06-11 09:05,Source B,buy,transaction,486,1000",
    "2025-06-11 09:10,Source C,sell,transaction,490,3000",
    "2025-06-11 09:20,Source D,sell,offer,494,",
)


def sheet(*rows, header=HEADER, name="deals.csv"):
    return TableFile.of_text("\n".join([header, *rows]) + "\n", name)


def ready(desk):
    for letter in "ABCD":
        desk.source(f"Source {letter}")
    return desk.price()


def take(actor, file, kind="deals", options=None, **how):
    job = new_import(actor, kind, file, Options(**options or {}), **{"code": HRC} | how)
    return import_file(job, file)
