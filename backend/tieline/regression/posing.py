"""From data and options to the problem that is searched. The aim `simulation` adds a prior."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.pairs import ANY_DEPTH, pair_gaps
from tieline.intake.lookup.substances import Substance
from tieline.models.mixture import ln_gammas, mixture_at
from tieline.models.parameters import restricted
from tieline.regression.blocks import Block, TieLines
from tieline.regression.kernels.descent import Effort
from tieline.regression.kernels.limits import DIAGRAM, TIE_LINES
from tieline.regression.knowledge import Known
from tieline.regression.piecewise import piecewise
from tieline.regression.prediction import ESTIMATE
from tieline.regression.prior import OUTRANKED, PairPrior, pair_prior
from tieline.regression.problem import Batch, Problem, distinct
from tieline.regression.search import explore, refine
from tieline.regression.trust.records import PriorEffect
from tieline.wording import listed

# At strength 1, an error of 25 % in a small fraction weighs like 0.01 in a large one.
TRACE_WEIGHT = 0.046
# The prior has strength 1 for data that can be fitted to this RMSD, and scales with their RMSD.
# Below the floor, a closer fit no longer shows that the data are better.
USUAL_RMSD, RMSD_FLOOR, STRONGEST = 0.004, 0.002, 2.0
STRONGEST_BESIDE_BINARIES = 0.7
# A wish is granted if the objective grows by no more than this factor.
PRICE_IF_ESTIMATED, PRICE_OTHERWISE, PRICE_OF_AZEOTROPE, PRICE_OF_OUTLOOK = 3.0, 1.4, 1.5, 1.3
# In K, beyond the coldest and the hottest data.
OUTLOOK = 25.0
KEPT_POINTS = 4


@dataclass(frozen=True)
class Posing:
    """A problem's blocks: `plain` has the measurements alone. `strength` scales the `priors`."""

    plain: Problem
    known: Sequence[Known]
    priors: Sequence[PairPrior] = ()
    strength: float = 1.0
    kept_miscible: tuple[frozenset[str], ...] = ()
    kept_azeotropes: tuple[frozenset[str], ...] = ()
    is_probed: bool = False
    seeds: Array = field(default_factory=lambda: np.empty((0, 0)))

    def problem(self) -> Problem:
        plain, level = self.plain, _level(self.plain)
        systems = [*map(self._pulled, plain.systems)] if self.priors else plain.systems
        blocks: list[Block] = [*systems, *(b for b in plain.blocks if b not in plain.systems)]
        blocks += [each.block for each in self.known]
        for prior in self.priors:
            share = OUTRANKED if self.is_outranked(prior) else 1.0
            blocks.append(prior.block(plain.variables.model, share * self.strength * level))
            if prior.pair in self.kept_azeotropes:
                blocks.append(prior.azeotrope_block(self.strength * level))
        blocks += [_probe(system) for system in systems if self.is_probed]
        return Problem(blocks, plain.options, plain.tracker, plain.threads, plain.variables)

    def _pulled(self, system: TieLines) -> TieLines:
        pairs = itertools.combinations(range(len(system.names)), 2)
        kept = [pair for pair in pairs if _named(system, pair) in self.kept_miscible]
        return replace(system, trace_weight=TRACE_WEIGHT * self.strength, kept_miscible=kept)

    def declared(self) -> dict[frozenset[str], bool]:
        """By the user, or by a solubility that they know."""
        known = [each.block for each in self.known if isinstance(each.block, TieLines)]
        return {
            _named(block, pair): splits
            for block in (*self.plain.systems, *known)
            for pair, splits in block.declared.items()
        }

    def is_outranked(self, prior: PairPrior) -> bool:
        """By what the user knows, or by the pair's own vapour-liquid data."""
        declared = self.declared().get(prior.pair)
        contradicted = None not in (declared, prior.is_split) and declared != prior.is_split
        better = [
            *(each.block for each in self.known),
            *(b for b in self.plain.blocks if b.is_decisive),
        ]
        return contradicted or any(frozenset(block.names) == prior.pair for block in better)

    def effect(self, point: Array) -> PriorEffect | None:
        if not self.priors:
            return None
        plain, effort = (
            self.plain,
            Effort(self.plain.objective, 40, strictness=300.0, tolerance=1e-3),
        )
        nearest = plain.descend(point[None], plain.guard(DIAGRAM), effort)
        both, shifts = [plain.variables.decode(each) for each in (point, nearest.points[0])], []
        for prior in self.priors:
            mixtures = (mixture_at(restricted(p, prior.names), prior.temperatures[0]) for p in both)
            one, other = (ln_gammas(mixture, np.eye(2)) for mixture in mixtures)
            shifts.append(float(np.exp(min(abs(one - other).max(), 100))))
        unweighted = [replace(s, weights=np.ones(s.weights.shape)) for s in plain.systems]
        options = plain.options.model_copy(update={"objective": "composition"})
        with Problem(
            unweighted or plain.blocks, options, plain.tracker, 1, plain.variables
        ) as bare:
            rmsd = bare.rmsd(bare.cost_of(nearest.points[0]))
        return PriorEffect(statements=self._statements(), rmsd=rmsd, gamma_shifts=shifts)

    def _statements(self) -> list[str]:
        def pairs(priors: Sequence[PairPrior]) -> str:
            return listed([" + ".join(prior.names) for prior in priors]) if priors else ""

        estimated = [prior for prior in self.priors if prior.ln_gammas is not None]
        others = [prior for prior in self.priors if prior.ln_gammas is None]
        kept = [prior for prior in self.priors if prior.pair in self.kept_miscible]
        forms = {
            f"Pulled towards {ESTIMATE}: {{}}.": estimated,
            "With no estimate, and pulled only weakly towards a moderate mixture: {}.": others,
            "Pulled less, because better is known: {}.": [*filter(self.is_outranked, self.priors)],
            "Kept miscible, since the tie lines allow it: {}.": kept,
            "Held to the estimate’s azeotrope: {}.": [
                prior for prior in self.priors if prior.pair in self.kept_azeotropes
            ],
        }
        statements = [form.format(pairs(priors)) for form, priors in forms.items() if priors]
        statements.append("Small fractions count by their relative error.")
        if any(len(prior.temperatures) > 2 for prior in self.priors):
            statements.append("The dependence on temperature is restrained.")
        if self.is_probed:
            statements.append(f"False phases were also kept away {OUTLOOK:g} K beyond the data.")
        return statements


