"""From data and options to the problem that is searched. The aim `simulation` adds a prior."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.pairs import ANY_DEPTH, pair_gaps
from tieline.intake.lookup.substances import Substance
from tieline.models.mixture import ln_gammas, mixture_at
from tieline.regression.blocks import Block, TieLines
from tieline.regression.kernels.descent import Effort
from tieline.regression.kernels.limits import DIAGRAM, TIE_LINES
from tieline.regression.knowledge import Known
from tieline.regression.prediction import ESTIMATE
from tieline.regression.prior import OUTRANKED, PairPrior, pair_priors
from tieline.regression.problem import Batch, Problem, distinct
from tieline.regression.search import explore, refine
from tieline.regression.trust.records import PriorEffect
from tieline.wording import listed

# At strength 1, an error of 25 % in a small fraction weighs like 0.01 in a large one.
TRACE_WEIGHT = 0.046
# The prior has strength 1 for data that can be fitted to this RMSD, and scales with their RMSD.
# Below the floor, a closer fit no longer shows that the data are better.
USUAL_RMSD, RMSD_FLOOR, STRONGEST = 0.004, 0.002, 2.0
# A wish is granted if the objective grows by no more than this factor.
PRICE_IF_ESTIMATED, PRICE_OTHERWISE, PRICE_OF_AZEOTROPE, PRICE_OF_OUTLOOK = 3.0, 1.4, 1.5, 1.3
# In K, beyond the coldest and the hottest data.
OUTLOOK = 25.0
KEPT_POINTS = 4


@dataclass(frozen=True)
class Posing:
    """The blocks of a problem: `plain` has the tie lines alone. `strength` scales the `priors`."""

    plain: Problem
    known: Sequence[Known]
    priors: Sequence[PairPrior] = ()
    strength: float = 1.0
    kept_miscible: tuple[tuple[int, int], ...] = ()
    kept_azeotropes: tuple[tuple[int, int], ...] = ()
    is_probed: bool = False
    seeds: Array = field(default_factory=lambda: np.empty((0, 0)))

    def problem(self) -> Problem:
        plain, (system,) = self.plain, self.plain.systems
        if self.priors:
            traces = TRACE_WEIGHT * self.strength
            system = replace(system, trace_weight=traces, kept_miscible=self.kept_miscible)
        blocks: list[Block] = [system, *(each.block for each in self.known)]
        level = np.sqrt(system.weights[system.weights > 0].mean())  # only ratios of weights matter
        for prior in self.priors:
            share = OUTRANKED if self.is_outranked(prior) else 1.0
            blocks.append(prior.block(plain.variables.model, share * self.strength * level))
            if prior.pair in self.kept_azeotropes:
                blocks.append(prior.azeotrope_block(self.strength * level))
        blocks += [_probe(system)] if self.is_probed else []
        return Problem(blocks, plain.options, plain.tracker, plain.threads, plain.variables)

    def is_outranked(self, prior: PairPrior) -> bool:
        declared = self.plain.systems[0].declared.get(prior.pair)
        contradicted = None not in (declared, prior.is_split) and declared != prior.is_split
        return contradicted or any(each.pair == prior.pair for each in self.known)

    def effect(self, point: Array) -> PriorEffect | None:
        if not self.priors:
            return None
        plain, effort = (
            self.plain,
            Effort(self.plain.objective, 40, strictness=300.0, tolerance=1e-3),
        )
        nearest = plain.descend(point[None], plain.guard(DIAGRAM), effort)
        pure, temperature = np.eye(len(plain.names)), self.priors[0].temperatures[0]
        one, other = (
            ln_gammas(mixture_at(plain.variables.decode(each), temperature), pure)
            for each in (point, nearest.points[0])
        )
        moved = np.maximum(abs(one - other), abs(one - other).T)
        shifts = [float(np.exp(min(moved[prior.pair], 100))) for prior in self.priors]
        (system,) = plain.systems
        unweighted = [replace(system, weights=np.ones(system.weights.shape))]
        options = plain.options.model_copy(update={"objective": "composition"})
        with Problem(unweighted, options, plain.tracker, 1, plain.variables) as compositions:
            rmsd = compositions.rmsd(compositions.cost_of(nearest.points[0]))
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
            "Pulled less, because you know better: {}.": [*filter(self.is_outranked, self.priors)],
            "Kept miscible, since the tie lines allow it: {}.": kept,
            "Held to the estimate’s azeotrope: {}.": [
                prior for prior in self.priors if prior.pair in self.kept_azeotropes
            ],
        }
        statements = [form.format(pairs(priors)) for form, priors in forms.items() if priors]
        statements.append("Small fractions count by their relative error.")
        if len(self.priors[0].temperatures) > 2:
            statements.append("The dependence on temperature is restrained.")
        if self.is_probed:
            statements.append(f"False phases were also kept away {OUTLOOK:g} K beyond the data.")
        return statements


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
    if plain.options.aim == "closest":
        return Posing(plain, known, seeds=np.empty((0, len(plain.centre))))
    posing = Posing(plain, known, pair_priors(substances, plain.temperatures))
    with posing.problem() as problem:
        points = distinct(explore(problem), KEPT_POINTS).points
    if not len(points):
        return replace(posing, seeds=points)
    effort = Effort(plain.objective, iterations=15, strictness=20.0, tolerance=1e-2)
    noise = plain.rmsd(plain.descend(points, plain.guard(TIE_LINES), effort).penalised.min())
    noise /= np.sqrt(plain.systems[0].weights.mean())
    strength = min(np.hypot(noise, RMSD_FLOOR) / np.hypot(USUAL_RMSD, RMSD_FLOOR), STRONGEST)
    posing = replace(posing, strength=float(strength))
    best = _descended(posing, points)
    if plain.options.allow_unsound or not len(best):
        return replace(posing, seeds=points)

    spoken_for = {*plain.systems[0].declared, *(k.pair for k in known if k.block.most_limits)}
    for prior in posing.priors:
        if prior.is_split or prior.pair in spoken_for or len(plain.names) == 2:
            continue
        wish = replace(posing, kept_miscible=(*posing.kept_miscible, prior.pair))
        if not _splits(plain, best.points[0], prior.pair):
            posing = wish
            continue
        price = PRICE_OTHERWISE if prior.is_split is None else PRICE_IF_ESTIMATED
        posing, best = _bargain(posing, best, wish, price)
    for prior in posing.priors:
        if prior.azeotrope and not posing.is_outranked(prior):
            wish = replace(posing, kept_azeotropes=(*posing.kept_azeotropes, prior.pair))
            posing, best = _bargain(posing, best, wish, PRICE_OF_AZEOTROPE, 2)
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


def _splits(problem: Problem, point: Array, pair: tuple[int, int]) -> bool:
    parameters = problem.variables.decode(point)
    ends = set(problem.temperatures[[0, -1]])
    return any(pair_gaps(mixture_at(parameters, t), ANY_DEPTH)[pair] for t in ends)
