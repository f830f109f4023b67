"""A result's page, or with `?figure=NAME` one of its figures, which the page's script asks for."""

from typing import Any

from fastapi import Request, Response
from pydantic import ValidationError

from tieline.errors import ConvergenceError, InputError, describe_invalid
from tieline.regression.result import FitResult
from tieline.report.figures.view import Scene, View
from tieline.web.pages.rendering import render


def render_result(request: Request, page: str, result: FitResult, **context: Any) -> Response:
    choices = dict(request.query_params)
    if "figure" not in choices:
        return render(request, page, result=result, scene=Scene(result), **context)

    from tieline.report.figures.gallery import draw  # slow to import

    figure = choices.pop("figure")
    try:
        panels = draw(result, figure, View.model_validate(choices))
    except ValidationError as error:
        raise InputError(describe_invalid(error)) from error
    except ConvergenceError as error:
        raise InputError(f"figure: it cannot be drawn with these choices, as {error}") from error
    return render(request, "result/panels.html", panels=panels, figure=figure)
