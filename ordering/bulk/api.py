from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from carriers.api.base import IF_QUOTE, PREVIEW, Resource
from foundation.api.uploads import UploadInput
from ordering.api.serializers import OutcomeSerializer
from ordering.bulk.actions import place_all, require_may_order
from ordering.bulk.batch import Line
from ordering.bulk.forms import OrderFileForm
from ordering.bulk.sheet import read_orders


class OrderFileInput(UploadInput):
    """Sent as multipart/form-data."""

    ccna = serializers.CharField(required=False, help_text="Needed only when staff order for a carrier.")


class OrderFileRowSerializer(serializers.Serializer):
    row = serializers.IntegerField(help_text="As a spreadsheet numbers it.")
    id = serializers.SerializerMethodField(help_text="The order's, unless this only previews it.")
    pon = serializers.CharField(source="order.pon")
    tariff = serializers.CharField(source="order.account.tariff.code")
    description = serializers.CharField(source="order.description")
    state = serializers.CharField(source="order.state")
    foc_due = serializers.DateField(source="order.foc_due", allow_null=True)
    standard_date = serializers.DateField(source="order.standard_date", allow_null=True)
    desired_date = serializers.DateField(source="order.desired_date", allow_null=True)
    outcome = OutcomeSerializer(allow_null=True, help_text="Null if the order was placed before.")

    def get_id(self, line: Line) -> int | None:
        return line.order.pk if line.stored else None


class OrderFileSerializer(serializers.Serializer):
    preview = serializers.BooleanField(help_text="True if nothing was stored.")
    summary = serializers.CharField()
    total = serializers.DecimalField(14, 2, help_text="The one-time charges of the new orders.")
    quote = serializers.CharField(help_text="Send it as `If-Quote` to order only at these prices and dates.")
    rows = OrderFileRowSerializer(source="lines", many=True)


class OrderFileResource(Resource):
    parser_classes = [MultiPartParser]

    @extend_schema(
        request=OrderFileInput, responses={200: OrderFileSerializer, 201: OrderFileSerializer}, parameters=[IF_QUOTE]
    )
    def create(self, request: Request) -> Response:
        """Place every order in a CSV or xlsx file, or none. Rows that were ordered before are left out."""
        return self._place(preview=False, quote=request.headers.get("If-Quote"))

    @extend_schema(request=OrderFileInput, responses=OrderFileSerializer, description=PREVIEW)
    @action(["POST"], detail=False)
    def preview(self, request: Request) -> Response:
        return self._place(preview=True, quote=None)

    def _place(self, *, preview: bool, quote: str | None) -> Response:
        require_may_order(self.user)
        form = OrderFileForm(self.request.POST, self.request.FILES)
        form.refuse_unknown_fields()
        sent = form.arguments()
        batch = place_all(self.user, sent["ccna"], read_orders(sent["file"]), preview=preview, quote=quote)
        return Response(OrderFileSerializer(batch).data, status=201 if batch.outcomes and not preview else 200)
