from rest_framework import serializers

from notices.models import Event


class EventSerializer(serializers.ModelSerializer):
    class Meta:
        model = Event
        fields = [
            *("id", "account", "order_id", "reference", "kind", "at", "date"),
            *("side", "actor", "summary", "data", "alert"),
        ]
        read_only_fields = fields
