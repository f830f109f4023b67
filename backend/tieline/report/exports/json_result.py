"""The whole result as JSON, which also serves as a parameter file."""

from tieline.regression.result import FitResult


def render_json(result: FitResult) -> bytes:
    return (result.model_dump_json(indent=2) + "\n").encode()
