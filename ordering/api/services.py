from rest_framework import serializers

from carriers.api.base import ReadResource
from ordering.models import Circuit
from ordering.rules.asr import CIRCUIT_FIELDS
from ordering.services.search import CircuitFilter


class ServiceSerializer(serializers.ModelSerializer):
    ccna = serializers.CharField(source="account.carrier.ccna")
    tariff = serializers.CharField(source="account.tariff.code")
    trunk_direction = serializers.CharField(help_text="Empty for special access.")

    class Meta:
        model = Circuit
        fields = [
            *("id", "circuit_id", "status", "ccna", "tariff", "account", *CIRCUIT_FIELDS),
            *("monthly_price", "commenced_on", "disconnected_on", "installed_by", "open_order"),
        ]
        read_only_fields = fields
        validators: list[object] = []


class ServiceResource(ReadResource):
    """The inventory, one row for each circuit. To change or end one, place an order that names its `circuit_id`."""

    queryset = Circuit.objects.select_related("account__carrier", "account__tariff")
    serializer_class = ServiceSerializer
    filterset_class = CircuitFilter
