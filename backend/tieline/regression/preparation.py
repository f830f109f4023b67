"""What a fit does to its input first: look up UNIQUAC's sizes, and merge a blend."""

from dataclasses import dataclass, replace

from tieline.intake.lookup import with_uniquac_sizes
from tieline.measurements import Measurements
from tieline.regression.blend import blended
from tieline.regression.options import FitOptions


@dataclass(frozen=True)
class Prepared:
    """For UNIQUAC, `options` now hold r and q, so that they repeat the fit anywhere."""

    measurements: Measurements
    options: FitOptions
    notes: list[str]
    warnings: list[str]


def prepare(measurements: Measurements, options: FitOptions) -> Prepared:
    notes: list[str] = []
    needs_sizes = options.model == "uniquac" and not (options.r and options.q)
    if needs_sizes:
        components, notes = with_uniquac_sizes(measurements.components)
        measurements = replace(measurements, components=components)
    measurements, warnings = blended(measurements, options.blend)
    if needs_sizes:
        sizes = {
            name: getattr(options, name) or [getattr(c, name) for c in measurements.components]
            for name in ("r", "q")
        }
        options = options.model_copy(update=sizes)
    return Prepared(measurements, options, notes, warnings)
