"""The OpenAPI schema. Anyone may fetch it and it takes seconds to write, so each process writes it once."""

import threading
from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe
from django.views.decorators.vary import vary_on_headers
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiYamlRenderer

YAML = "application/vnd.oai.openapi"
RENDERERS: dict[str, Any] = {
    YAML: OpenApiYamlRenderer,
    "application/yaml": OpenApiYamlRenderer,
    f"{YAML}+json": OpenApiJsonRenderer,
    "application/json": OpenApiJsonRenderer,
}
# The generator keeps its state on objects that every thread shares.
_generating = threading.Lock()


@cache
def openapi() -> dict[str, Any]:
    with _generating:
        return SchemaGenerator().get_schema(public=True)


@require_safe
@vary_on_headers("Accept")
def schema_file(request: HttpRequest) -> HttpResponse:
    media_type = request.get_preferred_type(list(RENDERERS)) or YAML
    return HttpResponse(_rendered(RENDERERS[media_type]), content_type=f"{media_type}; charset=utf-8")


@cache
def _rendered(renderer: Any) -> bytes:
    return renderer().render(openapi(), renderer_context={})
