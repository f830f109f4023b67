"""Whether the model's diagram keeps its shape between the measured temperatures, and beyond."""

import itertools
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.diagram import PhaseDiagram, map_diagram
from tieline.equilibrium.flash import Surface
from tieline.equilibrium.pairs import ANY_DEPTH, PairGaps, pair_gaps
from tieline.errors import ConvergenceError, InputError
from tieline.measurements import Measurements
from tieline.models.mixture import mixture_at
from tieline.models.parameters import ParameterSet, restricted
from tieline.regression.posing import OUTLOOK
from tieline.regression.soundness import Judgement
from tieline.regression.trust.records import Outlook
from tieline.wording import in_words

# In K: how closely a change is located, for a pair and for the whole diagram, which costs more.
PAIR_STEP, DIAGRAM_STEP = 0.5, 4.0
# The widest intervals between measured temperatures get a look, if they are at least so many K.
MOST_BETWEEN, NARROWEST = 4, 8.0
MOST_MIDPOINTS = 5
MOST_CHANGES = 8


class _Shape(NamedTuple):
    """`regions` are counted for a ternary only. `splits` is about most measured midpoints."""

    gaps: dict[tuple[int, int], int]
    regions: int
    has_third_liquid: bool
    splits: bool


class _Change(NamedTuple):
    """The shape is still the old one at `kept`."""

    kept: float
    words: str


def outlook(
    measurements: Measurements,
    parameter_set: ParameterSet,
    judgement: Judgement,
    heartbeat: Callable[[], None],
) -> Outlook:
    measured = np.unique(measurements.temperatures)
    low, high = measured[[0, -1]].tolist()
    coldest, hottest = max(low - OUTLOOK, low / 2), high + OUTLOOK
    widths = np.diff(measured)
    widest = [k for k in np.argsort(-widths)[:MOST_BETWEEN] if widths[k] >= NARROWEST]
    stops = sorted([*measured.tolist(), *(float(measured[k] + widths[k] / 2) for k in widest)])
    scout = _Scout(measurements, parameter_set, judgement, heartbeat)
    below, above = scout.changes(low, coldest), scout.changes(high, hottest)
    within: list[_Change] = []
    for start, end in itertools.pairwise(stops):
        within += scout.changes(start, end) if len(within) < MOST_CHANGES else []
    steady = (
        max((change.kept for change in below), default=coldest),
        min((change.kept for change in above), default=hottest),
    )
    return Outlook(
        examined=(coldest, hottest),
        steady=None if within else steady,
        changes=list(dict.fromkeys(change.words for change in sorted(below + within + above))),
    )


class _Scout:
    def __init__(
        self,
        measurements: Measurements,
        parameter_set: ParameterSet,
        judgement: Judgement,
        heartbeat: Callable[[], None],
    ) -> None:
        self._measurements, self._parameter_set = measurements, parameter_set
        self._judgement, self._heartbeat = judgement, heartbeat
        self._shapes: dict[float, _Shape] = {}

    def changes(self, start: float, end: float) -> list[_Change]:
        found: list[_Change] = []
        try:
            for change in self._compare(start, end):
                found.append(change)
        except (ConvergenceError, InputError):
            span = " and ".join(f"{t:.0f}" for t in sorted((start, end)))
            words = f"The calculation failed between {span} K, so the shape there is not known."
            found.append(_Change(start, words))
        return found

    def _compare(self, start: float, end: float) -> Iterator[_Change]:
        old, new = self._shape(start), self._shape(end)
        pairs = [pair for pair in old.gaps if old.gaps[pair] != new.gaps[pair]]
        for pair in pairs:
            yield self._pair_change(pair, start, end)
        verb = "appears" if new.has_third_liquid else "vanishes"
        words = {"has_third_liquid": f"A third liquid {verb}"}
        # A gap that opens or closes takes its region and its midpoints along.
        if not pairs:
            regions = f"{in_words(new.regions)} two-liquid region{'s' * (new.regions != 1)}"
            words["regions"] = f"The diagram has {regions}"
            verb = "split" if new.splits else "no longer split"
            words["splits"] = f"Most of the measured midpoints {verb}"
        for part, sentence in words.items():
            if getattr(old, part) != getattr(new, part):

                def holds(temperature: float, part: str = part) -> bool:
                    return bool(getattr(self._shape(temperature), part) == getattr(old, part))

                yield _located(holds, start, end, DIAGRAM_STEP, sentence)

    def _pair_change(self, pair: tuple[int, int], start: float, end: float) -> _Change:
        names = [self._measurements.names[k] for k in pair]
        binary = restricted(self._parameter_set, names)
        old, new = (self._shape(t).gaps[pair] for t in (start, end))

        def holds(temperature: float) -> bool:
            return len(pair_gaps(mixture_at(binary, temperature), ANY_DEPTH)[0, 1]) == old

        words = f"has {in_words(new)} miscibility gap{'s' * (new > 1)}"
        if not (old and new):
            words = "splits into two liquids" if new else "becomes fully miscible"
        return _located(holds, start, end, PAIR_STEP, f"{' + '.join(names)} {words}")

    def _shape(self, temperature: float) -> _Shape:
        if temperature not in self._shapes:
            self._heartbeat()
            self._shapes[temperature] = _shape_of(*self._survey(temperature))
        return self._shapes[temperature]

    def _survey(self, temperature: float) -> tuple[PairGaps, PhaseDiagram | None, Array]:
        """Also how many liquids the midpoints of the nearest measured temperature form."""
        judgement, measured = self._judgement, self._measurements.temperatures
        nearest = np.flatnonzero(measured == measured[np.abs(measured - temperature).argmin()])
        lines = self._measurements.compositions[nearest]
        order = np.abs(lines[:, 0] - lines[:, 1]).max(axis=1).argsort()
        picks = np.linspace(0, len(order) - 1, min(len(order), MOST_MIDPOINTS))
        chosen = order[picks.round().astype(int)]
        if temperature in judgement.gaps:
            liquids = judgement.liquids[nearest[chosen]].astype(float)
            return judgement.gaps[temperature], judgement.diagrams.get(temperature), liquids
        surface = Surface(mixture_at(self._parameter_set, temperature))
        gaps, diagram = pair_gaps(surface.mixture, ANY_DEPTH), None
        if surface.size == 3:
            seeds = [gap.mean(axis=0) for pair in gaps.values() for gap in pair]
            diagram = map_diagram(surface, seeds)
        flashes = (surface.flash(line.mean(axis=0), line)[0] for line in lines[chosen])
        return gaps, diagram, np.array([len(amounts) for amounts in flashes], dtype=float)


def _shape_of(gaps: PairGaps, diagram: PhaseDiagram | None, liquids: Array) -> _Shape:
    if diagram and not diagram.complete:
        raise ConvergenceError("the diagram was not mapped in full")
    return _Shape(
        gaps={pair: len(found) for pair, found in gaps.items()},
        regions=len(diagram.regions()) if diagram else 0,
        has_third_liquid=bool(diagram.three_liquid_regions() if diagram else liquids.max() > 2),
        splits=bool((liquids > 1).mean() >= 0.5),
    )


def _located(
    holds: Callable[[float], bool], kept: float, lost: float, step: float, words: str
) -> _Change:
    while abs(lost - kept) > step:
        middle = (kept + lost) / 2
        kept, lost = (middle, lost) if holds(middle) else (kept, middle)
    side = "above" if lost > kept else "below"
    return _Change(kept, f"{words} {side} about {(kept + lost) / 2:.0f} K.")
