"""Where a result's faults are, for drawing them. `soundness.py` decides and words them."""

from dataclasses import dataclass

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.diagram import whole_diagram
from tieline.equilibrium.flash import Surface
from tieline.equilibrium.pairs import ANY_DEPTH, pair_gaps
from tieline.errors import ConvergenceError
from tieline.models.mixture import mixture_at
from tieline.regression.preparation import declared_pairs
from tieline.regression.result import FitResult
from tieline.wording import in_words


@dataclass(frozen=True, eq=False)
class Place:
    """`points` are one composition, or the two ends of a tie line, in mole fractions."""

    fault: str
    temperature: float
    points: Array


def midpoint_places(result: FitResult, rows: list[int]) -> list[Place]:
    """Measured midpoints that do not form two liquids."""
    places, surfaces = [], {}
    for line in (result.tie_lines[row] for row in rows):
        if line.T not in surfaces:
            surfaces[line.T] = Surface(mixture_at(result, line.T))
        measured = np.array(line.measured)
        midpoint = measured.mean(axis=0)
        count = len(surfaces[line.T].flash(midpoint, guess=measured)[1])
        if count != 2:
            fault = "No split" if count == 1 else f"Forms {in_words(count)} liquids"
            places.append(Place(fault, line.T, midpoint[None]))
    return places


def model_places(result: FitResult, temperature: float) -> list[Place]:
    """Regions and gaps that should not be there, and declared gaps that are missing."""
    mixture, size = mixture_at(result, temperature), len(result.components)
    gaps = pair_gaps(mixture)
    found: list[tuple[str, Array]] = []
    declared = declared_pairs(result.components, result.options) if result.options else {}
    for pair, lines in pair_gaps(mixture, ANY_DEPTH).items():
        if declared.get(pair) is False:
            found += [("Declared miscible", line) for line in lines]
        elif len(gaps[pair]) > 1 and size != 3:
            found += [("Separate gaps", line) for line in gaps[pair]]
        elif declared.get(pair) and not lines:
            found.append(("Declared to split", np.eye(size)[list(pair)].mean(axis=0)[None]))
    if size == 3:
        try:
            regions = whole_diagram(mixture).regions()
        except ConvergenceError:  # a fault of its own, which has no place
            regions = []
        found += [("Separate regions", line) for line in regions if len(regions) > 1]
    return [Place(fault, temperature, points) for fault, points in found]
