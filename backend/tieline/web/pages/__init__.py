"""The HTML pages. They only read; their scripts change things through the API."""

from fastapi import FastAPI

from tieline.web.pages import assets, errors, fits, home, shared, systems, workspace


def install(app: FastAPI) -> None:
    for module in (assets, home, systems, fits, shared, workspace):
        app.include_router(module.router, include_in_schema=False)
    app.add_exception_handler(404, errors.unknown_address)
