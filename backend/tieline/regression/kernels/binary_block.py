"""What is known or expected of one binary: its ln γ at some compositions, and its coefficients."""

from tieline.arrays import Array
from tieline.compiled import cube, inner, matrix, vector
from tieline.models.mixture import Mixture, activity
from tieline.models.table import LAYERS
from tieline.optimize.least_squares import add_soft_residual
from tieline.regression.kernels.packing import FIRST_OF_KIND, Packed, matrix_in
from tieline.regression.kernels.sensitivity import gamma_slopes, isotherm_of

# Rows go with the temperatures. The columns of WANTED, ROOTS and CARRIED are the *features*: ln γ
# of both components at each of the FRACTIONS, and then the COEFFICIENTS m_12, m_21 and α.
FRACTIONS, WANTED, ROOTS, CARRIED, KNEE = range(FIRST_OF_KIND, FIRST_OF_KIND + 5)
COEFFICIENTS = (1, 2, 5)


@inner
def add_binary(packed: Packed, block: int, values: Array, normal: Array) -> float:
    """A residual is ROOTS · (feature − CARRIED · its value at the first temperature − WANTED)."""
    fractions, wanted = matrix_in(packed, block, FRACTIONS)[0], matrix_in(packed, block, WANTED)
    roots, carried = matrix_in(packed, block, ROOTS), matrix_in(packed, block, CARRIED)
    count, size, cost = normal.shape[1], wanted.shape[1], 0.0
    mixture, knee = Mixture(packed.model, cube(LAYERS, 2, 2)), matrix_in(packed, block, KNEE)[0, 0]
    features, slopes, row = matrix(2, size), cube(2, size, count), vector(count)
    x, ln_gamma, jacobian, response = vector(2), vector(2), matrix(2, 2), matrix(count, 2)
    for t in range(len(wanted)):
        isotherm, here = isotherm_of(packed, block, t, values, count, mixture), min(t, 1)
        for p in range(len(fractions)):
            x[0], x[1] = fractions[p], 1 - fractions[p]
            activity(mixture, x, ln_gamma, jacobian)
            gamma_slopes(isotherm, x, response)
            for i in range(2):
                features[here, 2 * p + i] = ln_gamma[i]
                for v in range(count):
                    slopes[here, 2 * p + i, v] = response[v, i]
        for c in range(len(COEFFICIENTS)):
            place, f = COEFFICIENTS[c], 2 * len(fractions) + c
            features[here, f] = mixture.table[place // 4, place // 2 % 2, place % 2]
            for v in range(count):
                moves = isotherm.targets[v, 0] == place or isotherm.targets[v, 1] == place
                slopes[here, f, v] = isotherm.loads[v] if moves else 0.0
        for f in range(size):
            if roots[t, f] > 0:
                miss = features[here, f] - carried[t, f] * features[0, f] - wanted[t, f]
                for v in range(count):
                    row[v] = roots[t, f] * (slopes[here, f, v] - carried[t, f] * slopes[0, f, v])
                cost += add_soft_residual(normal, roots[t, f] * miss, row, knee)
    return cost
