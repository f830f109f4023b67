"""The whole phase diagram of a ternary.

Every region of two or three liquids contains part of the spinodal's interior. So: flash a concave
point, follow its tie lines both ways, strike off the points they cover, and repeat.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium import binodal
from tieline.equilibrium.chords import NEGLIGIBLE_DEPTH, humps
from tieline.equilibrium.flash import Surface
from tieline.equilibrium.pairs import pair_gaps
from tieline.equilibrium.plait import plait_point
from tieline.errors import ConvergenceError
from tieline.models.mixture import Mixture

STRIDE = 0.012
SHORTEST_TIE_LINE = 0.006
MOST_TIE_LINES = 1500
# A third liquid this far below the plane ends a branch.
UNSTABLE = -1e-9
# Only absurd parameters, with solubilities like 1e-200, need more work than this.
MOST_BRANCHES, MOST_FLASHES, MOST_SLOW_STEPS = 24, 400, 1200


@dataclass
class PhaseDiagram:
    """`branches` hold neighbouring tie lines `[line, phase, component]`; `depths` go with them.

    `triangles` are the three-liquid regions, whatever their depth.
    """

    branches: list[Array] = field(default_factory=list)
    depths: list[Array] = field(default_factory=list)
    plait_points: list[Array] = field(default_factory=list)
    triangles: list[Array] = field(default_factory=list)
    triangle_depths: list[float] = field(default_factory=list)
    complete: bool = True

    def three_liquid_regions(self) -> list[Array]:
        pairs = zip(self.triangles, self.triangle_depths, strict=True)
        return [triangle for triangle, depth in pairs if depth > NEGLIGIBLE_DEPTH]

    def regions(self) -> list[Array]:
        """The deepest tie line of each separate region that is deep enough to count.

        Regions joined only by a neck of negligible depth are separate.
        """
        runs = [
            (branch[run], depths[run])
            for branch, depths in zip(self.branches, self.depths, strict=True)
            for deep, group in itertools.groupby(
                range(len(depths)), key=(depths > NEGLIGIBLE_DEPTH).__getitem__
            )
            if deep and (run := list(group))
        ]
        if not runs:
            return []
        ends = [lines[[0, -1]] for lines, _ in runs]
        touching = np.array(
            [
                [
                    min(_distance(end, side) for side in _sides(t)) < 3 * STRIDE
                    for t in self.triangles
                ]
                + [_distance(end, other[0]) < 2 * STRIDE for other in ends]
                + [_distance(end, other[1]) < 2 * STRIDE for other in ends]
                for end in ends
            ],
            dtype=bool,
        )
        linked = np.linalg.matrix_power(touching @ touching.T, len(runs))
        labels = linked.argmax(axis=1)  # of each run, the first that it is connected to
        deepest = sorted(range(len(runs)), key=lambda k: -runs[k][1].max())
        first = [next(k for k in deepest if labels[k] == label) for label in np.unique(labels)]
        return [runs[k][0][runs[k][1].argmax()] for k in first]


def whole_diagram(mixture: Mixture) -> PhaseDiagram:
    gaps = pair_gaps(mixture).values()
    return map_diagram(Surface(mixture), [gap.mean(axis=0) for pair in gaps for gap in pair])


def map_diagram(surface: Surface, feeds: Sequence[Array] = ()) -> PhaseDiagram:
    """`feeds` are known to split, perhaps in a gap too narrow for the lattice."""
    mapper = _Mapper(surface)
    try:
        for feed in feeds:
            mapper.explore(feed)
        mapper.run()
    except ConvergenceError:
        mapper.diagram.complete = False
    return mapper.diagram


def _sides(triangle: Array) -> list[Array]:
    return [triangle[[i, j]] for i, j in ((0, 1), (1, 2), (2, 0))]


def _distance(lines: Array, line: Array) -> float:
    """From `line` to the nearest of `lines`, in √x, whichever way round the phases are."""
    roots = np.sqrt(lines)
    return min(
        float(np.abs(roots - np.sqrt(line[::way])).max(axis=(1, 2)).min()) for way in (1, -1)
    )


class _Mapper:
    def __init__(self, surface: Surface) -> None:
        self.surface, self.mixture, self.points = surface, surface.mixture, surface.lattice.points
        self.diagram = PhaseDiagram()
        self._flashes, self._step_limit = 0, surface.slow_steps + MOST_SLOW_STEPS
        self.convexity = np.empty(len(self.points))
        binodal.mark_concave(self.mixture, surface.lattice.fractions, self.convexity)

    def run(self) -> None:
        while self.convexity[seed := self.convexity.argmin()] < 0:
            self.convexity[seed] = 0
            self.explore(self.points[seed])

    def _flash(self, feed: Array) -> Array:
        self._flashes += 1
        weary = self._flashes > MOST_FLASHES or self.surface.slow_steps > self._step_limit
        if weary or len(self.diagram.branches) > MOST_BRANCHES:
            raise ConvergenceError("the phase diagram is too intricate to map")
        return self.surface.flash(feed)[1]

    def explore(self, feed: Array) -> None:
        phases = self._flash(feed)
        if len(phases) == 3:
            self._add_triangle(phases)
        elif len(phases) == 2:
            if all(_distance(lines, phases) > STRIDE for lines in self.diagram.branches):
                self._add_branch(phases)
            else:
                self._strike_off(phases[None])

    def _add_branch(self, start: Array) -> None:
        (backward, before), (forward, after) = self._follow(start, -1.0), self._follow(start, 1.0)
        lines = np.concatenate([backward[:0:-1], forward])
        self.diagram.branches.append(lines)
        self.diagram.depths.append(humps(self.mixture, lines))
        self._strike_off(lines)
        for triangle in (before, after):
            if triangle is not None:
                self._add_triangle(triangle)

    def _follow(self, start: Array, sense: float) -> tuple[Array, Array | None]:
        """The stable tie lines from `start` on, and the three liquids that end them, if any."""
        lines = np.empty((MOST_TIE_LINES, 2, 3))
        lines[0] = start
        count, ending = binodal.trace(self.mixture, sense, STRIDE, SHORTEST_TIE_LINE, lines)
        lines = lines[:count]
        jumps = np.abs(np.diff(np.sqrt(lines), axis=0)).max(axis=(1, 2))
        unstable = self.surface.rivals(lines[1:]) < UNSTABLE
        for s in 1 + np.flatnonzero(unstable | (jumps > 1.6 * STRIDE)):
            triangle = self._triangle_between(lines[s - 1], lines[s])
            if triangle is not None:
                nearest = np.abs(triangle[None] - lines[s - 1][:, None]).max(axis=2).argmin(1)
                return np.concatenate([lines[:s], triangle[nearest][None]]), triangle
            if unstable[s - 1]:
                return lines[:s], None
        if ending == binodal.PLAIT:
            plait = plait_point(self.mixture, lines[-1])
            if all(np.abs(plait - known).max() > 1e-3 for known in self.diagram.plait_points):
                self.diagram.plait_points.append(plait)
            lines = np.concatenate([lines, [[plait, plait]]])
        return lines, None

    def _triangle_between(self, stable: Array, beyond: Array) -> Array | None:
        """Bisect between two midpoints for the feed that forms three liquids."""
        near, far = stable.mean(axis=0), beyond.mean(axis=0)
        feed = far
        for _ in range(40):
            phases = self._flash(feed)
            if len(phases) == 3:
                return phases
            if (
                len(phases) == 2
                and feed is not far
                and _distance(stable[None], phases) < 2 * STRIDE
            ):
                near = feed
            else:
                far = feed
            feed = (near + far) / 2
        return None

    def _add_triangle(self, triangle: Array) -> None:
        for known in self.diagram.triangles:
            if np.abs(known[None] - triangle[:, None]).max(axis=2).min(axis=1).max() < 1e-5:
                self._strike_off(np.array(_sides(triangle)))
                return
        self.diagram.triangles.append(triangle)
        self.diagram.triangle_depths.append(float(humps(self.mixture, _sides(triangle)).min()))
        self._strike_off(np.array([triangle[[0, 1]], triangle[[2, 2]]]))
        for side in _sides(triangle):
            if all(_distance(lines, side) > 1e-5 for lines in self.diagram.branches):
                self._add_branch(side)

    def _strike_off(self, lines: Array) -> None:
        """Mark the concave points between or on `lines` as explained."""
        doubled = np.ascontiguousarray(np.concatenate([lines[:1], lines]))
        binodal.clear_covered(doubled, self.surface.lattice.fractions, self.convexity)
