"""Wires the application together."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import FastAPI
from fastapi.exceptions import RequestValidationError

from tieline.errors import InputError
from tieline.jobs.queue import Queue
from tieline.settings import Settings
from tieline.store.database import Database
from tieline.store.migration import migrate
from tieline.web.access.gatekeeper import Gatekeeper
from tieline.web.access.link_budget import LinkBudget
from tieline.web.body_limit import BodyLimit
from tieline.web.dependencies import Services
from tieline.web.lists import deletion
from tieline.web.pages import (
    assets,
    errors,
    home,
    import_several,
    importing,
    made,
    numbers,
    solvents,
    workbench,
)
from tieline.web.pages import jobs as job_pages
from tieline.web.pairs import pages as pair_pages
from tieline.web.problems import (
    API_ROOT,
    PROBLEM_RESPONSES,
    answer_errors_as_json,
    bad_request,
    unreadable_body,
)
from tieline.web.published import pages as published_pages
from tieline.web.published import routes as published
from tieline.web.routes import health, jobs, pairs, systems, workspace


def create_app(settings: Settings, queue: Queue | None = None) -> FastAPI:
    """Migrates the database at once; the queue runs for as long as the application does."""
    database = Database(settings)
    migrate(database)
    services = Services(settings, database, queue or _open_queue(settings, database))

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
    api = _create_api()
    app.state.services = api.state.services = services
    app.mount(API_ROOT, api)
    for pages in (
        assets,
        deletion,
        home,
        import_several,
        importing,
        made,
        job_pages,
        numbers,
        pair_pages,
        published_pages,
        solvents,
        workbench,
    ):
        app.include_router(pages.router, include_in_schema=False)
    # For the pages' scripts, which show the cause.
    app.add_exception_handler(InputError, errors.refusal)
    app.add_exception_handler(RequestValidationError, bad_request)
    app.add_exception_handler(404, errors.unknown_address)
    app.add_exception_handler(400, unreadable_body)
    app.add_middleware(LinkBudget, settings=settings)
    app.add_middleware(BodyLimit, settings=settings)
    app.add_middleware(Gatekeeper, services=services)
    return app


def _open_queue(settings: Settings, database: Database) -> Queue:
    if settings.redis_url is None:
        from tieline.jobs.local_pool import LocalPool

        return LocalPool(settings, database)
    # Importing Celery takes time that a start without it need not spend.
    from tieline.jobs.celery_queue import CeleryQueue

    return CeleryQueue(settings, database)


def _create_api() -> FastAPI:
    api = FastAPI(
        title="Tieline",
        version=version("tieline"),
        # The built-in viewers load their scripts from a CDN.
        docs_url=None,
        redoc_url=None,
        responses=PROBLEM_RESPONSES,
    )
    for resource in (health, workspace, systems, jobs, pairs, published):
        api.include_router(resource.router)
    answer_errors_as_json(api)
    return api
