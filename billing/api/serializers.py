from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from billing.actions import Posting
from billing.models import (
    Bill,
    Deposit,
    Dispute,
    Entry,
    Extension,
    Finding,
    NonpaymentNotice,
    Outage,
    Payment,
    WriteOff,
)
from carriers.models import Account
from foundation.api.rendering import BuiltOnce, money

CLAIM_FIELDS = ("id", "account", "status", "filed_on", "reason", "decided_on", "decision")


class AccountSerializer(serializers.ModelSerializer):
    ban = serializers.CharField(help_text="The Billing Account Number.")
    ccna = serializers.CharField(source="carrier.ccna")
    tariff = serializers.CharField(source="tariff.code")
    billing_email = serializers.CharField(help_text="Empty if the carrier's administrators get the bills.")
    balance = money("Everything posted, less payments. For staff, also less what is written off.")

    class Meta:
        model = Account
        fields = read_only_fields = [
            *("id", "ban", "ccna", "tariff", "bill_day", "next_bill_date", "billing_name", "billing_address"),
            *("billing_email", "orders_refused", "balance"),
        ]


class EntrySerializer(BuiltOnce, serializers.ModelSerializer):
    revision = serializers.CharField(help_text="The tariff revision that the section belongs to.")
    order = serializers.IntegerField(source="order_id", allow_null=True, read_only=True)

    class Meta:
        model = Entry
        fields = read_only_fields = [
            *("id", "account", "date", "kind", "category", "code", "name", "reason", "amount", "section", "revision"),
            *("order", "reference", "period_from", "period_to", "detail", "adjusts", "undoes"),
        ]


class PaymentSerializer(serializers.ModelSerializer):
    class Meta:
        model = Payment
        fields = read_only_fields = [
            *("id", "account", "date", "received_on", "kind", "amount", "method", "reference", "note"),
            *("bill", "returns", "deposit"),
        ]


class BillSerializer(serializers.ModelSerializer):
    ban = serializers.CharField(source="account.ban")
    revision = serializers.CharField()
    sender = serializers.ListField(child=serializers.CharField())
    addressee = serializers.ListField(child=serializers.CharField())
    notes = serializers.ListField(child=serializers.CharField())
    payable_by = serializers.DateField(source="standing.due_date", help_text="The due date, after any extension.")
    unpaid = money("How much of its own charges is unpaid now.", "standing.unpaid")
    withheld = money("How much of that is under an open dispute.", "standing.withheld")

    class Meta:
        model = Bill
        fields = read_only_fields = [
            *("id", "number", "account", "ban", "date", "period_from", "due_date", "revision", "sender", "addressee"),
            *("previous_balance", "paid", "new_charges", "balance", "notes", "payable_by", "unpaid", "withheld"),
        ]


class BillWithLinesSerializer(BillSerializer):
    lines = serializers.SerializerMethodField()
    payments = serializers.SerializerMethodField()

    class Meta(BillSerializer.Meta):
        fields = [*BillSerializer.Meta.fields, "lines", "payments"]

    @extend_schema_field(EntrySerializer(many=True))
    def get_lines(self, bill: Bill) -> object:
        return EntrySerializer(bill.lines.cited(), many=True).data

    @extend_schema_field(PaymentSerializer(many=True))
    def get_payments(self, bill: Bill) -> object:
        request = self.context.get("request")
        return PaymentSerializer(bill.payments_shown(for_staff=not request or request.user.is_staff), many=True).data


class DisputeSerializer(serializers.ModelSerializer):
    class Meta:
        model = Dispute
        fields = read_only_fields = [*CLAIM_FIELDS, "bill", "line", "amount", "credited", "appeal_by", "refunded_on"]


class ExtensionSerializer(serializers.ModelSerializer):
    class Meta:
        model = Extension
        fields = read_only_fields = [*CLAIM_FIELDS, "bill", "arrived_on", "due_date"]


class OutageSerializer(serializers.ModelSerializer):
    circuit_ids = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Outage
        fields = read_only_fields = [
            *CLAIM_FIELDS,
            "kind",
            "circuit_ids",
            "ended_at",
            "seconds",
            "exclusion",
            "credited",
        ]


class DepositSerializer(serializers.ModelSerializer):
    held = serializers.BooleanField()

    class Meta:
        model = Deposit
        fields = read_only_fields = ["id", "account", "received_on", "amount", "reference", "held", "reverses"]


class NonpaymentNoticeSerializer(serializers.ModelSerializer):
    class Meta:
        model = NonpaymentNotice
        fields = read_only_fields = [
            *("id", "account", "given_on", "amount", "delivery", "ends_on"),
            *("orders_refused_on", "discontinued_on", "closed_on"),
        ]
        validators: list[object] = []


class WriteOffSerializer(serializers.ModelSerializer):
    class Meta:
        model = WriteOff
        fields = read_only_fields = ["id", "account", "date", "kind", "amount", "reason", "reverses"]


class FindingSerializer(serializers.ModelSerializer):
    class Meta:
        model = Finding
        fields = read_only_fields = [
            "id",
            "account",
            "found_on",
            "status",
            "name",
            "reason",
            "amount",
            "decided_on",
            "decision",
        ]


class PostingSerializer(serializers.Serializer):
    """What a billing action did."""

    preview = serializers.SerializerMethodField(help_text="True if nothing was stored. Ids in a preview mean nothing.")
    id = serializers.IntegerField(source="record_made.pk", help_text="Of the payment, dispute or other record made.")
    summary = serializers.CharField()
    entries = EntrySerializer(many=True)
    payments = PaymentSerializer(many=True)
    advice = serializers.ListField(child=serializers.CharField())
    quote = serializers.CharField(help_text="Send it as `If-Quote` to act only with this effect.")

    def get_preview(self, posting: Posting) -> bool:
        return self.context["preview"]
