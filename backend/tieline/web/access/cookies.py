"""The two cookies: the workspace's key, and the ticket that the access password buys."""

from fastapi import Request, Response

KEY_COOKIE = "tieline_workspace"
TICKET_COOKIE = "tieline_access"
# The longest that browsers allow.
LIFETIME_SECONDS = 400 * 24 * 3600


def send_cookie(request: Request, name: str, value: str) -> None:
    """The gatekeeper adds it to the answer, be that a page, a download or a refusal."""
    carrier = Response()
    carrier.set_cookie(
        name,
        value,
        max_age=LIFETIME_SECONDS,
        path=request.scope.get("app_root_path", request.scope.get("root_path")) or "/",
        secure=request.scope["scheme"] == "https",
        httponly=True,
        # Under "strict", a link from another site would arrive without the key and replace it.
        samesite="lax",
    )
    request.state.cookies[name] = carrier.headers["set-cookie"]
