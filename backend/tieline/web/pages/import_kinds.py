"""What the import page shows of each kind of data, and where the data go from there."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from tieline.binary_data import extent
from tieline.intake.answers import DataKind
from tieline.intake.checks import Doubt, check_data
from tieline.intake.draft import Draft
from tieline.report.figures.binary_data import binary_data_panel
from tieline.report.figures.diagrams import measured_diagrams
from tieline.report.figures.labels import temperature_span
from tieline.report.figures.style import Panel
from tieline.settings import Settings
from tieline.store.limits import require_densities_within_limits
from tieline.web import actions
from tieline.wording import counted

MOST_DRAWN = 12


@dataclass(frozen=True)
class Preview:
    headline: str
    panels: Sequence[Panel]
    doubts: Sequence[Doubt] = ()


@dataclass(frozen=True)
class ImportedKind:
    """`preview` raises InputError if data that were read cannot be used.

    With a `form`, the file and its answers are handed to the page at that path. Without, they are
    stored as a system.
    """

    preview: Callable[[Draft, Settings], Preview]
    button: str = "Save and continue"
    form: str = ""


def _tie_lines(draft: Draft, settings: Settings) -> Preview:
    data = draft.measurements
    assert data is not None
    actions.require_fittable(data, settings)
    headline = f"{counted(len(data), 'tie line')} at {temperature_span(data.temperatures.tolist())}"
    if data.cloud_points:
        headline += f", and {counted(len(data.cloud_points), 'cloud point')}"
    doubts = check_data(data, draft.sums)
    return Preview(headline, measured_diagrams(data, doubts), doubts)


def _binary(draft: Draft, settings: Settings) -> Preview:
    data = draft.binary
    assert data is not None
    actions.require_fittable(data, settings)
    headline = f"{extent(data.kind, len(data))} at {temperature_span(data.T)}"
    return Preview(headline, [binary_data_panel(data)])


def _densities(draft: Draft, settings: Settings) -> Preview:
    from tieline.report.density.figures import measured_figure  # slow to import

    assert draft.densities is not None
    require_densities_within_limits(draft.densities, settings)
    mixtures = draft.densities.mixtures
    temperatures = [point.T for mixture in mixtures for point in mixture.points]
    headline = f"{counted(len(temperatures), 'density point')} at {temperature_span(temperatures)}"
    panels = [
        Panel(one.label, f"Measured densities of {one.label}.", measured_figure(one))
        for one in mixtures[:MOST_DRAWN]
    ]
    return Preview(headline, panels)


IMPORTED: dict[DataKind, ImportedKind] = {
    "tie lines": ImportedKind(_tie_lines),
    "vle": ImportedKind(_binary),
    "gamma-infinity": ImportedKind(_binary),
    "excess-enthalpy": ImportedKind(_binary),
    "densities": ImportedKind(_densities, "Continue to the density fit", "/density"),
}
