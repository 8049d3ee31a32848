from django.db.models import Q, QuerySet
from django_filters import rest_framework as filters
from rest_framework import serializers

from carriers.api.base import ReadResource
from carriers.models import Premises
from foundation.api.filters import CodeFilter, LineFilter


class PremisesSerializer(serializers.ModelSerializer):
    ccna = serializers.CharField(source="carrier.ccna")

    class Meta:
        model = Premises
        fields = ["id", "ccna", "clli", "address", "on_net"]
        read_only_fields = fields


class PremisesFilter(filters.FilterSet):
    search = LineFilter(method="by_search", help_text="The start of a CLLI code, or part of an address.")
    ccna = CodeFilter("carrier__ccna")
    on_net = filters.TypedChoiceFilter(choices=[("true", "true"), ("false", "false")], coerce="true".__eq__)

    def by_search(self, rows: QuerySet[Premises], name: str, text: str) -> QuerySet[Premises]:
        return rows.filter(Q(clli__startswith=text.upper()) | Q(address__icontains=text))


class PremisesResource(ReadResource):
    """The places where your carrier takes service. Those that are on-net get the standard interval."""

    queryset = Premises.objects.select_related("carrier")
    serializer_class = PremisesSerializer
    filterset_class = PremisesFilter
