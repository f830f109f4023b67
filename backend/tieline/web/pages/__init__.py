"""The HTML pages. They only read; their scripts change things through the API."""

from fastapi import FastAPI


def install(app: FastAPI) -> None:
    """Add the pages to `app`."""
