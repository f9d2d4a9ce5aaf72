"""One price's part of a pack's report. It is drawn from the pack's own data, so it can say nothing more."""

from typing import Any

from django.template.loader import render_to_string

from compliance.packs.checking import check_price
from compliance.packs.contents import CALCULATION, PRICE, Contents
from indices import wording
from indices.engine.stored import load_inputs, load_methodology, load_result
from indices.models import PublishedPrice
from reviews.display.flags import in_words
from reviews.display.points import FATES
from reviews.models import Decision, Remark, Signature


def section(contents: Contents, member: str) -> str:
    price, version = contents.row(PRICE), contents.row("indices.methodologyversion")
    methodology, people = load_methodology(version["settings"]), contents.data["people"]

    def named(rows: list[dict[str, Any]], by: str = "by_id", **labels: Any) -> list[dict[str, Any]]:
        return [
            row | {"who": people[str(row[by])]} | {key: choices(row[key]).label for key, choices in labels.items()}
            for row in rows
        ]

    context = {
        "name": contents.name,
        "member": member,
        "instrument": contents.row("indices.instrument"),
        "price": price,
        "quote": PublishedPrice(places=price["places"], **vars(contents.quote)).quote,
        "methodology": methodology,
        "version": version,
        "settings": [fact for each in wording.SECTIONS for fact in wording.facts(methodology, each)],
        "checked": check_price(contents),
        "session": contents.row("reviews.session"),
        "signatures": named(contents.rows("reviews.signature"), tier=Signature.Tier),
        "decisions": named(contents.rows("reviews.decision"), kind=Decision.Kind),
        "remarks": named(contents.rows("reviews.remark"), kind=Remark.Kind),
        "ledger": named(contents.data["ledger"], "actor_id"),
    }
    if calculation := contents.row(CALCULATION):
        context |= _working(contents, calculation)
    return render_to_string("compliance/pack/price.html", context)


def _working(contents: Contents, calculation: dict[str, Any]) -> dict[str, Any]:
    inputs, result = load_inputs(calculation["input_data"]), load_result(calculation["result_data"])
    stored = {row["id"]: row for row in contents.rows("submissions.datapoint")}
    signed = calculation["notes"].get("points", {})
    points = [
        {
            "point": point,
            "outcome": outcome,
            "fate": FATES[outcome.fate].text,
            "source": contents.data["sources"].get(str(signed[str(point.id)]["submitter_id"]), "Anonymous"),
            "amended": stored.get(point.id, {}).get("change_reason"),
        }
        for point, outcome in zip(getattr(inputs, "points", ()), result.points, strict=True)
    ]
    return {
        "calculation": calculation,
        "inputs": inputs,
        "result": result,
        "flags": in_words(result.status, result.flags, result.fallback_steps),
        "points": points,
        "borrowed": [entry for entry in result.entries if entry.step or entry.point.borrowed],
        "withdrawn": [row for row in stored.values() if row["withdrawn"]],
    }
