"""The tables of a density fit's page, and the pieces that its script fetches."""

import re
from typing import Any

from fastapi import Response
from markupsafe import Markup, escape

from tieline.density.options import TITLES
from tieline.density.result import DensityResult
from tieline.errors import InputError
from tieline.intake.densities.examples import SIMULATED
from tieline.intake.typed_numbers import typed_number
from tieline.measurements import Basis
from tieline.report.figures.style import Panel
from tieline.web.pages.job_page import Viewing
from tieline.web.pages.rendering import render

SUBSCRIPT = re.compile(r"_(RA,i|[ijk]+)")
EXPONENT = re.compile(r"\^(?:(\w+)|\(((?:[^()]|\([^()]*\))*)\))")


def sheets_of(result: DensityResult) -> dict[str, Any]:
    from tieline.report.density import tables

    mixtures = result.data.mixtures
    return {
        "titles": TITLES,
        "errors": tables.error_table(result),
        "scores": tables.score_table(result.comparison),
        "mixtures": tables.mixture_table(result),
        "equation": list(map(_typeset, tables.equation_lines(result))),
        "coefficients": tables.coefficient_table(result),
        "constants": tables.constant_table(result),
        "data": tables.data_table(result.data),
        "notes": list(dict.fromkeys([*(n for m in mixtures for n in m.notes), *result.notes])),
        "origins": list(dict.fromkeys(mixture.source for mixture in mixtures if mixture.source)),
        "is_simulated": any(SIMULATED in mixture.source for mixture in mixtures),
    }


def parity(viewing: Viewing[DensityResult]) -> list[Panel]:
    from tieline.report.density.figures import parity_figure

    return [Panel("Parity", "Calculated against measured density.", parity_figure(viewing.result))]


def isotherms(viewing: Viewing[DensityResult]) -> Response:
    """The query's `axis` is a mixture and one of its components, as in 0-1."""
    from tieline.report.density.figures import density_figure, excess_figure

    request, result = viewing.request, viewing.result
    first, _, second = request.query_params.get("axis", "0-0").partition("-")
    mixture, component = _position(first), _position(second)
    density = density_figure(result, mixture, component)
    is_binary = len(result.data.mixtures[mixture].components) == 2
    key = "Points are measured, lines fitted." if is_binary else "Open points are fitted."
    panels = [Panel("Density", f"Density. {key}", density)]
    if excess := excess_figure(result, mixture, component):
        if result.equation and result.equation.additive:
            key += " This model adds the pure volumes, so it has none."
        panels.append(Panel("Excess volume", f"Excess volume. {key}", excess))
    return render(request, "density/isotherms.html", panels=panels, figure="isotherms")


def calculator(viewing: Viewing[DensityResult]) -> Response:
    """The query holds the fields of density/calculator.html, where `x` is repeated."""
    from tieline.density.calculator import density_at

    request, result = viewing.request, viewing.result
    query = request.query_params
    mixture = _position(query.get("mixture", "0"))
    basis: Basis = "mass" if query.get("basis") == "mass" else "mole"
    temperature = typed_number(query.get("T", ""), "temperature")
    fractions = [typed_number(text, "fraction") for text in query.getlist("x")]
    if any(not 0 <= value <= 1 for value in fractions) or sum(fractions) > 1 + 1e-9:
        raise InputError("composition: fractions run from 0 to 1, and together may not pass 1")
    estimate = density_at(result, fractions, temperature, mixture=mixture, basis=basis)
    data, errors = result.data.mixtures[mixture], result.mixtures[mixture].errors
    return render(
        request, "density/estimate.html", estimate=estimate, names=data.components, errors=errors
    )


def _typeset(equation: str) -> Markup:
    """x_i and Z^(…) as subscripts and superscripts."""
    text = SUBSCRIPT.sub(r"<sub>\1</sub>", str(escape(equation)))
    count = 1
    while count:  # an exponent may hold another
        text, count = EXPONENT.subn(lambda found: f"<sup>{found[1] or found[2]}</sup>", text)
    return Markup(text)


def _position(text: str) -> int:
    if not (text.isascii() and text.isdecimal() and len(text) < 6):
        raise InputError("there is no such mixture or component in this fit")
    return int(text)