def _named(block: Block, pair: tuple[int, int]) -> frozenset[str]:
    return frozenset(block.names[k] for k in pair)


def _level(problem: Problem) -> float:
    """The root of the usual weight of a tie line, since only ratios of weights matter."""
    weights = [
        weight for system in problem.systems for weight in system.weights[system.weights > 0]
    ]
    return float(np.sqrt(np.mean(weights or 1)))


def _probe(system: TieLines) -> TieLines:
    """The longest tie lines at the extreme temperatures, moved further out."""
    data = system.measurements
    lengths, ends = np.ptp(data.compositions, axis=1).max(axis=1), system.temperatures[[0, -1]]
    longest = data.select([np.argmax(lengths * (data.temperatures == end)) for end in ends])
    temperatures = np.maximum(ends + np.array([-OUTLOOK, OUTLOOK]), ends / 2)
    moved = replace(longest, temperatures=temperatures)
    return TieLines(moved, np.zeros(moved.compositions.shape), {}, role="probe")


def pose(plain: Problem, substances: Sequence[Substance], known: Sequence[Known]) -> Posing:
    """A first search finds how noisy the data are, and which wishes they can bear."""
    is_several = len(plain.systems) > 1
    if plain.options.aim == "closest":
        is_searched = is_several and not plain.options.plan()
        seeds = piecewise(plain).points if is_searched else np.empty((0, len(plain.centre)))
        return Posing(plain, known, seeds=seeds)
    priors = [
        pair_prior(one, other, span)
        for one, other in itertools.combinations(substances, 2)
        if (span := plain.variables.spans.get(frozenset((one.name, other.name))))
    ]
    posing = Posing(plain, known, priors)
    with posing.problem() as problem:
        points = distinct((piecewise if is_several else explore)(problem), KEPT_POINTS).points
    if not len(points):
        return replace(posing, seeds=points)
    effort = Effort(plain.objective, iterations=15, strictness=20.0, tolerance=1e-2)
    noise = plain.rmsd(plain.descend(points, plain.guard(TIE_LINES), effort).penalised.min())
    noise /= _level(plain)
    strength = min(np.hypot(noise, RMSD_FLOOR) / np.hypot(USUAL_RMSD, RMSD_FLOOR), STRONGEST)
    if any(block.is_decisive for block in plain.blocks):  # then the misfit is mostly the model's
        strength = min(strength, STRONGEST_BESIDE_BINARIES)
    posing = replace(posing, strength=float(strength))
    best = _descended(posing, points)
    if plain.options.allow_unsound or not len(best):
        return replace(posing, seeds=points)

    for prior in posing.priors:
        sizes = [len(s.names) for s in plain.systems if prior.pair <= set(s.names)]
        if prior.is_split or prior.pair in posing.declared() or min(sizes, default=2) == 2:
            continue
        wish = replace(posing, kept_miscible=(*posing.kept_miscible, prior.pair))
        if not _splits(plain, best.points[0], prior):
            posing = wish
            continue
        price = PRICE_OTHERWISE if prior.is_split is None else PRICE_IF_ESTIMATED
        posing, best = _bargain(posing, best, wish, price)
    for prior in posing.priors:
        if prior.azeotrope and not posing.is_outranked(prior):
            wish = replace(posing, kept_azeotropes=(*posing.kept_azeotropes, prior.pair))
            posing, best = _bargain(posing, best, wish, PRICE_OF_AZEOTROPE, 2)
    if plain.systems:
        posing, best = _bargain(posing, best, replace(posing, is_probed=True), PRICE_OF_OUTLOOK, 1)
    return replace(posing, seeds=best.points)


def _descended(posing: Posing, points: Array) -> Batch:
    with posing.problem() as problem:
        return distinct(refine(problem, points, wary=False), KEPT_POINTS)


def _bargain(
    posing: Posing, best: Batch, wish: Posing, price: float, starts: int = KEPT_POINTS
) -> tuple[Posing, Batch]:
    trial = _descended(wish, best.points[:starts])
    is_granted = trial.penalised.min(initial=np.inf) <= price * best.penalised[0]
    return (wish, trial) if is_granted else (posing, best)


def _splits(problem: Problem, point: Array, prior: PairPrior) -> bool:
    binary = restricted(problem.variables.decode(point), prior.names)
    ends = set(problem.variables.spans[prior.pair])
    return any(pair_gaps(mixture_at(binary, t), ANY_DEPTH)[0, 1] for t in ends)
