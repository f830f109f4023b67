"""The comparison with UNIFAC as tables, for the page, the report and the command line."""

from tieline.intake.lookup.subgroups import TITLES, as_text
from tieline.models.catalogue import MODELS
from tieline.regression.comparison import UnifacComparison
from tieline.regression.result import FitResult
from tieline.report.tables import Cell, Table

SOURCES = (
    "UNIFAC-LLE: Magnussen, Rasmussen and Fredenslund (1981), doi:10.1021/i200013a024. "
    "Modified UNIFAC 2.0: Hayer, Hasse and Jirasek (2025), doi:10.1021/acs.iecr.5c00077."
)


def unifac_tables(comparison: UnifacComparison, fit: FitResult | None = None) -> list[Table]:
    deviations: list[list[Cell]] = [
        [one.title, "none" if one.rmsd is None else one.rmsd, one.obstacle or " ".join(one.notes)]
        for one in comparison.predictions
    ]
    if fit:
        deviations.append([f"{MODELS[fit.model].title}, this result", fit.rmsd, ""])
    groups: list[list[Cell]] = [
        [name, *(as_text(one.counts.get(variant, {})) or "none" for variant in TITLES), one.source]
        for name, one in zip(comparison.components, comparison.groups, strict=True)
    ]
    width = 3 if any(remark for _, _, remark in deviations) else 2
    header, rows = ["Model", "RMSD", "Remarks"][:width], [row[:width] for row in deviations]
    return [
        Table("Deviation from the tie lines", header, rows, digits=3),
        Table("Groups", ["Component", *TITLES.values(), "Source"], groups),
    ]
