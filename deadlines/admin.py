from django.contrib import admin

from deadlines.models import Deadline
from foundation.web.admin import ReadOnlyAdmin


@admin.register(Deadline)
class DeadlineAdmin(ReadOnlyAdmin):
    list_display = ["kind", "subject", "account", "due_at", "failures", "error"]
    list_filter = [("retry_at", admin.EmptyFieldListFilter)]
    list_select_related = ["account__carrier", "account__tariff"]
    search_fields = ["=subject", "=kind"]
    ordering = ["due_at", "rank"]
