"""From matched data sets to the blocks and variables of one problem."""

import itertools
from dataclasses import dataclass, replace

import numpy as np

from tieline.binary_data import BinaryData
from tieline.equilibrium.pairs import pair_gaps
from tieline.errors import InputError, concerning
from tieline.intake.lookup import with_uniquac_sizes
from tieline.intake.lookup.substances import Substance, substances_of
from tieline.measurements import Measurements
from tieline.models.catalogue import MODELS
from tieline.regression.blocks import TieLines
from tieline.regression.joint.matching import Matched, in_order_of_names
from tieline.regression.joint.options import JointOptions
from tieline.regression.joint.points import BinaryPoints
from tieline.regression.joint.vapour import Volatile, volatile
from tieline.regression.joint.vetting import given_pressures, missing_pairs, vetted
from tieline.regression.options import FitOptions
from tieline.regression.prediction import estimates_of
from tieline.regression.preparation import SAME_PHASE, declared_pairs
from tieline.regression.trust.pairs import seen_apart
from tieline.regression.variables import WIDE_SPAN, Variables

# More tie lines than these do not make a set count for more.
MOST_COUNTED = 30
# Vapour data show one liquid unless so much of the range has no point: for a pair that may split,
# and for one that nothing speaks against.
HOLE_IF_SUSPECT, HOLE = 0.2, 0.45


@dataclass(frozen=True)
class JointSetup:
    """`options` are for the search. `variables` are in the order of the result's components."""

    matched: Matched
    options: FitOptions
    substances: dict[str, Substance]
    volatiles: dict[str, Volatile]
    declared: dict[frozenset[str], bool]
    variables: Variables
    missing: list[tuple[str, str]]
    notes: list[str]

    def block(self, position: int, is_sorted: bool = True) -> TieLines | BinaryPoints:
        """A set that only checks the fit has the weight 1 here."""
        data, weights = self.matched.data_sets[position], self.matched.weights
        data = in_order_of_names(data) if is_sorted else data
        weight = weights[position] / max(weights) or 1.0
        with concerning(self.matched.labels[position]):
            if isinstance(data, Measurements):
                return self._tie_lines(data, weight)
            volatiles = [self.volatiles[name] for name in data.names if data.kind == "vle"]
            points = BinaryPoints(data, weight, volatiles)
        points.is_one_liquid = data.kind == "vle" and self._shows_one_liquid(points)
        return points

    def blocks(self) -> list[TieLines | BinaryPoints]:
        """Those in the fit, in an order that does not depend on that of the data sets."""
        blocks = [self.block(k) for k, weight in enumerate(self.matched.weights) if weight]
        return sorted(
            blocks, key=lambda b: (b.kind, b.names, b.arrays(1)[0].round(9).ravel().tolist())
        )

    def _tie_lines(self, data: Measurements, weight: float) -> TieLines:
        if (alike := np.ptp(data.compositions, axis=1).max(axis=1) < SAME_PHASE).any():
            raise InputError(f"tie line {alike.argmax() + 1}: its two phases are identical")
        declared = {
            (i, j): self.declared[pair]
            for i, j in itertools.combinations(range(len(data.names)), 2)
            if (pair := frozenset((data.names[i], data.names[j]))) in self.declared
        }
        weight *= min(MOST_COUNTED / len(data), 1)
        return TieLines(data, np.full(data.compositions.shape, weight), declared)

    def _shows_one_liquid(self, points: BinaryPoints) -> bool:
        declared = self.declared.get(frozenset(points.names))
        if declared is not None or points.has_two_liquids:
            return declared is False
        low, high = points.at.min(), points.at.max()
        estimates = estimates_of([self.substances[name] for name in points.names], low)
        is_suspect = any(pair_gaps(each.mixture_at(low))[0, 1] for each in estimates[:1])
        for data in self.matched.data_sets:
            if isinstance(data, Measurements) and set(points.names) <= set(data.names):
                pair = [data.names.index(name) for name in points.names]
                others = 1 - data.midpoints[:, pair].sum(axis=1)
                near = (data.temperatures > low - WIDE_SPAN) & (
                    data.temperatures < high + WIDE_SPAN
                )
                if seen_apart(data.compositions[near & (others < 0.01)], pair):
                    return False
                is_suspect |= seen_apart(data.compositions, pair)
        return points.widest_hole <= (HOLE_IF_SUSPECT if is_suspect else HOLE)


def set_up(matched: Matched, joint: JointOptions) -> JointSetup:
    """Looks up what the fit needs, and raises `InputError` if it cannot be attempted."""
    options, names, notes = joint.for_a_fit(), matched.names, list[str]()
    vetted_variables = vetted(matched, joint)
    if "r" in MODELS[options.model].extras and not (options.r and options.q):
        sized, notes = with_uniquac_sizes(matched.components)
        sizes = {n: getattr(options, n) or [getattr(c, n) for c in sized] for n in ("r", "q")}
        options = options.model_copy(update=sizes)
    notes += [f"“{name}” is taken to be {own}." for name, own in matched.synonyms.items()]
    substances = dict(zip(names, substances_of(matched.components, options.groups), strict=True))
    given = given_pressures(matched, joint)
    volatiles = {}
    for label, data in zip(matched.labels, matched.data_sets, strict=True):
        for one in data.components if isinstance(data, BinaryData) and data.kind == "vle" else ():
            with concerning(label):
                volatiles[one.name] = volatile(one, substances[one.name], given)
    declared = {
        frozenset((names[i], names[j])): splits
        for (i, j), splits in declared_pairs(names, options).items()
    }
    variables = replace(vetted_variables, r=options.r, q=options.q)
    missing = missing_pairs(variables)
    setup = JointSetup(matched, options, substances, volatiles, declared, variables, missing, notes)
    for position in range(len(matched.data_sets)):
        setup.block(position)
    return setup


def canonical(variables: Variables) -> Variables:
    """In the order of the names, whichever order the data sets came in."""
    ordered = variables.part(set(variables.names), {}, sorted(variables.names))
    free = [
        replace(v, first=min(v.first, v.second), second=max(v.first, v.second))
        if "alpha" in v.adds
        else v
        for v in ordered.free
    ]
    return replace(ordered, free=sorted(free, key=lambda v: ("alpha" in v.adds, v.first, v.second)))
