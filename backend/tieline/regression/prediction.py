"""A mixture as UNIFAC predicts it from its groups, without any of the data."""

import itertools
from collections.abc import Sequence

import numpy as np

from tieline.intake.lookup.subgroups import EnergyTable, Groups, UnifacVariant, energies, subgroups
from tieline.intake.lookup.substances import Substance
from tieline.models import unifac
from tieline.models.mixture import UNIFAC, Mixture, ln_gammas
from tieline.wording import listed

ESTIMATE = "modified UNIFAC"
# Within this factor in γ∞.
TABLES_AGREE = 2.0
# Of r, in the first term of the combinatorial part.
POWERS = {"modified": 0.75, "lle": 1.0}


class NoPredictionError(Exception):
    """The message says what is missing."""


class Prediction:
    """`Prediction.of` is None where a substance has no groups, or two groups no parameters."""

    def __init__(
        self, molecules: Sequence[Groups], variant: UnifacVariant, energy: EnergyTable | None = None
    ) -> None:
        table, known = subgroups(variant), energies(energy or variant)
        names = {table[k].main: table[k].main_name for groups in molecules for k in groups}
        mains = sorted(names)
        if lacking := [
            f"{names[m]} with {names[n]}"
            for m, n in itertools.combinations(mains, 2)
            if (m, n) not in known or (n, m) not in known
        ]:
            raise NoPredictionError(f"its table has no parameters for {listed(lacking)}")
        self._power = POWERS[variant]
        self._r = np.array([sum(n * table[k].volume for k, n in one.items()) for one in molecules])
        self._areas = np.zeros((len(molecules), len(mains)))
        for row, groups in zip(self._areas, molecules, strict=True):
            for k, count in groups.items():
                row[mains.index(table[k].main)] += count * table[k].area
        self._energies = np.array(
            [[(0, 0, 0) if m == n else known[m, n] for n in mains] for m in mains], dtype=float
        )

    @classmethod
    def of(
        cls,
        substances: Sequence[Substance],
        variant: UnifacVariant = "modified",
        energy: EnergyTable | None = None,
    ) -> "Prediction | None":
        if not all(variant in substance.groups for substance in substances):
            return None
        try:
            return cls([substance.groups[variant] for substance in substances], variant, energy)
        except NoPredictionError:
            return None

    def mixture_at(self, temperature: float) -> Mixture:
        psi = np.exp(-self._energies @ [1 / temperature, 1, temperature])
        return Mixture(UNIFAC, unifac.table_for(self._r, self._areas, psi, self._power))


def estimates_of(pair: Sequence[Substance], temperature: float) -> list[Prediction]:
    """By each table of modified UNIFAC that is to be believed for this pair.

    The Dortmund table comes first: it is closer on boiling, and version 2.0 lacks even the
    azeotrope of ethanol + water. Where the two differ widely in γ∞, 2.0 is more often right.
    """
    found = [each for each in (Prediction.of(pair, energy="dortmund"), Prediction.of(pair)) if each]
    limits = [ln_gammas(each.mixture_at(temperature), np.eye(2)) for each in found]
    return found if found and np.ptp(limits, axis=0).max() < np.log(TABLES_AGREE) else found[-1:]
