"""Which of two liquids floats. The volume of a phase is its pure liquids' plus an excess.

The excess comes from the user's measurements where they reach. Elsewhere it is taken as zero, and
the uncertainty allows for it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import Literal

import numpy as np

from tieline.arrays import Array
from tieline.density.liquids import WATER, Ingredient, Measured, measured_mixtures
from tieline.density.result import DensityResult
from tieline.errors import InputError
from tieline.intake.densities.data import Density, MolarMass
from tieline.intake.lookup.compounds import UnknownCompoundError
from tieline.intake.lookup.liquid_density import EXPANSION, LiquidDensity
from tieline.measurements import Component
from tieline.option_fields import Options, option
from tieline.regression.result import FitResult, TieLine
from tieline.regression.trust.records import Record
from tieline.wording import listed

GIVEN_ERROR = 0.005
# The allowance for an excess volume is this times the pair's two volume fractions: at equal
# volumes 1.5 %, or 4.5 % with water. A dissolved salt can take up next to no room.
ORGANIC_PAIR, AQUEOUS_PAIR, SALT_PAIR = 0.06, 0.18, 1.2
# What is left of it where the pair was measured, but not in the company of the others.
MEASURED_PAIR_SHARE = 0.25
# Beyond a table's own error. Impurities explain no more than this.
CONTRADICTION = 0.02


class LayeringOptions(Options, allow_inf_nan=False):
    densities: dict[str, Density] = option({}, "Densities")
    """Of pure liquids at the tie lines' temperature, in kg/m³, by component."""
    molar_masses: dict[str, MolarMass] = option({}, "Molar masses")
    """In g/mol, by component."""
    settling_difference: float = option(20.0, "Settling difference", ge=0)
    """Phases closer than this, in kg/m³, part slowly under gravity. It is a rule of thumb."""


class PhaseDensity(Record):
    """In kg/m³. The uncertainty is an allowance for what is not known, not a standard deviation."""

    density: float
    uncertainty: float
    source: str


class Layers(Record):
    """One tie line. `difference` is phase I's density less phase II's.

    `top` is None where a density is missing or the difference is within its uncertainty.
    """

    T: float
    phases: tuple[PhaseDensity | None, PhaseDensity | None]
    difference: float | None = None
    uncertainty: float | None = None
    top: Literal["I", "II"] | None = None
    too_close: bool = False
    too_uncertain: bool = False


class PureDensity(Record):
    component: str
    T: float
    density: float
    uncertainty: float
    source: str


class Missing(Record):
    """`option` is the field of `LayeringOptions` in which to give it."""

    component: str
    option: Literal["densities", "molar_masses"]
    question: str


class Layering(Record):
    format: Literal[1] = 1
    components: list[str]
    tie_lines: list[Layers]
    pure: list[PureDensity]
    missing: list[Missing]
    warnings: list[str]


@dataclass(frozen=True)
class _Estimate:
    """Errors in kg/m³: one for each pure liquid, which both phases share, and the phase's own."""

    density: float
    shared: Array
    own: float
    source: str

    def record(self) -> PhaseDensity:
        uncertainty = float(np.linalg.norm(self.shared)) + self.own
        return PhaseDensity(density=self.density, uncertainty=uncertainty, source=self.source)


def which_floats(
    result: FitResult, options: LayeringOptions | None = None, fits: Sequence[DensityResult] = ()
) -> Layering:
    """For the measured phases of each tie line. The first look-up takes a second or two."""
    options = options or LayeringOptions()
    system = _System(result, options, fits)
    lines = [system.layers(line) for line in result.tie_lines]
    return Layering(
        components=result.components,
        tie_lines=lines,
        pure=[
            PureDensity(
                component=result.components[i],
                T=T,
                density=one.value,
                uncertainty=one.value * one.error,
                source=one.source,
            )
            for (i, T), one in sorted(system.pure.items())
            if one
        ],
        missing=list(system.missing.values()),
        warnings=system.contradictions(result.tie_lines) + _warnings(lines, options),
    )


