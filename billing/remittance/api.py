from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from billing.remittance.actions import record_all, require_cashier
from billing.remittance.sheet import read_remittance
from carriers.api.base import IF_QUOTE, PREVIEW, Resource
from foundation.api.uploads import UploadInput
from foundation.uploads import UploadForm


class RemittanceRowSerializer(serializers.Serializer):
    row = serializers.IntegerField(source="remitted.row.line", help_text="As a spreadsheet numbers it.")
    id = serializers.IntegerField(source="payment_id", allow_null=True, help_text="The payment's, once it is stored.")
    new = serializers.BooleanField(help_text="False if it was recorded before.")
    ban = serializers.CharField(source="remitted.account.ban")
    amount = serializers.DecimalField(14, 2, source="remitted.amount")
    received_on = serializers.DateField(source="remitted.received_on")
    method = serializers.CharField(source="remitted.method")
    reference = serializers.CharField(source="remitted.reference")
    bill_number = serializers.CharField(source="remitted.bill.number", allow_null=True)
    advice = serializers.ListField(child=serializers.CharField())


class RemittanceSerializer(serializers.Serializer):
    preview = serializers.BooleanField(help_text="True if nothing was stored.")
    summary = serializers.CharField()
    total = serializers.DecimalField(14, 2, help_text="Of the new payments.")
    quote = serializers.CharField(help_text="Send it as `If-Quote` to record only these payments.")
    notes = serializers.ListField(child=serializers.CharField(), help_text="The columns and totals left out.")
    rows = RemittanceRowSerializer(source="lines", many=True)


class RemittanceResource(Resource):
    parser_classes = [MultiPartParser]

    @extend_schema(
        request=UploadInput, responses={200: RemittanceSerializer, 201: RemittanceSerializer}, parameters=[IF_QUOTE]
    )
    def create(self, request: Request) -> Response:
        """Staff: record every payment in a CSV or xlsx file, or none. Rows recorded before are left out."""
        return self._record(preview=False, quote=request.headers.get("If-Quote"))

    @extend_schema(request=UploadInput, responses=RemittanceSerializer, description=PREVIEW)
    @action(["POST"], detail=False)
    def preview(self, request: Request) -> Response:
        return self._record(preview=True, quote=None)

    def _record(self, *, preview: bool, quote: str | None) -> Response:
        require_cashier(self.user)
        form = UploadForm(self.request.POST, self.request.FILES)
        form.refuse_unknown_fields()
        receipt = record_all(self.user, read_remittance(form.arguments()["file"]), preview=preview, quote=quote)
        return Response(RemittanceSerializer(receipt).data, status=201 if receipt.new and not preview else 200)
