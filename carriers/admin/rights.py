"""Only a superuser edits sign-ins and groups: anyone else who could would be able to raise their own rights."""

from importlib import import_module
from typing import Any

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group
from django.http import HttpRequest


class SuperuserEdits(admin.ModelAdmin):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return request.user.is_superuser

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.is_superuser

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.is_superuser


class GroupAdmin(SuperuserEdits, auth_admin.GroupAdmin):
    pass


# allauth's own pages would show TOTP secrets, and could point a password reset at another address.
for app in ("account", "mfa"):
    import_module(f"allauth.{app}.admin")
admin.site.unregister([EmailAddress, Authenticator, Group])
admin.site.register(Group, GroupAdmin)
admin.site.disable_action("delete_selected")
