from typing import Any

from django.contrib import admin
from django.urls import URLPattern, URLResolver, path


class Desk(admin.AdminSite):
    """The admin, with the staff's own pages in it."""

    site_header = site_title = "Firmorder"
    index_title = "Administration"
    site_url = None
    enable_nav_sidebar = False

    def get_urls(self) -> list[URLPattern | URLResolver]:
        # Imported late: the site is made before the models are ready.
        from firmorder.pages import DESK, SHARED

        own = [path(route, self.admin_view(view), name=name) for route, view, name in [*DESK, *SHARED]]
        return [*own, *super().get_urls()]

    def index(self, request: Any, extra_context: dict[str, Any] | None = None) -> Any:
        from firmorder.first_steps import first_steps

        return super().index(request, {**(extra_context or {}), "first_steps": first_steps(request.user)})
