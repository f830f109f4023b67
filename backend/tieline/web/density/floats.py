"""The tab of a tie-line result that says which liquid floats, fetched when it is opened."""

from collections.abc import Mapping

import numpy as np
from fastapi import Request, Response

from tieline.errors import InputError
from tieline.intake.answers import LONGEST_NAME
from tieline.intake.densities.data import HIGHEST_DENSITY, LOWEST_DENSITY
from tieline.regression.result import FitResult
from tieline.store.densities import measured_densities
from tieline.store.workspaces import Workspace
from tieline.web.documents import validated
from tieline.web.pages.rendering import render
from tieline.web.typed import typed_number
from tieline.web.uploads import typed_molar_mass

VIEW = "floats"


def render_floats(request: Request, result: FitResult, workspace: Workspace | None) -> Response:
    """A share link has no `workspace`, and so shows nothing of its owner's density fits.

    The query may give `densities.K` and `molar_masses.K` of component K, and `tables_only`.
    """
    from tieline.density.layering import LayeringOptions, which_floats
    from tieline.report.density.tables import layering_table, source_lines

    texts = dict(request.query_params)
    options = validated(_given(texts, result.components), LayeringOptions.model_validate)
    fits = measured_densities(workspace) if workspace else []
    layering = which_floats(result, options, [] if texts.get("tables_only") else fits)
    tops = {line.top for line in layering.tie_lines}
    return render(
        request,
        "result/floats_answer.html",
        layering=layering,
        tops=tops,
        richer=_richer_in(result),
        table=layering_table(layering),
        sources=source_lines(layering),
        texts=texts,
        has_fits=bool(fits),
        read_only=workspace is None,
    )


def _given(texts: Mapping[str, str], names: list[str]) -> dict[str, dict[str, float]]:
    densities, molar_masses = {}, {}
    for k, name in enumerate(names):
        if text := texts.get(f"densities.{k}", "").strip():
            densities[name] = typed_number(text, f"density of {name}")
            if not LOWEST_DENSITY <= densities[name] <= HIGHEST_DENSITY:
                raise InputError(
                    f"density of {name}: no liquid has {densities[name]:g} kg/m³; "
                    "1 g/cm³ is 1000 kg/m³"
                )
        if text := texts.get(f"molar_masses.{k}", "").strip():
            molar_masses[name] = typed_molar_mass(text[:LONGEST_NAME])
    return {"densities": densities, "molar_masses": molar_masses}


def _richer_in(result: FitResult) -> dict[str, str]:
    """By phase, what it has more of than the other in every tie line, if there is such a thing."""
    surplus = np.array([np.subtract(*line.measured) for line in result.tie_lines])
    least = {"I": surplus.min(axis=0), "II": (-surplus).min(axis=0)}
    return {
        phase: result.components[values.argmax()]
        for phase, values in least.items()
        if values.max() > 0
    }
