from django.contrib import admin

from billing.models import Entry
from foundation.admin import ReadOnlyAdmin


@admin.register(Entry)
class EntryAdmin(ReadOnlyAdmin):
    list_display = ["date", "account", "name", "amount", "section", "reference"]
    list_filter = ["kind", "account__tariff"]
    list_select_related = ["account__carrier", "account__tariff"]
    search_fields = ["=account__carrier__ccna", "=code", "reference"]
    ordering = ["-id"]
