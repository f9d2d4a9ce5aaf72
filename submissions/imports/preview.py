"""A checked sheet's rows, a page at a time."""

import datetime as dt
from contextlib import closing
from typing import Any
from zoneinfo import ZoneInfo

from indices.models import Instrument
from submissions.imports.models import Import
from submissions.imports.reports import Report
from submissions.imports.spool import Spool

TABS = {"all": "All rows", "far": "Far prices", "late": "Late, without a note", "duplicates": "Likely duplicates"}


def tabs(report: Report) -> list[tuple[str, str, int]]:
    counts = {"all": report.rows, "far": report.far, "late": report.late, "duplicates": report.duplicates}
    return [(which, label, counts[which]) for which, label in TABS.items() if counts[which]]


def rows_of(job: Import, which: str, start: int, count: int) -> list[dict[str, Any]]:
    if not (job.folder / "preview").exists():
        return []
    with closing(Spool(job.folder / "preview")) as spool:
        rows = spool.page(which, start, count)
    instruments = Instrument.objects.filter(code__in={row["code"] for row in rows}).prefetch_related("versions")
    by_code = {instrument.code: instrument for instrument in instruments}
    return [_understood(row, by_code[row["code"]]) for row in rows]


def _understood(row: dict[str, Any], instrument: Instrument) -> dict[str, Any]:
    session = dt.date.fromisoformat(row["session"])
    methodology = instrument.version_on(session).methodology
    local = dt.datetime.fromisoformat(row["received_at"]).astimezone(ZoneInfo(methodology.zone))
    terms = [name.replace("_", " ") for name in ("heard", "firm", "open_market", "related_party") if row[name]]
    phrases = {
        "vat": "VAT {}",
        "weight_basis": "{} weight",
        "weight_deviation_pct": "deviation {}%",
        "credit_days": "{} days of credit",
        "deal_ref": "ref. {}",
        "counterparty": "with {}",
        "side_terms": "{}",
        "notes": "{}",
    }
    terms += [f"{name.replace('_', ' ')} {value}" for name, value in row["attributes"].items()]
    terms += [phrase.format(row[name]) for name, phrase in phrases.items() if row[name]]
    return row | {
        "session": session,
        "received": f"{local.day} {local:%b %Y %H:%M}" + (f":{local:%S}" if local.second else ""),
        "zone": methodology.zone.rpartition("/")[2].replace("_", " "),
        "price_unit": row["price_unit"] or methodology.price_unit,
        "volume_unit": row["volume_unit"] or methodology.volume_unit,
        "terms": ", ".join(terms),
        "runs": instrument.runs_on(session),
    }
