"""The judge of a parameter set: its true tie lines, and what it predicts that is not there."""

import itertools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from tieline.arrays import Array, Indices
from tieline.equilibrium.diagram import PhaseDiagram, map_diagram
from tieline.equilibrium.flash import Surface
from tieline.equilibrium.pairs import ANY_DEPTH, PairGaps, pair_gaps
from tieline.measurements import Measurements
from tieline.models.mixture import mixture_at
from tieline.models.parameters import ParameterSet
from tieline.wording import in_words, listed

Declared = Mapping[tuple[int, int], bool]


@dataclass
class Judgement:
    """`calculated` and the number of `liquids` go with the measured tie lines.

    `gaps[T][i, j]` are a pair's own tie lines, however shallow the gap.
    """

    calculated: Array
    liquids: Indices
    rmsd: float = np.nan
    faults: list[str] = field(default_factory=list)
    diagrams: dict[float, PhaseDiagram] = field(default_factory=dict)
    gaps: dict[float, PairGaps] = field(default_factory=dict)

    @property
    def sound(self) -> bool:
        return not self.faults


def judge(
    measurements: Measurements,
    parameter_set: ParameterSet,
    declared: Declared,
    heartbeat: Callable[[], None] = lambda: None,
) -> Judgement:
    names, measured = measurements.names, measurements.compositions
    liquids = np.empty(len(measured), dtype=np.int64)
    judgement = Judgement(np.empty_like(measured), liquids)
    found: dict[str, dict[float, str]] = {}
    for temperature in np.unique(measurements.temperatures).tolist():
        surface = Surface(mixture_at(parameter_set, temperature))
        for k in np.flatnonzero(measurements.temperatures == temperature):
            heartbeat()
            feed = measured[k].mean(axis=0)
            phases = surface.flash(feed, guess=measured[k])[1] * (feed > 0)
            liquids[k], judgement.calculated[k] = len(phases), closest_pair(phases, measured[k])
        gaps = pair_gaps(surface.mixture)
        every = judgement.gaps[temperature] = pair_gaps(surface.mixture, ANY_DEPTH)
        faults = _pair_faults(names, gaps, every, declared)
        if len(names) == 3:
            seeds = [gap.mean(axis=0) for pair in gaps.values() for gap in pair]
            judgement.diagrams[temperature] = map_diagram(surface, seeds)
            faults |= _diagram_faults(names, judgement.diagrams[temperature])
        for fault, place in faults.items():
            found.setdefault(fault, {})[temperature] = place

    judgement.rmsd = float(np.sqrt(np.mean((judgement.calculated - measured) ** 2)))
    judgement.faults = _midpoint_faults(liquids)
    for fault, places in found.items():
        first, place = next(iter(places.items()))
        where = f" (at {first:g} K, {place})" if len(places) > 1 else f" ({place})"
        temperatures = listed([f"{t:g}" for t in places])
        judgement.faults.append(f"At {temperatures} K {fault}{where if place else ''}.")
    return judgement


def closest_pair(phases: Array, measured: Array) -> Array:
    pairs = np.array(list(itertools.permutations(phases, 2)) or [(phases[0], phases[0])])
    closest: Array = pairs[((pairs - measured) ** 2).sum(axis=(1, 2)).argmin()]
    return closest


def _midpoint_faults(liquids: Indices) -> list[str]:
    faults = []
    for count in sorted(set(liquids.tolist()) - {2}):
        lines = [str(k + 1) for k in np.flatnonzero(liquids == count)]
        predicted = "a single liquid" if count == 1 else f"{in_words(count)} liquids"
        faults.append(
            f"The model predicts {predicted} where two were measured, at the midpoint of "
            f"tie line{'s' * (len(lines) > 1)} {listed(lines)}."
        )
    return faults


def _pair_faults(
    names: list[str], gaps: PairGaps, every: PairGaps, declared: Declared
) -> dict[str, str]:
    faults = []
    for (i, j), found in gaps.items():
        pair = f"{names[i]} + {names[j]}"
        if len(found) > 1 and len(names) != 3:
            faults.append(f"the model gives {pair} {in_words(len(found))} miscibility gaps")
        if every[i, j] and declared.get((i, j)) is False:
            faults.append(f"the model splits {pair}, which was declared miscible")
        if not every[i, j] and declared.get((i, j)):
            faults.append(f"the model does not split {pair}, which was declared partly miscible")
    return dict.fromkeys(faults, "")


def _diagram_faults(names: list[str], diagram: PhaseDiagram) -> dict[str, str]:
    def near(phases: Array) -> str:
        parts = zip(phases.mean(axis=0), names, strict=True)
        return "near " + ", ".join(f"{100 * x:.0f} mol % {name}" for x, name in parts if x >= 0.005)

    faults = {}
    if not diagram.complete:
        faults["the parameters are too extreme for the whole diagram to be checked"] = ""
    elif len(regions := diagram.regions()) > 1:
        fault = f"the model predicts {in_words(len(regions))} separate two-liquid regions"
        faults[fault] = "; ".join(map(near, regions))
    if triangles := diagram.three_liquid_regions():
        faults["the model predicts a region of three coexisting liquids"] = near(triangles[0])
    return faults
