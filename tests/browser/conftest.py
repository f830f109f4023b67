import os
import shutil
import socket
import threading
from pathlib import Path

import pytest
import uvicorn
from playwright.sync_api import expect, sync_playwright

from tests.pages.stage import PREFIX, Stage
from tests.servers import wait_for
from tests.support import unavailable

expect.set_options(timeout=30_000)


def find_chromium(playwright):
    candidates = (
        os.environ.get("CHROMIUM"),
        # The same engine without a browser's own windows, which take a third of the time.
        shutil.which("chromium-headless-shell"),
        *map(shutil.which, ("chromium", "chromium-browser", "google-chrome")),
        playwright.chromium.executable_path,
    )
    for path in candidates:
        if path and Path(path).exists():
            return path
    return unavailable("no Chromium found; install it, or name one in CHROMIUM")


# Playwright runs an event loop in this thread, which must not outlast the browser tests.
@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(playwright))
        yield browser
        browser.close()


@pytest.fixture
def console_errors():
    """Must be empty when a test ends. A test that provokes an error takes it out."""
    errors = []
    yield errors
    assert errors == []


@pytest.fixture
def new_page(browser, console_errors):
    """Opens a page in a browser profile of its own."""
    contexts = []

    def note(message):
        if message.type == "error":
            console_errors.append(message.text)

    def open_page(**options):
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.on("console", note)
        page.on("pageerror", lambda error: console_errors.append(str(error)))
        return page

    yield open_page
    for context in contexts:
        context.close()


@pytest.fixture
def stage(tmp_path):
    yield from served_stage(tmp_path)


def served_stage(directory):
    """Yields a `Stage`, served under its path prefix at `stage.url`."""
    stage = Stage(directory)
    config = uvicorn.Config(stage.behind_prefix, interface="asgi3", log_config=None)
    server = uvicorn.Server(config)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        stage.url = f"http://127.0.0.1:{listener.getsockname()[1]}{PREFIX}"
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        wait_for(lambda: server.started, "the server to start")
        yield stage
        stage.app.state.services.closing.set()
        server.should_exit = True
        thread.join()
