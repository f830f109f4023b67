"""The tie lines that could be measured: long ones of the model, spread evenly over a range."""

import itertools
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.flash import Surface
from tieline.equilibrium.split import TRACE
from tieline.errors import ConvergenceError
from tieline.intake.orientation import usual_contrast
from tieline.models.mixture import mixture_at
from tieline.regression.result import Diagram, FitResult

PER_BRANCH = 17
MOST_MEASURED = 24
# Liquids much more alike than those measured settle slowly, and are hard to tell apart.
SHORTEST_SHARE = 0.4
# Of the solute in the richest feed. K cannot be measured with none.
LEANEST_SHARE = 0.04
# In mole fraction, and in K: feeds this close are one.
SAME_FEED, SAME_TEMPERATURE = 1e-3, 0.5


class Line(NamedTuple):
    T: float
    phases: Array


def candidate_lines(
    result: FitResult,
    solute: int | None,
    is_whole: bool,
    needs_solute: bool,
    heartbeat: Callable[[], None],
) -> list[Line]:
    """Each is flashed, so it is the stable state of its feed. Phases are in the measured order."""
    used = [line for line, weight in zip(result.tie_lines, result.weights(), strict=True) if weight]
    measured = np.array([line.measured for line in used])
    lengths, midpoints = _lengths(measured), measured.mean(axis=1)
    shortest = min(lengths.min(), SHORTEST_SHARE * lengths.max())
    richest = 1.0 if solute is None else float(midpoints[:, solute].max()) or 1.0
    leanest = LEANEST_SHARE * richest * needs_solute
    if solute is None:
        guesses = [Line(gap.T, np.array(gap.phases)) for gap in result.solubility_curve[::3]]
    elif result.diagrams:
        ends = leanest, 1.0 if is_whole else richest
        guesses = [line for d in result.diagrams for line in _along(d, solute, ends, shortest)]
    else:
        guesses = list(_between([Line(line.T, np.array(line.calculated)) for line in used]))

    found: list[Line] = []
    contrast = usual_contrast(measured)
    for temperature, group in itertools.groupby(sorted(guesses, key=lambda g: g.T), lambda g: g.T):
        surface = Surface(mixture_at(result, temperature))
        for guess in group:
            heartbeat()
            feed = guess.phases.mean(axis=0)
            if solute is not None and feed[solute] < leanest / 2:
                continue
            try:
                phases = surface.flash(feed, guess.phases)[1]
            except ConvergenceError:  # there are other feeds to choose from
                continue
            if len(phases) != 2 or _lengths(phases) < 0.9 * shortest:
                continue
            phases = phases if (phases[0] - phases[1]) @ contrast > 0 else phases[::-1]
            line = Line(temperature, np.maximum(phases, TRACE))
            if not any(_is_same(line, other) for other in found):
                found.append(line)
    return found


def _lengths(lines: Array) -> Array:
    lengths: Array = np.ptp(lines, axis=-2).max(axis=-1)
    return lengths


def _is_same(one: Line, other: Line) -> bool:
    is_as_warm = abs(one.T - other.T) < SAME_TEMPERATURE
    return is_as_warm and np.abs(one.phases - other.phases).max() < SAME_FEED


def _along(
    diagram: Diagram, solute: int, ends: tuple[float, float], shortest: float
) -> Iterator[Line]:
    """Evenly along the midpoints of each branch, as far as their solute is within the `ends`."""
    for branch in filter(lambda branch: len(branch.tie_lines) > 1, diagram.branches):
        lines = np.array(branch.tie_lines)
        steps = np.linalg.norm(np.diff(lines.mean(axis=1), axis=0), axis=1)
        path = np.append(0, steps.cumsum())
        places = np.linspace(0, path[-1], 2000)
        columns = [np.interp(places, path, column) for column in lines.reshape(len(lines), -1).T]
        fine = np.column_stack(columns).reshape(-1, 2, 3)
        amounts = fine[:, :, solute].mean(axis=1)
        fine = fine[(ends[0] <= amounts) & (amounts <= ends[1]) & (_lengths(fine) >= shortest)]
        for pick in np.linspace(0, len(fine) - 1, min(len(fine), PER_BRANCH)):
            yield Line(diagram.T, fine[round(pick)])


def _between(lines: list[Line]) -> Iterator[Line]:
    """Without a diagram: some of the measured feeds, and each mixed with its nearest neighbour."""
    picks = np.linspace(0, len(lines) - 1, min(len(lines), MOST_MEASURED)).round().astype(int)
    for line in (lines[pick] for pick in picks):
        yield line
        feed = line.phases.mean(axis=0)
        others = [other.phases for other in lines if not _is_same(line, other._replace(T=line.T))]
        if others:
            nearest = min(others, key=lambda phases: np.abs(phases.mean(axis=0) - feed).sum())
            is_swapped = (nearest[0] - nearest[1]) @ (line.phases[0] - line.phases[1]) < 0
            yield Line(line.T, (line.phases + (nearest[::-1] if is_swapped else nearest)) / 2)
