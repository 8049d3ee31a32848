from django.contrib import admin

from foundation.admin import ReadOnlyAdmin
from notices.models import Event


@admin.register(Event)
class EventAdmin(ReadOnlyAdmin):
    list_display = ["date", "account", "order_id", "kind", "summary", "actor", "alert"]
    list_filter = ["alert", "side"]
    list_select_related = ["account__carrier", "account__tariff"]
    search_fields = ["=kind", "=account__carrier__ccna"]
    ordering = ["-id"]
