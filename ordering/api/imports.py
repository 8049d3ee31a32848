from rest_framework import serializers

from foundation.api.uploads import UploadInput
from ordering.api.serializers import OutcomeSerializer
from ordering.imports.orders import OrderImporter
from workflow.imports.api import BatchSerializer, ImportResource, RowSerializer


class OrderFileInput(UploadInput):
    """Sent as multipart/form-data."""

    ccna = serializers.CharField(required=False, help_text="Needed only when staff order for a carrier.")


class OrderFileRowSerializer(RowSerializer):
    pon = serializers.CharField(source="record.pon")
    tariff = serializers.CharField(source="record.account.tariff.code")
    description = serializers.CharField(source="record.description")
    state = serializers.CharField(source="record.state")
    foc_due = serializers.DateField(source="record.foc_due", allow_null=True)
    standard_date = serializers.DateField(source="record.standard_date", allow_null=True)
    desired_date = serializers.DateField(source="record.desired_date", allow_null=True)
    outcome = OutcomeSerializer(source="receipt", allow_null=True, help_text="Null if the order was placed before.")


class OrderFileSerializer(BatchSerializer):
    rows = OrderFileRowSerializer(source="lines", many=True)


class OrderFileResource(ImportResource):
    """Place every order in a CSV or xlsx file, or none. Rows that were ordered before are left out."""

    importer, input_serializer, batch_serializer = OrderImporter, OrderFileInput, OrderFileSerializer
