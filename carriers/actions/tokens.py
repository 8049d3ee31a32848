import secrets

from django.utils import timezone

from carriers.models import ApiToken, User
from foundation.errors import Forbidden


def may_manage_tokens(actor: User, owner: User) -> bool:
    if actor == owner or actor.is_superuser:
        return True
    if owner.carrier_id is None:
        # A token carries its user's rights, so one for a colleague would be a way to borrow them.
        return False
    return actor.administers(owner.carrier_id) and (not actor.is_staff or actor.has_perm("carriers.add_apitoken"))


def issue_token(actor: User, owner: User, name: str) -> str:
    """Returns the secret, which cannot be recovered afterwards."""
    if not may_manage_tokens(actor, owner):
        raise Forbidden("You may not issue a token for this user.")
    secret = f"fo_{secrets.token_urlsafe(32)}"
    ApiToken.objects.create(user=owner, name=name, prefix=secret[:9], digest=ApiToken.digest_of(secret))
    return secret


def revoke_token(actor: User, token: ApiToken) -> None:
    if not may_manage_tokens(actor, token.user):
        raise Forbidden("You may not revoke this token.")
    ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now())
