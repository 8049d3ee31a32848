from rest_framework import serializers

from billing.imports.payments import PaymentImporter
from foundation.api.rendering import money
from workflow.imports.api import BatchSerializer, ImportResource, RowSerializer


class RemittanceRowSerializer(RowSerializer):
    ban = serializers.CharField(source="item.account.ban")
    amount = money(source="item.amount")
    received_on = serializers.DateField(source="item.received_on")
    method = serializers.CharField(source="item.method")
    reference = serializers.CharField(source="item.reference")
    bill_number = serializers.CharField(source="item.bill.number", allow_null=True)
    advice = serializers.ListField(child=serializers.CharField())


class RemittanceSerializer(BatchSerializer):
    rows = RemittanceRowSerializer(source="lines", many=True)


class RemittanceResource(ImportResource):
    """Staff: record every payment in a CSV or xlsx file, or none. Rows recorded before are left out."""

    importer, batch_serializer = PaymentImporter, RemittanceSerializer
