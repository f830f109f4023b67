"""Serves the application on a socket."""

import errno
import os
import signal
import socket
import sys
from types import FrameType

import uvicorn

from tieline.errors import InputError
from tieline.settings import Settings
from tieline.web.access.addresses import is_loopback, names_loopback
from tieline.web.app import create_app
from tieline.web.dependencies import Services

SHUTDOWN_SECONDS = 5


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, services: Services) -> None:
        super().__init__(config)
        self._services = services

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        super().handle_exit(sig, frame)
        self.force_exit = False  # a second Ctrl+C would only trade a moment for a traceback

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._services.closing.set()  # or the shutdown would wait for every progress stream
        await super().shutdown(sockets)


def serve(settings: Settings, host: str, port: int) -> None:
    # The socket comes first: a second start by mistake ends here, having touched nothing.
    with _listen(settings, host, port) as listener:
        app = create_app(settings)
        config = uvicorn.Config(
            app,
            lifespan="on",
            log_config=None,
            access_log=False,  # paths hold share tokens
            timeout_graceful_shutdown=SHUTDOWN_SECONDS,
        )
        address, port = listener.getsockname()[:2]
        address = f"[{address}]" if ":" in address else address
        print(f"Tieline is at http://{address}:{port} (Ctrl+C stops it)", file=sys.stderr)
        if settings.public_url:
            print(f"Its users open {settings.public_url}/", file=sys.stderr)
        if settings.database_url is None:
            print(f"Your data are kept in {settings.data_dir}", file=sys.stderr)
        server = _Server(config, app.state.services)
        # Uvicorn installs it only once its loop runs, and sends the signal again when it ends.
        signal.signal(signal.SIGINT, server.handle_exit)
        server.run([listener])


def _listen(settings: Settings, host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise InputError(f"--port {port}: a port is a number from 0 to 65535")
    if settings.mode == "personal" and not is_loopback(host):
        raise InputError(
            f"--host {host}: with TIELINE_MODE=personal anyone who reaches the server sees all "
            "its data, so it listens only on this machine; use 127.0.0.1, ::1 or localhost, "
            "or set TIELINE_MODE=shared"
        )
    if settings.mode == "personal" and not names_loopback(settings.public_url or "//localhost"):
        raise InputError(
            "TIELINE_PUBLIC_URL: with TIELINE_MODE=personal anyone who reaches the server sees all "
            "its data; set TIELINE_MODE=shared to serve other machines"
        )
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else str(error)
        hint = "; choose another with --port" if error.errno == errno.EADDRINUSE else ""
        raise InputError(f"cannot listen on {host}, port {port}: {cause}{hint}") from None
    # asyncio sets this only on sockets it made; without it small responses wait 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
