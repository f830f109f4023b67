"""The parts of a fit. Each adds its residuals and limits to `kernels/evaluation.py`."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from tieline.arrays import Array
from tieline.equilibrium.lattice import coarse_lattice
from tieline.measurements import Measurements
from tieline.regression.kernels.evaluation import TIE_LINE_BLOCK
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

    @abstractmethod
    def arrays(self, refinement: int) -> list[NDArray[Any]]:
        """What its kernel finds in the slots of its kind. A finer guard has a higher number."""


class TieLines(Block):
    """`declared[i, j]` says whether a pair must split; `weights` multiply the squares."""

    kind = TIE_LINE_BLOCK

    def __init__(
        self, measurements: Measurements, weights: Array, declared: Mapping[tuple[int, int], bool]
    ) -> None:
        self.measurements, self.weights, self.declared = measurements, weights, declared
        self.names, self.temperatures = measurements.names, np.unique(measurements.temperatures)
        size, lines = len(self.names), len(measurements)
        self.count, self.memory = 2 * lines * size, lines * size
        self.most_limits = 4 * lines + len(self.temperatures) * (24 + 2 * size**2)

    def arrays(self, refinement: int) -> list[NDArray[Any]]:
        measurements, size = self.measurements, len(self.names)
        order = np.argsort(measurements.temperatures, kind="stable")
        starts = np.searchsorted(measurements.temperatures[order], [*self.temperatures, np.inf])
        rules = np.zeros((size, size), dtype=np.int64)
        for pair, splits in self.declared.items():
            rules[pair] = PARTLY_MISCIBLE if splits else MISCIBLE
        points, ideal, neighbours, spacing = coarse_lattice(size, refinement**2)
        lattice = points, np.append(ideal, spacing)[None], neighbours
        return [
            measurements.compositions[order],
            self.weights[order],
            starts[None],
            rules,
            *lattice,
        ]
