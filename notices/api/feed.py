from django_filters import rest_framework as filters
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from carriers.api.base import Resource
from carriers.models import Carrier
from foundation.api.filters import CodeFilter
from foundation.api.paging import LIMIT, NewestFirst
from foundation.errors import Invalid
from notices import feed
from notices.models import Event
from notices.serializers import EventSerializer


@extend_schema_serializer(many=False)
class EventBatchSerializer(serializers.Serializer):
    results = EventSerializer(many=True)
    cursor = serializers.CharField(help_text="Keep it, and send it with the next request. It never expires.")
    more = serializers.BooleanField(help_text="Whether more events are waiting already.")


class EventFilter(filters.FilterSet):
    ccna = CodeFilter("account__carrier__ccna", help_text="Whose feed to read. Staff must give it.")


class EventResource(Resource):
    queryset = Event.objects.all()
    serializer_class = EventBatchSerializer
    filterset_class = EventFilter
    pagination_class = None

    @extend_schema(
        filters=True,
        parameters=[
            OpenApiParameter("cursor", str, description="From the last answer; or `now`, to skip the past."),
            OpenApiParameter("limit", LIMIT, description="The most results on a page."),
        ],
    )
    def list(self, request: Request) -> Response:
        """Everything that happens on a carrier's accounts, oldest first. Following the cursor misses nothing."""
        events = self.filter_queryset(self.get_queryset())
        cursor = request.query_params.get("cursor") or feed.START
        batch = feed.read(events, self._carrier_id(), cursor, NewestFirst().get_page_size(request))
        return Response(EventBatchSerializer(batch).data)

    def _carrier_id(self) -> int:
        if self.user.carrier_id:
            return self.user.carrier_id
        carrier = Carrier.objects.filter(ccna=self.request.query_params.get("ccna", "").strip().upper()).first()
        if carrier is None:
            raise Invalid({"ccna": "Give the CCNA of the carrier whose feed you want."})
        return carrier.pk
