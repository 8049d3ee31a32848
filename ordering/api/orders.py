from collections.abc import Callable
from functools import partial
from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from carriers.api.base import IDEMPOTENCY_KEY, IF_QUOTE, PREVIEW
from foundation.api.input import body_for, schema_of
from ordering import actions
from ordering.actions.registry import CARRIER, EITHER
from ordering.api.records import OrderRecords
from ordering.api.serializers import (
    OrderSerializer,
    OrderWithOutcomeSerializer,
    OutcomeSerializer,
)
from ordering.entry import prefill
from ordering.forms.asr import NewOrderForm
from ordering.models import Order
from ordering.search import OrderFilter

IF_MATCH = OpenApiParameter("If-Match", str, OpenApiParameter.HEADER, description="The order's `etag`, as last seen.")


class OrderResource(OrderRecords):
    """Access Service Requests."""

    queryset = Order.objects.select_related("account__carrier", "account__tariff", "undecided", "assignee")
    serializer_class = OrderSerializer
    filterset_class = OrderFilter

    def paginate_queryset(self, queryset: Any) -> Any:
        page = super().paginate_queryset(queryset)
        return Order.load_charges(list(page or [])) if self.action == "list" else page

    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """One order, with its charges and the actions open to you."""
        response = super().retrieve(request, *args, **kwargs)
        response["ETag"] = response.data["etag"]
        return response

    @extend_schema(
        request=schema_of(NewOrderForm),
        responses={201: OrderWithOutcomeSerializer},
        parameters=[IDEMPOTENCY_KEY, IF_QUOTE],
    )
    def create(self, request: Request) -> Response:
        """Place an order. It is submitted at once, unless `draft` is true."""

        def respond() -> Response:
            response = self._run(partial(actions.place, self.user, body_for(NewOrderForm, request)))
            response.status_code = 201
            response["Location"] = f"{request.path}{response.data['id']}/"
            return response

        return self.idempotent(respond)

    @extend_schema(
        request=schema_of(NewOrderForm),
        responses=OrderWithOutcomeSerializer,
        description=PREVIEW,
        operation_id="orders_create_preview",
    )
    @action(["POST"], detail=False)
    def preview(self, request: Request) -> Response:
        return self._run(partial(actions.place, self.user, body_for(NewOrderForm, request), preview=True))

    @extend_schema(responses=schema_of(NewOrderForm), filters=False)
    @action(["GET"], detail=True)
    def copy(self, request: Request, pk: str) -> Response:
        """The body of a new order like this one, with the next PON and no date. Nothing is stored until you post it."""
        return Response(prefill.copy_of(self.get_object()))

    def take(self, chosen: actions.Action, *, preview: bool) -> Response:
        order = self.get_object()
        body = body_for(chosen.form, self.request)
        # A proxy that compresses marks the tag weak, and some clients drop its quotes.
        tag = self.request.headers.get("If-Match", "*").strip().removeprefix("W/").strip('"')
        etag = None if tag == "*" else f'"{tag}"'
        return self._run(partial(actions.take, self.user, order, chosen.name, body, preview=preview, etag=etag))

    def _run(self, act: Callable[..., actions.Outcome]) -> Response:
        body: dict[str, Any] = {}

        def render(outcome: actions.Outcome) -> None:
            if not (outcome.etag_before or outcome.posted):
                outcome.order.charges = []  # It is new, so there is no need to look.
            body.update(self.get_serializer(outcome.order).data, outcome=OutcomeSerializer(outcome).data)

        outcome = act(quote=self.request.headers.get("If-Quote"), inspect=render)
        if outcome.preview:
            # The tag that the real action should be sent with is the stored order's, not this one's.
            body["etag"] = outcome.etag_before
            return Response(body)
        return Response(body, headers={"ETag": body["etag"]})


def _add_endpoint(chosen: actions.Action, *, preview: bool) -> None:
    def endpoint(self: OrderResource, request: Request, pk: str) -> Response:
        respond = partial(self.take, chosen, preview=preview)
        return respond() if preview else self.idempotent(respond)

    path = f"{chosen.name}/preview" if preview else chosen.name
    name = path.replace("/", "_")
    endpoint.__name__ = f"take_{name}"
    who = {CARRIER: "Carrier", EITHER: "Either side"}.get(chosen.by, "Staff")
    document = extend_schema(
        operation_id=f"orders_{name}",
        description=PREVIEW if preview else f"{who}: {chosen.description} Allowed in: {', '.join(chosen.states)}.",
        request=schema_of(chosen.form),
        responses=OrderWithOutcomeSerializer,
        parameters=[IF_MATCH] if preview else [IDEMPOTENCY_KEY, IF_MATCH, IF_QUOTE],
    )
    route = action(["POST"], detail=True, url_path=path, url_name=name)
    setattr(OrderResource, endpoint.__name__, document(route(endpoint)))


for _action in actions.ACTIONS.values():
    _add_endpoint(_action, preview=False)
    _add_endpoint(_action, preview=True)
