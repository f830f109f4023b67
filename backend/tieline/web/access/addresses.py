"""Where the application is reached, and where a request comes from."""

import ipaddress
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.types import Scope

READING_METHODS = ("GET", "HEAD", "OPTIONS")

_DEFAULT_PORTS = {"http": ":80", "https": ":443"}


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def names_loopback(url: str) -> bool:
    try:
        return is_loopback(urlsplit(url).hostname or "")
    except ValueError:
        return False


def as_public(scope: Scope, public_url: str) -> Scope:
    """The request as the browser sent it, whatever a proxy did to its scheme, host and prefix."""
    public, path = urlsplit(public_url), scope["path"]
    if not f"{path}/".startswith(f"{public.path}/"):
        path = public.path + path
    host = public.netloc.lower().removesuffix(_DEFAULT_PORTS[public.scheme])
    headers = [header for header in scope["headers"] if header[0] != b"host"]
    return {
        **scope,
        "scheme": public.scheme,
        "headers": [(b"host", host.encode()), *headers],
        "root_path": public.path,
        "path": f"{path}/" if path == public.path else path,
    }


def client_of(scope: Scope) -> tuple[str, bool]:
    """The client's address, and whether it seems to be that of a proxy that is not trusted.

    Uvicorn has already replaced the address of a trusted proxy by the one that it forwards.
    """
    address = scope["client"][0] if scope.get("client") else "an unknown address"
    forwarded = ",".join(Headers(scope=scope).getlist("x-forwarded-for"))
    return address, bool(forwarded) and address not in forwarded


def is_cross_site(headers: Headers) -> bool:
    """Browsers say where a write comes from. A client that says nothing is not a browser."""
    if "sec-fetch-site" in headers:
        return headers["sec-fetch-site"] not in ("same-origin", "none")
    # Over plain HTTP to another machine, browsers send only this.
    if "origin" in headers:
        return headers["origin"].partition("://")[2].lower() != headers.get("host", "").lower()
    return False
