"""Signs of a slip in measured tie lines. They warn; they change nothing and stop no fit."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tieline.arrays import Array
from tieline.intake.orientation import swapped_rows
from tieline.measurements import Measurements

SAME_TEMPERATURE = 0.05
SAME_FRACTION = 1e-9
# Rounding each of several fractions to three decimals stays within this.
SUM_TOLERANCE = 0.005 + 1e-9
# Ends that crowd into a corner of the triangle change places through scatter alone.
CROSSING_TOLERANCE = 0.005
FEED_TOLERANCE = 0.02
CASES_LISTED = 6


@dataclass(frozen=True)
class Doubt:
    """`label` is short enough for a table. `tie_lines` count from 0."""

    label: str
    tie_lines: tuple[int, ...]
    message: str


def check_data(measurements: Measurements, sums: Array | None = None) -> list[Doubt]:
    """At most one doubt of each kind. `sums[tie line, phase]` are those before scaling to 1."""
    doubts = (
        None if sums is None else _uneven_sums(sums),
        _duplicates(measurements),
        _swapped_phases(measurements),
        _crossings(measurements),
        _stray_feeds(measurements),
    )
    return [doubt for doubt in doubts if doubt]


def labels_by_tie_line(doubts: Sequence[Doubt]) -> dict[int, list[str]]:
    labels: dict[int, list[str]] = {}
    for doubt in doubts:
        for index in doubt.tie_lines:
            labels.setdefault(index, []).append(doubt.label)
    return labels


def _uneven_sums(sums: Array) -> Doubt | None:
    worst = sums[np.arange(len(sums)), np.abs(sums - 1).argmax(axis=1)]
    uneven = np.flatnonzero(np.abs(worst - 1) > SUM_TOLERANCE).tolist()
    cases = [((k,), f"{k + 1} ({100 * worst[k]:.1f}%)") for k in uneven]
    return _doubt("sum", "A phase does not sum to 100% in {}. Look for a mistyped digit.", cases)


def _duplicates(measurements: Measurements) -> Doubt | None:
    first_seen: dict[object, int] = {}
    cases = []
    steps = np.rint(measurements.compositions / SAME_FRACTION).tolist()
    for k, (temperature, phases) in enumerate(zip(measurements.temperatures, steps, strict=True)):
        first = first_seen.setdefault((temperature, frozenset(map(tuple, phases))), k)
        if first != k:
            cases.append(((k,), f"{k + 1} (as {first + 1})"))
    return _doubt("duplicate", "The same numbers are repeated in {}, so they count twice.", cases)


def _swapped_phases(measurements: Measurements) -> Doubt | None:
    swapped = np.flatnonzero(swapped_rows(measurements.compositions)).tolist()
    message = "Phases I and II seem to be swapped in {}. The default fit takes either order."
    return _doubt("swapped", message, [((k,), f"{k + 1}") for k in swapped])


def _crossings(measurements: Measurements) -> Doubt | None:
    """With more components, tie lines pass each other in space and only seem to cross."""
    if len(measurements.components) != 3:
        return None
    ends, temperatures = measurements.compositions, measurements.temperatures
    # In the plane of the triangle, and at right angles to each tie line.
    normals = np.cross(ends[:, 1] - ends[:, 0], np.ones(3))
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), SAME_FRACTION)
    own = (normals * ends[:, 0]).sum(axis=1)
    pairs = set()
    for k in range(len(ends)):
        near = np.flatnonzero(np.abs(temperatures - temperatures[k]) <= SAME_TEMPERATURE)
        near = near[_straddles(ends[near] @ normals[k] - own[k])]
        near = near[_straddles(normals[near] @ ends[k].T - own[near, None])]
        if near.size:
            pairs.add(tuple(sorted((k, int(near[0])))))
    cases = [(pair, f"{pair[0] + 1} and {pair[1] + 1}") for pair in sorted(pairs)]
    message = "There is a crossing of {}. At one temperature, true tie lines never cross."
    return _doubt("crossing", message, cases)


def _straddles(distances: Array) -> NDArray[np.bool_]:
    """Whether the two ends, in each row, lie clearly on opposite sides of a line."""
    lowest, highest = distances.min(axis=1), distances.max(axis=1)
    return np.asarray((lowest < -CROSSING_TOLERANCE) & (highest > CROSSING_TOLERANCE))


def _stray_feeds(measurements: Measurements) -> Doubt | None:
    cases = []
    for k, feed in enumerate(measurements.feeds):
        if feed is None:
            continue
        first, second = measurements.compositions[k]
        along, offset = second - first, np.array(feed) - first
        share = np.clip(offset @ along / max(along @ along, SAME_FRACTION), 0, 1)
        miss = np.abs(offset - share * along).max()
        if miss > FEED_TOLERANCE:
            cases.append(((k,), f"{k + 1} (by {miss:.3f} in mole fraction)"))
    return _doubt("feed", "The feed lies off {}, so the mass balance does not close.", cases)


def _doubt(label: str, message: str, cases: Sequence[tuple[tuple[int, ...], str]]) -> Doubt | None:
    """Each case is the tie lines concerned, and the words for them."""
    tie_lines = tuple(sorted({index for indices, _ in cases for index in indices}))
    if not tie_lines:
        return None
    listed = ", ".join(words for _, words in cases[:CASES_LISTED])
    if len(cases) > CASES_LISTED:
        listed += ", among others"
    noun = "tie line" if len(tie_lines) == 1 else "tie lines"
    return Doubt(label, tie_lines, message.format(f"{noun} {listed}"))
