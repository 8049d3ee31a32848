from rest_framework import serializers

from notices.models import Event


class EventSerializer(serializers.ModelSerializer):
    order = serializers.IntegerField(source="order_id", allow_null=True, read_only=True)

    class Meta:
        model = Event
        fields = [
            *("id", "account", "order", "reference", "kind", "at", "date"),
            *("side", "actor", "summary", "data", "alert"),
        ]
        read_only_fields = fields
