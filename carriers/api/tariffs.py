from django.db.models import QuerySet
from rest_framework import serializers

from carriers.api.base import ReadResource
from tariffs_app.models import Revision, Tariff


class RevisionSerializer(serializers.ModelSerializer):
    terms = serializers.DictField(help_text="Intervals, limits, sections and charges, as in a tariff file.")

    class Meta:
        model = Revision
        fields = ["effective", "filing", "note", "terms"]
        read_only_fields = fields


class TariffSerializer(serializers.ModelSerializer):
    latas = serializers.DictField(child=serializers.CharField(), help_text="Each LATA's name, by its number.")
    closure_days: serializers.Field = serializers.SlugRelatedField(
        "date", many=True, read_only=True, help_text="Besides the holidays, the days that are not business days."
    )
    revisions = RevisionSerializer(many=True)

    class Meta:
        model = Tariff
        fields = ["code", "name", "time_zone", "latas", "flow_through", "closure_days", "revisions"]
        read_only_fields = fields


class TariffResource(ReadResource):
    """The tariffs, each with all its revisions."""

    queryset = Tariff.objects.prefetch_related("revisions", "closure_days")
    serializer_class = TariffSerializer
    lookup_field = "code"
    lookup_value_regex = "[A-Z0-9]{2,8}"

    def get_queryset(self) -> QuerySet[Tariff]:
        # A tariff is a public filing, and belongs to no carrier.
        return self.queryset.all()
