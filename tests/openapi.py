"""An API client that holds every answer to the OpenAPI schema."""

import json
import re
from functools import cache

from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer
from jsonschema import Draft7Validator
from rest_framework.test import APIClient


@cache
def schema():
    return json.loads(OpenApiJsonRenderer().render(SchemaGenerator().get_schema(public=True), renderer_context={}))


def as_json_schema(node):
    """OpenAPI 3.0 says `nullable` where JSON Schema lists null among the types."""
    if isinstance(node, list):
        return [as_json_schema(each) for each in node]
    if not isinstance(node, dict):
        return node
    plain = {key: as_json_schema(value) for key, value in node.items()}
    return {"anyOf": [{"type": "null"}, plain]} if node.get("nullable") is True else plain


@cache
def validator(route, method, status):
    responses = schema()["paths"][route][method]["responses"]
    described = responses.get(str(status)) or responses[f"{status // 100}XX"]
    whole = {**described["content"]["application/json"]["schema"], "components": schema()["components"]}
    return Draft7Validator(as_json_schema(whole), format_checker=Draft7Validator.FORMAT_CHECKER)


class CheckedClient(APIClient):
    def request(self, **request):
        response = super().request(**request)
        method, path = request["REQUEST_METHOD"].lower(), request["PATH_INFO"]
        routes = [route for route in schema()["paths"] if re.fullmatch(re.sub(r"{\w+}", "[^/]+", route), path)]
        route = min(routes, key=lambda each: each.count("{"), default=None)
        if route and method in schema()["paths"][route] and response.get("Content-Type") == "application/json":
            validator(route, method, response.status_code).validate(response.json())
        return response
