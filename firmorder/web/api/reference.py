"""The API's reference page, rendered from its schema on the server: the usual viewers need inline styles."""

from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from firmorder.web.api.schema import openapi

Schema = dict[str, Any]


@require_safe
def docs_page(request: HttpRequest) -> HttpResponse:
    return render(request, "api/reference.html", {"title": "API reference", **_reference()})


@cache
def _reference() -> dict[str, Any]:
    schema = openapi()
    resources: dict[str, list[dict[str, Any]]] = {}
    for path, methods in schema["paths"].items():
        if path.endswith("/preview/"):
            continue
        for method, operation in methods.items():
            success = next(answer for status, answer in operation["responses"].items() if status.startswith("2"))
            resources.setdefault(operation["tags"][0], []).append(
                {
                    "method": method.upper(),
                    "path": path,
                    "description": operation.get("description", ""),
                    "previewable": method == "post" and f"{path}preview/" in schema["paths"],
                    "parameters": [
                        {**parameter, **_type(parameter["schema"])}
                        for parameter in operation.get("parameters", [])
                        if parameter["in"] != "path"
                    ],
                    "body": _content_type(operation.get("requestBody", {})),
                    "answer": _content_type(success),
                }
            )
    shapes = {name: _fields(shape) for name, shape in schema["components"]["schemas"].items()}
    return {"resources": dict(sorted(resources.items(), key=lambda item: -len(item[1]))), "shapes": shapes}


def _content_type(message: Schema) -> dict[str, str] | None:
    return next((_type(content["schema"]) for content in message.get("content", {}).values()), None)


def _fields(shape: Schema) -> list[dict[str, Any]]:
    return [
        {"name": name, "description": field.get("description", ""), "required": name in shape.get("required", [])}
        | _type(field)
        for name, field in shape.get("properties", {}).items()
    ]


def _type(field: Schema) -> dict[str, str]:
    """A type in words, with the name of the shape that it refers to, if any."""
    field = field.get("allOf", [field])[0]
    if "$ref" in field:
        name = field["$ref"].rpartition("/")[2]
        return {"type": name, "shape": name}
    if field.get("type") == "array":
        item = _type(field["items"])
        return {**item, "type": f"list of {item['type']}"}
    choices = ", ".join(str(choice) for choice in field.get("enum", []) if choice)
    return {"type": choices or field.get("format") or field.get("type", "JSON"), "shape": ""}
