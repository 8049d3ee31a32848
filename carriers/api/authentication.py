from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from carriers.api import rate
from carriers.models import ApiToken, User


class BearerToken(BaseAuthentication):
    """It counts requests too, because one that it refuses never reaches a throttle."""

    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            rate.count_stranger(request)
            return None
        # Read on every request, so that a revoked token or a removed user is out at once.
        live = ApiToken.objects.select_related("user").filter(revoked_at=None, user__is_active=True)
        try:
            token = live.get(digest=ApiToken.digest_of(secret.strip()))
        except ApiToken.DoesNotExist:
            rate.count_stranger(request)
            raise AuthenticationFailed("This token is unknown or revoked.") from None
        rate.count_user(token.user_id)
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class BearerTokenScheme(OpenApiAuthenticationExtension):
    target_class = BearerToken
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
