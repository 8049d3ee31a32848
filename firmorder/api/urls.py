from django.urls import path
from django.views.generic import RedirectView
from drf_spectacular.views import SpectacularAPIView
from rest_framework.routers import SimpleRouter

from billing.api.accounts import AccountResource
from billing.api.entries import EntryResource
from firmorder.api import reference
from ordering.api.orders import OrderResource

router = SimpleRouter()
router.register("orders", OrderResource)
router.register("accounts", AccountResource)
router.register("entries", EntryResource)

app_name = "api"
urlpatterns = [
    *router.urls,
    path("schema/", SpectacularAPIView.as_view(authentication_classes=[]), name="schema"),
    path("", RedirectView.as_view(pattern_name="api:docs")),
    path("docs/", reference.docs_page, name="docs"),
]
