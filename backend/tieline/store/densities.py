"""The densities that a workspace has measured, as its finished density fits hold them."""

from sqlalchemy import select

from tieline.density.result import DensityResult
from tieline.intake.densities.data import DensityData
from tieline.intake.densities.examples import SIMULATED
from tieline.store.standalone.density import KIND
from tieline.store.tables import jobs
from tieline.store.workspaces import Workspace

# They are read for one page, while its reader waits.
MOST_FITS = 50


def measured_densities(workspace: Workspace) -> list[DensityResult]:
    """The newest fits, each cut down to the mixtures that count as measurements.

    Simulated ones do not. Nor does a file's mixture that was fitted again, perhaps corrected.
    """
    newest = (
        select(jobs.c.result)
        .where(jobs.c.workspace_id == workspace.id, jobs.c.kind == KIND.name)
        .where(jobs.c.status == "done")
        .order_by(jobs.c.created_at.desc())
        .limit(MOST_FITS)
    )
    with workspace.database.reading() as connection:
        stored = connection.scalars(newest).all()
    fits: list[DensityResult] = []
    newer: set[tuple[str, str]] = set()
    for fit in map(DensityResult.model_validate, stored):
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
