"""What speaks against a binary. docs/method/binaries.md says how the limits were chosen."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from tieline.arrays import Array
from tieline.intake.lookup.substances import Substance
from tieline.measurements import Measurements
from tieline.models.parameters import ParameterSet
from tieline.regression.knowledge import knowledge, outcomes
from tieline.regression.options import FitOptions
from tieline.regression.prediction import ESTIMATE
from tieline.regression.preparation import declared_pairs, known_values, weights_of
from tieline.regression.trust.binaries import (
    LARGEST_LN_GAMMA,
    BinaryModel,
    ComparedPair,
    compared_pairs,
    middle_temperature,
)
from tieline.regression.trust.boiling import LIQUIDS, ln_vapour_pressures
from tieline.regression.trust.pairs import seen_apart
from tieline.regression.trust.records import (
    LARGEST_FACTOR,
    Azeotrope,
    BinaryReport,
    PairBehaviour,
    rounded,
)
from tieline.regression.trust.traces import misses
from tieline.wording import in_words, listed

# Factors from the estimate: in γ∞, and in the bubble pressure.
GAMMA_ALARM, PRESSURE_ALARM = 3.3, 1.35
# A γ∞ is not determined if it is uncertain by more, with an estimate to check it and without.
LOOSE, LOOSE_ALONE = 30.0, 2.0
# With these factors, with an estimate and without, the limits cover nine in ten measured γ∞.
MODEL_ERROR, MODEL_ERROR_ALONE = 2.5, 5.0
# With no estimate, a γ∞ outside these is suspect.
USUAL_GAMMAS = (0.1, 1e6)
# A liquid shows a solubility if it has at most this much of the solute, and of anything else.
DILUTE, IMPURE = 0.15, 0.05
# The model keeps a measured solubility if it is within this factor.
KEPT = 2.0
# An azeotrope this near a pure liquid, or a gap this narrow, is within the estimate's own error.
MARGINAL_AZEOTROPE, MARGINAL_GAP = 0.08, 0.7
# In K. The estimate misses real azeotropes that are no deeper.
SHALLOW_MINIMUM = 2.0
# In K. Between such boiling points, the slightest error in γ makes a shallow azeotrope.
CLOSE_BOILING = 5.0
# Above this γ∞, a solute hardly dissolves, and the estimate is rougher: it has a wider alarm.
INSOLUBLE, INSOLUBLE_ALARM = 30.0, 6.0
# The words by which a doubt is known later, when measurements may outrank it.
UNDETERMINED, UNUSUAL = "do not determine", "which few real mixtures reach"
SPLITS, MIXES = "The model splits this pair, but", "The model mixes this pair, but"


class _Solubility(NamedTuple):
    """The model `misses` the measured one by this factor."""

    x: float
    misses: float


@dataclass
class _Evidence:
    """What outranks the estimate for one pair. Sides 0 and 1 are its components as the solute."""

    behaviour: PairBehaviour
    declared: bool | None
    is_seen_apart: bool
    solubilities: list[_Solubility | None]
    given: list[tuple[str, int]] = field(default_factory=list)
    unmet: list[str] = field(default_factory=list)


def binary_reports(
    measurements: Measurements,
    parameter_set: ParameterSet,
    calculated: Array,
    options: FitOptions,
    substances: Sequence[Substance],
    behaviours: Sequence[PairBehaviour],
    factors: Array | None,
    heartbeat: Callable[[], None],
) -> list[BinaryReport]:
    """`factors` are the `gamma_factors` of a fit."""
    names, temperature = measurements.names, middle_temperature(measurements.temperatures)
    used = weights_of(measurements, options).any(axis=(1, 2))
    liquids = [
        each[used].reshape(-1, len(names))
        for each in (measurements.compositions, misses(measurements, calculated))
    ]
    declared, known = declared_pairs(names, options), knowledge(substances, options)
    met = list(zip(known_values(names, options), outcomes(known, parameter_set), strict=True))
    compared, reports = compared_pairs(parameter_set, substances, temperature, (), heartbeat), []
    for pair, behaviour in zip(compared, behaviours, strict=True):
        i, j = pair.pair
        solubilities = [_solubility(*liquids, solute=a, solvent=b) for a, b in ((i, j), (j, i))]
        evidence = _Evidence(
            behaviour,
            declared.get((i, j)),
            seen_apart(measurements.compositions[used], [i, j]),
            solubilities,
        )
        for (kind, solute, solvent, *_), (is_kept, words) in met:
            if {solute, solvent} == {i, j}:
                evidence.given.append((kind, int(solute == j)))
                evidence.unmet += [] if is_kept else [words]
        own = None if factors is None else (float(factors[j, i]), float(factors[i, j]))
        reports.append(_Review(pair, evidence, own).report(options.aim == "simulation"))
    return reports


def outranked(
    report: BinaryReport,
    measured: str,
    signs: Sequence[str] = (ESTIMATE, UNDETERMINED),
    concerns: Callable[[str], bool] = lambda _: True,
) -> BinaryReport:
    """Doubts with one of these `signs` rest on no measurement, and so become remarks."""
    settled = [d for d in report.doubts if concerns(d) and any(sign in d for sign in signs)]
    remarks = [f"{doubt.removesuffix('.')}; {measured} outrank that." for doubt in settled]
    doubts = [doubt for doubt in report.doubts if doubt not in settled]
    return report.model_copy(update={"doubts": doubts, "remarks": remarks + report.remarks})


def _solubility(
    measured: Array, factors: Array, *, solute: int, solvent: int
) -> _Solubility | None:
    """From the measured liquids that are all but a dilute binary."""
    x = measured[:, solute]
    others = 1 - x - measured[:, solvent]
    # The liquid is saturated with the solute only if the other one is mostly these two as well.
    facing = measured.reshape(-1, 2, measured.shape[1])[:, ::-1].reshape(measured.shape)
    is_saturated = facing[:, solute] + facing[:, solvent] >= 1 - 2 * DILUTE
    is_near = (x <= DILUTE) & (others <= IMPURE) & is_saturated & (facing[:, solute] > x)
    if (seen := is_near & (x > 0)).any():
        return _Solubility(float(np.median(x[seen])), float(np.median(factors[seen, solute])))
    return None


class _Review:
    def __init__(
        self, pair: ComparedPair, evidence: _Evidence, factors: tuple[float, float] | None
    ) -> None:
        self.pair, self.evidence, self.factors = pair, evidence, factors
        self.fit, self.estimate = pair.fit, pair.estimate
        self.names = evidence.behaviour.components
        self.figures, self.expected = pair.fit.figures(), pair.estimate and pair.estimate.figures()
        # The user has declared the opposite of what the estimate says.
        self.is_overruled = bool(pair.estimate and evidence.declared is (not pair.estimate.gaps))
        self.acids = [s.name for s in pair.substances if s.is_carboxylic_acid]
        self.doubts, self.remarks = list(evidence.unmet), list[str]()

    def report(self, is_prior: bool) -> BinaryReport:
        for side in range(2):
            self._check_gamma(side)
        self._check_split()
        self._check_boiling()
        if self.estimate:
            self._check_vapour(self.estimate)
        if self.estimate is None:
            causes = [f" for {s.name}: {s.no_groups}" for s in self.pair.substances if s.no_groups]
            cause = "; nor".join(causes) or ": UNIFAC has no parameters for these groups here"
            self.remarks.append(f"There is no estimate{cause.rstrip('.')}.")
        elif is_prior:
            self.remarks.append(
                "The fit was pulled towards the estimate, so meeting it is no independent check."
            )
        return BinaryReport(
            **dict(self.figures),
            components=self.names,
            T=self.pair.temperature,
            gamma_factors=self.factors and (self._uncertainty(0), self._uncertainty(1)),
            estimate=self.expected,
            doubts=self.doubts,
            remarks=self.remarks,
            is_vapour_ideal=not any(s.is_carboxylic_acid for s in self.pair.substances),
        )

    def _uncertainty(self, side: int) -> float:
        """The fit's own factor takes the model to be right, so allow for how far it seldom is."""
        assert self.factors is not None
        allowance = MODEL_ERROR if self.estimate else MODEL_ERROR_ALONE
        allowance = 1 if self._authority(side) else allowance
        return min(
            float(np.exp(np.hypot(*np.log([self.factors[side], allowance])))), LARGEST_FACTOR
        )

    def _authority(self, side: int) -> str:
        """What settles this γ∞ better than the estimate does, if anything."""
        if any(kind == "azeotrope" or own == side for kind, own in self.evidence.given):
            return "what you gave"
        seen = self.evidence.solubilities[side]
        if seen and seen.misses <= KEPT:
            # In a dilute liquid γ is about 1/x, unless the model turns sharply on the way to 0.
            is_steady = abs(self.fit.ln_limits[side] + np.log(seen.x)) < np.log(GAMMA_ALARM)
            return "the measured solubility" * bool(is_steady)
        return ""

    def _check_gamma(self, side: int) -> None:
        """The first thing that speaks against it is enough to say."""
        solution = f"{self.names[side]} in {self.names[1 - side]}"
        gamma, seen = self.figures.gamma_infinity[side], self.evidence.solubilities[side]
        said, authority = f"γ∞ of {solution} is {rounded(gamma)}", self._authority(side)
        other = self.expected.gamma_infinity[side] if self.expected else gamma
        alarm = INSOLUBLE_ALARM if min(gamma, other) > INSOLUBLE else GAMMA_ALARM
        if abs(np.log(gamma) - np.log(other)) > np.log(alarm):
            words = f"{said}, but {ESTIMATE} gives {rounded(other)}"
            if not (authority or self.is_overruled):
                self.doubts.append(f"{words}.")
                return
            self.remarks.append(f"{words}; {authority or 'your declaration'} outranks that.")
        factor = self.factors[side] if self.factors else 1.0
        is_checked = bool(authority or (self.expected and not self.is_overruled))
        is_loose = factor > (LOOSE if is_checked else LOOSE_ALONE)
        is_unusual = not (is_checked or USUAL_GAMMAS[0] <= gamma <= USUAL_GAMMAS[1])
        # Of a salt in an oil, no use asks more than that it hardly dissolves.
        is_idle = gamma > INSOLUBLE * factor and not self.pair.substances[side].vapour
        if seen and seen.misses > GAMMA_ALARM:
            self.doubts.append(
                f"The model misses the measured solubility of {solution} by a factor of "
                f"{rounded(seen.misses)}."
            )
        elif is_idle and not is_checked and (is_loose or is_unusual):
            self.remarks.append(f"γ∞ of {solution} says only that it hardly dissolves.")
        elif is_unusual:
            self.doubts.append(f"{said}, {UNUSUAL}.")
        elif is_loose:
            spread = f"is uncertain by a factor of {rounded(self._uncertainty(side), 2)}"
            spread = spread if factor < LARGEST_FACTOR else "could be almost anything"
            self.doubts.append(f"The tie lines {UNDETERMINED} γ∞ of {solution}: it {spread}.")

    def _check_split(self) -> None:
        behaviour, declared = self.evidence.behaviour, self.evidence.declared
        expected = self.expected and self.expected.solubilities
        is_given = any(kind == "solubility" for kind, _ in self.evidence.given)
        if len(self.fit.gaps) > 1:
            self.doubts.append(f"The model gives it {in_words(len(self.fit.gaps))} separate gaps.")
        if declared is False and behaviour.splits_at:
            self.doubts.append("The model splits this pair, which you declared miscible.")
        elif declared and not self.fit.gaps:
            self.doubts.append("The model mixes this pair, which you declared partly miscible.")
        elif behaviour.extrapolated and not expected and not is_given:
            mixes = f", and in {ESTIMATE} it mixes" * bool(self.expected)
            self.doubts.append(f"{SPLITS} no tie line lies near it{mixes}.")
        elif (
            declared is None and not self.fit.gaps and expected and 1 - sum(expected) > MARGINAL_GAP
        ):
            self.doubts.append(f"{MIXES} in {ESTIMATE} it splits.")

    def _check_boiling(self) -> None:
        substances, points = self.pair.substances, self.pair.boiling_points
        if lacking := [s.name for s, t in zip(substances, points, strict=True) if not t]:
            self.remarks.append(
                f"There is no boiling diagram: no vapour pressure is known for {listed(lacking)}."
            )
        elif self.acids:
            self.remarks.append(
                f"The boiling diagram takes the vapour as ideal, which does not hold for "
                f"{listed(self.acids)}: carboxylic acids form dimers."
            )
        if self.fit.failure:
            self.doubts.append(f"The boiling diagram could not be calculated: {self.fit.failure}.")
        if self.estimate and self.estimate.failure:
            self.remarks.append(
                f"The estimate’s boiling diagram could not be calculated: {self.estimate.failure}."
            )

    def _check_vapour(self, estimate: BinaryModel) -> None:
        """One difference is enough to say."""
        words = next(self._vapour_differences(estimate), "")
        kinds = [kind for kind, _ in self.evidence.given]
        # Between two measured liquids, the activities follow from the tie lines.
        is_measured = self.fit.gaps and self.evidence.is_seen_apart
        is_given = "azeotrope" in kinds or all(map(self._authority, range(2)))
        if words and (is_given or self.is_overruled or is_measured):
            self.remarks.append(f"{words}; what was measured or given outranks that.")
        elif words:
            self.doubts.append(f"{words}.")

    def _vapour_differences(self, estimate: BinaryModel) -> Iterator[str]:
        if self.fit.boiling and estimate.boiling and not self.acids:
            own, other = self.fit.boiling.azeotropes, estimate.boiling.azeotropes
            lightest = self.fit.boiling.T[[0, -1]].min()
            for added in _unmatched(own, other):
                if not 0 <= lightest - added.T < SHALLOW_MINIMUM:
                    yield f"The model has {_described(added)}, which {ESTIMATE} lacks"
            is_close = np.ptp(self.fit.boiling.T[[0, -1]]) < CLOSE_BOILING
            for lost in _unmatched(other, own):
                if is_close and abs(lightest - lost.T) < SHALLOW_MINIMUM:
                    continue
                yield f"The model lacks {_described(lost)}, which {ESTIMATE} has"
        pure = ln_vapour_pressures(self.pair.substances, self.pair.temperature)
        if (is_known := np.isfinite(pure)).any():
            pure[~is_known] = -np.inf
            ratios = _ln_pressures(self.fit, pure) - _ln_pressures(estimate, pure)
            worst = ratios[np.abs(ratios).argmax()]
            if abs(worst) > np.log(PRESSURE_ALARM):
                alone = f"partial pressure of {self.names[int(is_known.argmax())]}"
                percent = rounded(100 * abs(np.expm1(min(worst, LARGEST_LN_GAMMA))), 2)
                yield (
                    f"The {'bubble pressure' if is_known.all() else alone} at "
                    f"{self.pair.temperature:g} K is up to {percent} % "
                    f"{'above' if worst > 0 else 'below'} that of {ESTIMATE}"
                )


def _ln_pressures(model: BinaryModel, pure: Array) -> Array:
    """At the bubble point, away from the dilute ends, which γ∞ covers."""
    x = LIQUIDS[:, 0]
    with np.errstate(divide="ignore"):
        found = np.logaddexp(*(np.log(LIQUIDS) + model.ln_gammas + pure).T)
    for gap in model.gaps:
        found[(x > gap[0, 0]) & (x < gap[1, 0])] = np.interp(gap[:, 0], x, found).min()
    return np.interp(np.linspace(0.2, 0.8, 7), x, found)


def _unmatched(azeotropes: list[Azeotrope], others: list[Azeotrope]) -> list[Azeotrope]:
    """A heterogeneous one is a minimum too."""
    kinds = {other.kind == "maximum-boiling" for other in others}
    return [
        azeotrope
        for azeotrope in azeotropes
        if (azeotrope.kind == "maximum-boiling") not in kinds
        and min(azeotrope.x, 1 - azeotrope.x) > MARGINAL_AZEOTROPE
    ]


def _described(azeotrope: Azeotrope) -> str:
    return f"a {azeotrope.kind} azeotrope at {azeotrope.T:.1f} K"
