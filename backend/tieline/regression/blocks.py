"""The parts of a fit. Each adds its residuals and limits to `kernels/evaluation.py`."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import NDArray

from tieline.arrays import Array
from tieline.equilibrium.lattice import coarse_lattice
from tieline.measurements import Measurements
from tieline.models.parameters import ParameterSet
from tieline.regression.kernels.binary_block import COEFFICIENTS
from tieline.regression.kernels.evaluation import BINARY_BLOCK, TIE_LINE_BLOCK
from tieline.regression.kernels.pair_limits import MISCIBLE, PARTLY_MISCIBLE


class Block(ABC):
    """It sees the model for the substances `names`, in that order, at each of `temperatures`.

    Its residuals are scaled to weigh like `count` deviations in mole fraction. The kernel keeps
    `memory` numbers for it from one point to the next.
    """

    kind: ClassVar[int]
    names: list[str]
    temperatures: Array
    count = memory = most_limits = 0
    # How many independent measurements it stands for, if it is not of tie lines.
    conditions = 0
    # How far off its residuals are expected to be. That of tie lines is estimated from the fit.
    scatter = 0.0
    # Whether its data settle a binary better than any estimate does.
    is_decisive = False

    @abstractmethod
    def arrays(self, refinement: int) -> list[NDArray[Any]]:
        """What its kernel finds in the slots of its kind. A finer guard has a higher number."""

    def faults(self, parameter_set: ParameterSet) -> list[str]:
        """What is unsound in these parameters for its substances. Tie lines have the judge."""
        return []


@dataclass(eq=False)
class TieLines(Block):
    """`weights` multiply the squares, and `trace_weight` the relative deviations.

    `declared[i, j]` says whether the user knows a pair to split. The search also keeps the pairs
    `kept_miscible` from splitting, but the judge does not ask for that. Only measured tie lines
    are judged; those of a `probe` are not even fitted, and only lead the guard to the region.
    """

    measurements: Measurements
    weights: Array
    declared: Mapping[tuple[int, int], bool]
    trace_weight: float = 0.0
    kept_miscible: Sequence[tuple[int, int]] = ()
    role: Literal["measured", "known", "probe"] = "measured"
    # Fractions are printed to about this, so smaller ones have no relative error to speak of.
    last_digit: float = 1e-4
    kind = TIE_LINE_BLOCK

    def __post_init__(self) -> None:
        self.names, lines = self.measurements.names, len(self.measurements)
        self.temperatures, size = np.unique(self.measurements.temperatures), len(self.names)
        self.count, self.memory = 2 * lines * size * (self.role == "measured"), lines * size
        self.most_limits = 4 * lines + len(self.temperatures) * (24 + 2 * size**2)

    def arrays(self, refinement: int) -> list[NDArray[Any]]:
        measurements, size = self.measurements, len(self.names)
        order = np.argsort(measurements.temperatures, kind="stable")
        starts = np.searchsorted(measurements.temperatures[order], [*self.temperatures, np.inf])
        rules = np.zeros((size, size), dtype=np.int64)
        for pair, splits in {**dict.fromkeys(self.kept_miscible, False), **self.declared}.items():
            rules[pair] = PARTLY_MISCIBLE if splits else MISCIBLE
        fractions, ideal, neighbours, spacing = coarse_lattice(size, refinement**2)
        lines = measurements.compositions[order], self.weights[order], starts[None], rules
        settings = np.array([[self.trace_weight, self.last_digit, float(self.role == "probe")]])
        return [*lines, fractions, np.append(ideal, spacing)[None], neighbours, settings]


class Binary(Block):
    """Wishes for one pair's ln γ at some `fractions` of its first, and for its coefficients.

    Fill `wanted`, `roots` and `carried`, which `kernels/binary_block.py` explains. `GAMMAS`,
    `INTERACTIONS` and `ALPHA` are their columns. A residual beyond `knee` counts less.
    """

    kind = BINARY_BLOCK
    GAMMAS, INTERACTIONS, ALPHA = slice(-3), slice(-3, -1), -1

    def __init__(
        self, names: Sequence[str], temperatures: Sequence[float], fractions: Array, knee: float
    ) -> None:
        self.names, self.temperatures = list(names), np.array(temperatures, dtype=float)
        self.fractions, self.knee = fractions, knee
        shape = 3, len(temperatures), 2 * len(fractions) + len(COEFFICIENTS)
        self.wanted, self.roots, self.carried = np.zeros(shape)

    def arrays(self, refinement: int) -> list[NDArray[Any]]:
        return [
            self.fractions[None],
            self.wanted,
            self.roots,
            self.carried,
            np.array([[self.knee]]),
        ]
