"""Wires the application together."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI

from tieline.jobs.queue import Queue, open_queue
from tieline.settings import Settings
from tieline.store.database import Database
from tieline.store.migration import migrate
from tieline.web import pages
from tieline.web.access.guard import Guard
from tieline.web.api import create_api
from tieline.web.body_limit import BodyLimit
from tieline.web.dependencies import Services
from tieline.web.problems import API_ROOT


def create_app(settings: Settings, queue: Queue | None = None) -> FastAPI:
    """Migrates the database at once; the queue runs for as long as the application does."""
    database = Database(settings)
    migrate(database)
    services = Services(settings, database, queue or open_queue(settings, database))

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        services.queue.start()
        try:
            yield
        finally:
            services.queue.stop()
            database.close()

    app = FastAPI(openapi_url=None, lifespan=lifespan)
    # An application of its own, so that its errors are JSON while those of the pages are HTML.
    api = create_api()
    app.state.services = api.state.services = services
    app.mount(API_ROOT, api)
    pages.install(app)
    app.add_middleware(BodyLimit, settings=settings)
    app.add_middleware(Guard, services=services)
    return app
