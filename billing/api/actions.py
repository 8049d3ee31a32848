"""An endpoint, and a preview, for each billing action."""

from functools import partial
from typing import Any, TypeVar

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from billing.actions import ACTIONS, Action, Posting, take
from billing.api.serializers import PostingSerializer
from billing.collections import COLLECTIONS
from carriers.api.base import IDEMPOTENCY_KEY, IF_QUOTE, PREVIEW, Resource
from foundation.api.input import body_for, schema_of

R = TypeVar("R", bound=type[Resource])


def with_actions(resource: R) -> R:
    model = vars(resource)["queryset"].model
    for chosen in ACTIONS.values():
        if chosen.on is model:
            _add_endpoint(resource, chosen, preview=False)
            _add_endpoint(resource, chosen, preview=True)
    return resource


def _respond(view: Resource, chosen: Action, *, preview: bool) -> Response:
    subject, request = view.get_object(), view.request
    answer: dict[str, Any] = {"preview": preview}

    def render(posting: Posting) -> None:
        answer.update(PostingSerializer(posting, context=answer).data)

    body, quote = body_for(chosen.form, request), request.headers.get("If-Quote")
    take(view.user, subject, chosen.name, body, preview=preview, quote=quote, inspect=render)
    return Response(answer)


def _add_endpoint(resource: type[Resource], chosen: Action, *, preview: bool) -> None:
    def endpoint(self: Resource, request: Request, pk: str) -> Response:
        respond = partial(_respond, self, chosen, preview=preview)
        return respond() if preview else self.idempotent(respond)

    path = f"{chosen.name}/preview" if preview else chosen.name
    name = path.replace("/", "_")
    endpoint.__name__ = f"take_{name}"
    document = extend_schema(
        operation_id=f"{COLLECTIONS[chosen.on]}_{name}".replace("-", "_"),
        description=PREVIEW if preview else f"{'Either side' if chosen.carrier_too else 'Staff'}: {chosen.description}",
        request=schema_of(chosen.form),
        responses=PostingSerializer,
        parameters=[] if preview else [IDEMPOTENCY_KEY, IF_QUOTE],
    )
    setattr(
        resource, endpoint.__name__, document(action(["POST"], detail=True, url_path=path, url_name=name)(endpoint))
    )
