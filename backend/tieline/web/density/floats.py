"""The tab of a tie-line result that says which liquid floats, fetched when it is opened."""

from collections.abc import Mapping

import numpy as np
from fastapi import Response

from tieline.density.result import DensityResult
from tieline.errors import InputError
from tieline.intake.answers import LONGEST_NAME
from tieline.intake.densities.data import HIGHEST_DENSITY, LOWEST_DENSITY, DensityData
from tieline.intake.densities.examples import SIMULATED
from tieline.intake.typed_numbers import typed_number
from tieline.jobs.kinds.density import DENSITY
from tieline.regression.result import FitResult
from tieline.store.jobs import newest_results
from tieline.store.workspaces import Workspace
from tieline.web.documents import validated
from tieline.web.pages.job_page import Viewing
from tieline.web.pages.rendering import render
from tieline.web.uploads import typed_molar_mass

# They are read for one page, while its reader waits.
MOST_FITS = 50


def render_floats(viewing: Viewing[FitResult]) -> Response:
    """A share link shows nothing of its owner's density fits.

    The query may give `densities.K` and `molar_masses.K` of component K, and `tables_only`.
    """
    from tieline.density.layering import LayeringOptions, which_floats
    from tieline.report.density.tables import layering_table, source_lines

    request, result, workspace = viewing.request, viewing.result, viewing.workspace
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


def measured_densities(workspace: Workspace) -> list[DensityResult]:
    """The newest fits, each cut down to the mixtures that count as measurements.

    Simulated ones do not. Nor does a file's mixture that was fitted again, perhaps corrected.
    """
    fits: list[DensityResult] = []
    newer: set[tuple[str, str]] = set()
    for fit in map(
        DensityResult.model_validate, newest_results(workspace, DENSITY.name, MOST_FITS)
    ):
        kept = [
            (mixture, fitted)
            for mixture, fitted in zip(fit.data.mixtures, fit.mixtures, strict=True)
            if SIMULATED not in mixture.source and (mixture.file, mixture.label) not in newer
        ]
        newer |= {(mixture.file, mixture.label) for mixture, _ in kept if mixture.file}
        if kept:
            data = DensityData(mixtures=[mixture for mixture, _ in kept])
            fits.append(fit.model_copy(update={"data": data, "mixtures": [f for _, f in kept]}))
    return fits
