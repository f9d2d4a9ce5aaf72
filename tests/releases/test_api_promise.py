"""A program written against a released schema keeps working."""

import json
from copy import deepcopy
from pathlib import Path

import pytest

from tests.openapi import schema

RELEASED = sorted(Path(__file__).parent.glob("openapi-*.json"))
LIMITS = {"maxLength": min, "maximum": min, "maxItems": min, "minLength": max, "minimum": max, "minItems": max}


def resolved(node, document):
    if len(node.get("allOf", ())) == 1:
        node = {**node["allOf"][0], **{key: value for key, value in node.items() if key != "allOf"}}
    return {**document["components"]["schemas"][node["$ref"].rpartition("/")[2]], **node} if "$ref" in node else node


def shape_breaks(old, new, documents, sent, where):
    """What a program sends may only become freer, and what it is sent only more definite."""
    old, new = resolved(old, documents[0]), resolved(new, documents[1])
    narrow, wide = (old, new) if sent else (new, old)
    if old.get("type") != new.get("type") or (narrow.get("nullable") and not wide.get("nullable")):
        yield f"{where} changed its type"
    if not {*wide.get("required", ())} <= {*narrow.get("required", ())}:
        yield f"{where} changed what is required"
    if "enum" in new and not {*old.get("enum", [object()])} <= {*new["enum"]}:
        yield f"{where} lost a choice"
    for limit, tighter in LIMITS.items() if sent else ():
        if limit in new and old.get(limit) != new[limit] == tighter(new[limit], old.get(limit, new[limit])):
            yield f"{where} tightened its {limit}"
    inner = [(name, old["properties"], new.get("properties", {})) for name in old.get("properties", {})]
    inner += [(name, old, new) for name in ("items", "additionalProperties") if isinstance(old.get(name), dict)]
    for name, before, after in inner:
        if name not in after:
            yield f"{where} lost {name}"
        else:
            yield from shape_breaks(before[name], after[name], documents, sent, f"{where}.{name}")


def parts(document):
    """Each operation's parameters and bodies, and whether a program sends them."""
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            given = operation.get("parameters", [])
            properties = {each["name"]: each["schema"] for each in given}
            required = [each["name"] for each in given if each.get("required")]
            yield f"{method} {path}", ({"properties": properties, "required": required}, True)
            for status, body in {"request": operation.get("requestBody", {}), **operation["responses"]}.items():
                for media, content in body.get("content", {}).items():
                    yield f"{method} {path} {status} {media}", (content["schema"], status == "request")


def breaks(old, new):
    now = dict(parts(new))
    for where, (shape, sent) in parts(old):
        yield from shape_breaks(shape, now[where][0], (old, new), sent, where) if where in now else [f"{where} is gone"]


@pytest.mark.parametrize("released", RELEASED, ids=lambda path: path.stem)
def test_the_schema_keeps_every_released_promise(released):
    assert list(breaks(json.loads(released.read_text()), schema())) == []


@pytest.mark.parametrize(
    "change,breaking",
    [
        (lambda paths, shapes: paths.pop("/api/v1/prices/"), True),
        (lambda paths, shapes: paths["/api/v1/prices/"]["get"]["parameters"].pop(0), True),
        (lambda paths, shapes: shapes["FeedPrice"]["properties"].pop("value"), True),
        (lambda paths, shapes: shapes["FeedPrice"]["properties"]["value"].update(type="number"), True),
        (lambda paths, shapes: shapes["FeedPrice"]["properties"]["value"].update(nullable=True), True),
        (lambda paths, shapes: shapes["NewNoticeRequest"]["required"].append("codes"), True),
        (lambda paths, shapes: shapes["NewNoticeRequest"]["properties"]["kind"]["enum"].pop(), True),
        (lambda paths, shapes: shapes["NewNoticeRequest"]["properties"]["title"].update(maxLength=9), True),
        (lambda paths, shapes: shapes["NewNoticeRequest"]["properties"]["title"].update(maxLength=999), False),
        (lambda paths, shapes: shapes["FeedPrice"]["properties"].update(more={"type": "string"}), False),
    ],
)
def test_a_break_is_noticed_and_an_addition_is_not(change, breaking):
    changed = deepcopy(schema())
    change(changed["paths"], changed["components"]["schemas"])
    assert bool(list(breaks(schema(), changed))) == breaking
