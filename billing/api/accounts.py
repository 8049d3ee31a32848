from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from billing.actions import bill_run
from billing.api.records import BookResource
from billing.api.serializers import AccountSerializer, BillWithLinesSerializer
from billing.reports import balances
from carriers.models import Account


class AccountResource(BookResource):
    """Billing accounts: one for each carrier under each tariff."""

    queryset = Account.objects.select_related("carrier", "tariff")
    serializer_class = AccountSerializer

    def get_queryset(self) -> QuerySet[Any]:
        accounts = super().get_queryset()
        if self.action not in ("list", "retrieve") or getattr(self, "swagger_fake_view", False):
            return accounts
        return balances.with_balances(accounts, for_staff=self.user.is_staff)

    @extend_schema(responses=BillWithLinesSerializer)
    @action(["GET"], detail=True)
    def next_bill(self, request: Request, pk: str) -> Response:
        """Staff: the next bill, if no one acts before then. Nothing is stored. 404 if there would be none."""
        shown = bill_run.preview(self.user, self.get_object(), lambda bill: BillWithLinesSerializer(bill).data)
        if shown is None:
            raise Http404
        return Response(shown)
