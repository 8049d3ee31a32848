from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from billing import ledger
from billing.actions import charges
from billing.api.entries import EntrySerializer
from billing.forms.charges import CatalogueChargeForm
from carriers.api.base import IDEMPOTENCY_KEY, ReadResource
from carriers.models import Account
from foundation.api.input import body_for, schema_of


class AccountSerializer(serializers.ModelSerializer):
    ban = serializers.CharField(help_text="The Billing Account Number.")
    ccna = serializers.CharField(source="carrier.ccna")
    tariff = serializers.CharField(source="tariff.code")
    balance = serializers.DecimalField(14, 2, help_text="What the carrier owes.")

    class Meta:
        model = Account
        fields = ["id", "ban", "ccna", "tariff", "bill_day", "billing_name", "billing_address", "balance"]
        read_only_fields = fields


class AccountResource(ReadResource):
    """Billing accounts: one for each carrier under each tariff."""

    queryset = Account.objects.select_related("carrier", "tariff")
    serializer_class = AccountSerializer

    def get_queryset(self) -> QuerySet[Account]:
        return ledger.with_balances(super().get_queryset())

    @extend_schema(request=schema_of(CatalogueChargeForm), responses=EntrySerializer, parameters=[IDEMPOTENCY_KEY])
    @action(["POST"], detail=True)
    def post_charge(self, request: Request, pk: str) -> Response:
        """Staff: post a charge from the tariff's catalogue."""
        return self.idempotent(lambda: self._post_charge(preview=False))

    @extend_schema(
        request=schema_of(CatalogueChargeForm), responses=EntrySerializer, operation_id="accounts_post_charge_preview"
    )
    @action(["POST"], detail=True, url_path="post_charge/preview")
    def post_charge_preview(self, request: Request, pk: str) -> Response:
        """The entry that a catalogue charge would post. Nothing is stored."""
        return self._post_charge(preview=True)

    def _post_charge(self, *, preview: bool) -> Response:
        account = self.get_object()
        arguments = CatalogueChargeForm(body_for(CatalogueChargeForm, self.request)).arguments()
        return Response(EntrySerializer(charges.post_charge(self.user, account, preview=preview, **arguments)).data)