class _System:
    """Collects the pure densities that were used, and those that were missed."""

    def __init__(
        self, result: FitResult, options: LayeringOptions, fits: Sequence[DensityResult]
    ) -> None:
        self.names, self.options = result.components, options
        for name in (options.densities | options.molar_masses).keys() - set(self.names):
            raise InputError(f"“{name}” is not one of {listed(self.names)}")
        nothing = [None] * len(self.names)
        self.substances = [
            Ingredient(Component(name, options.molar_masses.get(name, mass), cas=cas))
            for name, mass, cas in zip(
                self.names,
                result.molar_masses or nothing,
                result.cas_numbers or nothing,
                strict=True,
            )
        ]
        self.measured = measured_mixtures(fits, self.substances)
        theirs = {
            member: float(mass)
            for mixture in self.measured
            for member, mass in zip(mixture.members, mixture.points.masses, strict=True)
        }
        self.masses = np.array(
            [one.molar_mass or theirs.get(i, 0.0) for i, one in enumerate(self.substances)]
        )
        self.mean_temperature = float(np.mean([line.T for line in result.tie_lines]))
        self.pure: dict[tuple[int, float], LiquidDensity | None] = {}
        self.missing: dict[tuple[int, str], Missing] = {}

    def layers(self, line: TieLine) -> Layers:
        first, second = (self._phase(line.T, np.array(x) / sum(x)) for x in line.measured)
        phases = (first.record() if first else None, second.record() if second else None)
        if first is None or second is None:
            return Layers(T=line.T, phases=phases)
        difference = first.density - second.density
        uncertainty = float(np.linalg.norm(first.shared - second.shared)) + first.own + second.own
        is_uncertain = abs(difference) <= uncertainty
        return Layers(
            T=line.T,
            phases=phases,
            difference=difference,
            uncertainty=uncertainty,
            top=None if is_uncertain else "I" if difference < 0 else "II",
            too_close=abs(difference) < self.options.settling_difference,
            too_uncertain=is_uncertain,
        )

    def contradictions(self, lines: Sequence[TieLine]) -> list[str]:
        """Swapped names in a file of densities could turn the layers over without a sign."""
        temperatures, warnings = sorted({line.T for line in lines}), []
        for mixture, (i, substance) in product(self.measured, enumerate(self.substances)):
            found = next(((T, one) for T in temperatures if (one := mixture.pure(i, T))), None)
            if found is None:
                continue
            try:
                table = substance.looked_up(found[0])
            except UnknownCompoundError:
                continue
            if abs(found[1].value / table.value - 1) > table.error + CONTRADICTION:
                warnings.append(
                    f"Your densities of {mixture.label} give {self.names[i]} {found[1].value:.0f} "
                    f"kg/m³, and the tables {table.value:.0f}. Check that file's names and their "
                    "order before you trust this."
                )
        return warnings

    def _phase(self, T: float, x: Array) -> _Estimate | None:
        present = np.flatnonzero(x).tolist()
        if found := self._measured(present, T, x):
            mixture, own = found
            density = 1000 * float(own @ mixture.points.masses) / mixture.volume(T, own)
            source = f"your densities of {mixture.label}"
            return _Estimate(density, np.zeros(len(x)), density * mixture.error, source)
        pure = {i: one for i in present if (one := self._pure(i, T))}
        for i in present:
            if not self.masses[i]:
                question = f"What is the molar mass of “{self.names[i]}”? It is not known: "
                self._ask(i, "molar_masses", f"{question}{self.substances[i].identity}.")
        if len(pure) < len(present) or not self.masses[present].all():
            return None
        volumes, errors = np.zeros((2, len(x)))
        for i, one in pure.items():
            volumes[i], errors[i] = 1000 * x[i] * self.masses[i] / one.value, one.error
        shares, volume = volumes / volumes.sum(), float(volumes.sum())
        allowance, labels = 0.0, []
        for i, j in combinations(present, 2):
            doubt = self._pair_allowance(i, j) * shares[i] * shares[j]
            if excess := self._excess([i, j], T, x):
                volume, doubt = volume + excess[1], doubt * MEASURED_PAIR_SHARE
                labels.append(excess[0].label)
            allowance += float(doubt)
        density = 1000 * float(x @ self.masses) / volume
        source = "the pure liquids' volumes, added"
        if labels:
            source += f", with the excess volume from your densities of {listed(labels)}"
        return _Estimate(density, density * shares * errors, density * allowance, source)

    def _measured(self, members: list[int], T: float, x: Array) -> tuple[Measured, Array] | None:
        """A mixture whose data reach these components in this ratio, and its own fractions."""
        for mixture in self.measured:
            if set(members) <= set(mixture.members):
                own = np.array([x[k] if k in members else 0.0 for k in mixture.members])
                if mixture.covers(T, own / own.sum()):
                    return mixture, own / own.sum()
        return None

    def _excess(self, pair: list[int], T: float, x: Array) -> tuple[Measured, float] | None:
        """A pair's share of the excess volume, by Kohler's rule."""
        found = self._measured(pair, T, x)
        if found is None or not all(found[0].pure(i, T) for i in pair):
            return None
        mixture, own = found
        ideal = own @ [mixture.volume(T, corner) for corner in np.eye(len(own))]
        return mixture, float(x[pair].sum() ** 2 * (mixture.volume(T, own) - ideal))

    def _pair_allowance(self, i: int, j: int) -> float:
        pair = self.substances[i], self.substances[j]
        if any(one.is_salt for one in pair):
            return SALT_PAIR
        # A name that says nothing may stand for water.
        may_be_water = any(one.cas == WATER or isinstance(one.identity, str) for one in pair)
        return AQUEOUS_PAIR if may_be_water else ORGANIC_PAIR

    def _pure(self, i: int, T: float) -> LiquidDensity | None:
        if (i, T) not in self.pure:
            self.pure[i, T] = self._find_pure(i, T)
        return self.pure[i, T]

    def _find_pure(self, i: int, T: float) -> LiquidDensity | None:
        if given := self.options.densities.get(self.names[i]):
            error = GIVEN_ERROR + EXPANSION * abs(T - self.mean_temperature)
            return LiquidDensity(given, error, "given")
        if measured := next(filter(None, (one.pure(i, T) for one in self.measured)), None):
            return measured
        try:
            return self.substances[i].looked_up(T)
        except UnknownCompoundError as error:
            question = f"What is the density of “{self.names[i]}”? It is not known: {error}."
            self._ask(i, "densities", question)
            return None

    def _ask(self, i: int, option: Literal["densities", "molar_masses"], question: str) -> None:
        missing = Missing(component=self.names[i], option=option, question=question)
        self.missing.setdefault((i, option), missing)


def _warnings(lines: list[Layers], options: LayeringOptions) -> list[str]:
    warnings = []
    if close := [str(k) for k, line in enumerate(lines, 1) if line.too_close]:
        warnings.append(
            f"Too close to settle: in {_tie_lines(close)} the estimated densities differ by less "
            f"than {options.settling_difference:g} kg/m³, so the liquids may part slowly."
        )
    if unsure := [str(k) for k, line in enumerate(lines, 1) if line.too_uncertain]:
        warnings.append(
            f"Too uncertain to call: in {_tie_lines(unsure)} the difference is within its "
            "uncertainty. Measured densities of the mixtures would narrow it."
        )
    if {"I", "II"} <= {line.top for line in lines}:
        warnings.append(
            "Phase I is on top in some tie lines and phase II in others. Unless the table swaps "
            "its phases, the layers invert in between, and do not settle there."
        )
    return warnings


def _tie_lines(numbers: list[str]) -> str:
    return f"tie line{'s' * (len(numbers) > 1)} {listed(numbers)}"
