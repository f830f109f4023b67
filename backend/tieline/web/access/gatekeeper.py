"""Checks each request before any route sees it, and adds the protective headers to each answer."""

from fastapi import Request, Response
from fastapi.concurrency import run_in_threadpool
from sqlalchemy.exc import OperationalError
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tieline.store.workspaces import is_admitted
from tieline.web.access.addresses import READING_METHODS, as_public, is_cross_site, names_loopback
from tieline.web.access.cookies import TICKET_COOKIE
from tieline.web.dependencies import Services
from tieline.web.pages.errors import database_down_page
from tieline.web.pages.rendering import render
from tieline.web.problems import API_ROOT, database_failure, problem

CONTENT_SECURITY_POLICY = (
    "default-src 'none'",
    "script-src 'self'",
    # Plotly writes styles into the page, and makes its downloads from images of its own.
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data: blob:",
    "connect-src 'self'",
    "form-action 'self'",
    "base-uri 'none'",
    "frame-ancestors 'none'",
)
DEFAULT_HEADERS = {
    "Content-Security-Policy": "; ".join(CONTENT_SECURITY_POLICY),
    # Never the path, which may hold a share token. "no-referrer" can blank the Origin header.
    "Referrer-Policy": "strict-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}

# A share link has fields for numbers too. All else needs the access password,
# including any route that is added later.
OPEN_PATHS = (f"{API_ROOT}/access", f"{API_ROOT}/health", "/numbers")
OPEN_FOLDERS = ("/static/", "/shared/", f"{API_ROOT}/shared/")

FOREIGN_HOST = (
    "with TIELINE_MODE=personal this server answers only to localhost, 127.0.0.1 or [::1]; "
    "set TIELINE_MODE=shared to serve other machines"
)
CROSS_SITE = (
    "a page of another site may not change anything here; if this is Tieline's own page behind a "
    "proxy, set TIELINE_PUBLIC_URL to its address"
)
PASSWORD_NEEDED = (
    'this server needs its access password: reload the page, or POST {"password": ...} to '
    f"{API_ROOT}/access and keep the cookie"
)


class Gatekeeper:
    def __init__(self, app: ASGIApp, services: Services) -> None:
        self.app = app
        self.settings = services.settings
        self.database = services.database

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        host = Request(scope).headers.get("host", "")
        if self.settings.public_url:
            scope = as_public(scope, self.settings.public_url)
        request = Request(scope)
        request.state.cookies = {}

        async def send_protected(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in DEFAULT_HEADERS.items():
                    headers.setdefault(name, value)
                for cookie in request.state.cookies.values():
                    headers.append("Set-Cookie", cookie)
            await send(message)

        answer = await self._refusal(request, host) or self.app
        await answer(scope, receive, send_protected)

    async def _refusal(self, request: Request, host: str) -> Response | None:
        # Another site can point a name of its own at 127.0.0.1, and is then "the same origin".
        if self.settings.mode == "personal" and not names_loopback(f"//{host}"):
            return problem(403, FOREIGN_HOST)
        if request.method not in READING_METHODS and is_cross_site(request.headers):
            return problem(403, CROSS_SITE)
        path = request.scope["path"].removeprefix(request.scope.get("root_path", ""))
        password = self.settings.access_password
        if password is None or path in OPEN_PATHS or path.startswith(OPEN_FOLDERS):
            return None
        is_api = path.startswith(API_ROOT)
        ticket = request.cookies.get(TICKET_COOKIE, "")
        try:
            if await run_in_threadpool(is_admitted, self.database, ticket, password):
                return None
        except OperationalError as error:
            if is_api:
                return problem(*database_failure(error))
            return database_down_page(request, error)
        return problem(401, PASSWORD_NEEDED) if is_api else render(request, "password.html", 401)
