from django.contrib.admin.apps import AdminConfig


class DeskConfig(AdminConfig):
    default_site = "firmorder.web.admin_site.Desk"
