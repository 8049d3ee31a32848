from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.db.models import QuerySet
from django.http import HttpRequest

from carriers.models import User


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin):
    list_display = ["username", "email", "carrier", "is_staff", "is_active"]
    list_filter = ["is_staff", "is_active", "groups"]
    list_select_related = ["carrier"]
    search_fields = ["username", "first_name", "last_name", "email", "carrier__name", "carrier__ccna"]
    autocomplete_fields = ["carrier"]
    fieldsets = [
        (None, {"fields": ["username", "password", "first_name", "last_name", "email", "is_active"]}),
        ("A carrier's user", {"fields": ["carrier", "role"]}),
        ("The provider's staff", {"fields": ["is_staff", "is_superuser", "groups", "user_permissions"]}),
    ]
    add_fieldsets = [
        (None, {"fields": ["username", "email", "password1", "password2"]}),
        ("A carrier's user", {"fields": ["carrier", "role"]}),
        ("The provider's staff", {"fields": ["is_staff", "groups"]}),
    ]

    # Staff who look after carriers' users must not be able to raise their own rights or take a colleague's sign-in.
    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        users = super().get_queryset(request)
        return users if request.user.is_superuser else users.exclude(carrier=None)

    def get_readonly_fields(self, request: HttpRequest, obj: User | None = None) -> list[str]:
        return [] if request.user.is_superuser else ["is_staff", "is_superuser", "groups", "user_permissions"]
