"""A mixture as UNIFAC predicts it from its groups, without any of the data."""

from collections.abc import Sequence

import numpy as np

from tieline.intake.lookup.substances import Substance
from tieline.models import unifac
from tieline.models.mixture import UNIFAC, Mixture

ESTIMATE = "modified UNIFAC 2.0"


class Prediction:
    """`Prediction.of` is None where a substance has no groups, or two groups no parameters."""

    def __init__(self, substances: Sequence[Substance]) -> None:
        from thermo.unifac import DOUF2IP, DOUFSG

        counts = [substance.groups["modified"] for substance in substances]
        mains = sorted({DOUFSG[k].main_group_id for groups in counts for k in groups})
        self._r = np.array([sum(n * DOUFSG[k].R for k, n in groups.items()) for groups in counts])
        self._areas = np.zeros((len(counts), len(mains)))
        for row, groups in zip(self._areas, counts, strict=True):
            for k, count in groups.items():
                row[mains.index(DOUFSG[k].main_group_id)] += count * DOUFSG[k].Q
        self._energies = np.array(
            [[(0, 0, 0) if m == n else DOUF2IP[m][n] for n in mains] for m in mains], dtype=float
        )

    @classmethod
    def of(cls, substances: Sequence[Substance]) -> "Prediction | None":
        try:
            return cls(substances)
        except KeyError:
            return None

    def mixture_at(self, temperature: float) -> Mixture:
        psi = np.exp(-self._energies @ [1 / temperature, 1, temperature])
        return Mixture(UNIFAC, unifac.table_for(self._r, self._areas, psi, 0.75))
