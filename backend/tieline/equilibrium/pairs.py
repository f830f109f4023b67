"""The miscibility gaps of every binary in a mixture."""

import itertools

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.chords import NEGLIGIBLE_DEPTH, binary_gaps
from tieline.equilibrium.lattice import edge_table
from tieline.equilibrium.split import SPLIT, TRACE, split
from tieline.models.mixture import Mixture

STEPS = 800
MOST_GAPS = 8
# In RT: just above rounding, and shallower than any gap that a flash can find.
ANY_DEPTH = 1e-13

PairGaps = dict[tuple[int, int], list[Array]]


def pair_gaps(mixture: Mixture, shallowest: float = NEGLIGIBLE_DEPTH) -> PairGaps:
    """For each pair i < j, the coexisting phases of each gap, the one poorer in i first."""
    size, edge = mixture.table.shape[1], edge_table(STEPS)
    energies, depths = np.empty(edge.shape[1]), np.empty(MOST_GAPS)
    points = np.empty((MOST_GAPS, 3), dtype=np.int64)
    gaps: PairGaps = {}
    for i, j in itertools.combinations(range(size), 2):
        count = binary_gaps(mixture, i, j, edge, energies, points, depths)
        gaps[i, j] = []
        for start, _, end in points[:count][depths[:count] > shallowest]:
            ends, exact = np.full((2, size), TRACE), np.empty((2, size))
            ends[:, [i, j]] = np.maximum(edge[:2, [start, end]].T, 1e-8)
            outcome, _ = split(mixture, ends.mean(axis=0), np.log(ends[0] / ends[1]), exact)
            gaps[i, j].append((exact if outcome == SPLIT else ends) * (ends > TRACE))
    return gaps
