"""The HTTP API: its routes, and its errors as JSON."""

from importlib.metadata import version

from fastapi import FastAPI

from tieline.web.problems import PROBLEM_RESPONSES, answer_errors_as_json
from tieline.web.routes import (
    access,
    examples,
    fits,
    health,
    shares,
    standalone,
    studies,
    systems,
    workspace,
)
from tieline.web.standalone import offers


def create_api() -> FastAPI:
    api = FastAPI(
        title="Tieline",
        version=version("tieline"),
        # The built-in viewers load their scripts from a CDN.
        docs_url=None,
        redoc_url=None,
        responses=PROBLEM_RESPONSES,
    )
    for resource in (health, access, workspace, systems, examples, fits, studies, shares):
        api.include_router(resource.router)
    for offer in offers().values():
        api.include_router(standalone.router_for(offer))
    answer_errors_as_json(api)
    return api
