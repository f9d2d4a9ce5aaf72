"""How the API knows who is calling, and what they may call."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication, exceptions, permissions
from rest_framework.request import Request

from pricing_desk.accounts.models import Token, User
from pricing_desk.accounts.tokens import hashed


class TokenAuthentication(authentication.BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() not in ("bearer", "token"):
            return None
        live = Token.objects.select_related("user").filter(revoked=False, user__is_active=True)
        try:
            token = live.get(secret_hash=hashed(secret.strip()))
        except Token.DoesNotExist:
            raise exceptions.AuthenticationFailed("This token is not valid.") from None
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = TokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class RoleAllows(permissions.BasePermission):
    """A view's `roles` may read it. Its `write_roles`, if it has them, alone may change anything."""

    message = "Your role does not allow this."

    def has_permission(self, request: Request, view: Any) -> bool:
        roles = getattr(view, "roles", ())
        if request.method not in permissions.SAFE_METHODS:
            roles = getattr(view, "write_roles", roles)
        return isinstance(request.user, User) and request.user.role in roles


def actor(request: Request) -> User:
    assert isinstance(request.user, User)
    return request.user
