"""The HTML pages. They only read; their scripts change things through the API."""

from fastapi import FastAPI

from tieline.errors import InputError
from tieline.web.pages import (
    assets,
    errors,
    fits,
    home,
    importing,
    shared,
    standalone,
    studies,
    systems,
    workbench,
    workspace,
)
from tieline.web.standalone import offers


def install(app: FastAPI) -> None:
    for module in (assets, home, importing, systems, fits, workbench, studies, shared, workspace):
        app.include_router(module.router, include_in_schema=False)
    for offer in offers().values():
        for router in (offer.pages, standalone.router_for(offer.kind)):
            app.include_router(router, include_in_schema=False)
    # For the pages' scripts, which show the cause.
    app.add_exception_handler(InputError, errors.refusal)
    app.add_exception_handler(404, errors.unknown_address)
