from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from billing.actions import charges
from billing.forms.charges import WaiverForm
from billing.models import Entry
from carriers.api.base import IDEMPOTENCY_KEY, ReadResource
from foundation.api.filters import DayFilter, IdFilter
from foundation.api.input import body_for, schema_of


class EntrySerializer(serializers.ModelSerializer):
    revision = serializers.CharField(help_text="The tariff revision that the section belongs to.")

    class Meta:
        model = Entry
        fields = [
            *("id", "account", "date", "kind", "code", "name", "reason", "amount", "section", "revision"),
            *("order_id", "reference", "undoes"),
        ]
        read_only_fields = fields


class EntryFilter(filters.FilterSet):
    account = IdFilter("account_id")
    order = IdFilter("order_id")
    code = filters.CharFilter()
    date_from = DayFilter("date", "gte")
    date_to = DayFilter("date", "lte")


class EntryResource(ReadResource):
    """The ledger: every charge, and every entry that undid one."""

    queryset = Entry.objects.select_related("revision")
    serializer_class = EntrySerializer
    filterset_class = EntryFilter

    @extend_schema(request=schema_of(WaiverForm), parameters=[IDEMPOTENCY_KEY])
    @action(["POST"], detail=True)
    def waive(self, request: Request, pk: str) -> Response:
        """Staff: undo a charge with an opposite entry."""
        return self.idempotent(lambda: self._waive(preview=False))

    @extend_schema(request=schema_of(WaiverForm), operation_id="entries_waive_preview")
    @action(["POST"], detail=True, url_path="waive/preview")
    def waive_preview(self, request: Request, pk: str) -> Response:
        """The entry that a waiver would post. Nothing is stored."""
        return self._waive(preview=True)

    def _waive(self, *, preview: bool) -> Response:
        entry = self.get_object()
        arguments = WaiverForm(body_for(WaiverForm, self.request)).arguments()
        return Response(EntrySerializer(charges.waive(self.user, entry, preview=preview, **arguments)).data)
