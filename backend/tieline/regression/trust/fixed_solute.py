"""Tie lines calculated at the measured solute fraction of one phase, as many articles do."""

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.split import ON_EDGE, TRACE
from tieline.intake.orientation import swapped_rows, usual_contrast
from tieline.intake.roles import Roles
from tieline.measurements import Measurements
from tieline.models.mixture import Mixture, ln_gamma_and_jacobian, mixture_at
from tieline.models.parameters import ParameterSet
from tieline.regression.options import FitOptions
from tieline.regression.trust.records import FixedSolute, phase_pair

TOLERANCE = 1e-9
MOST_ITERATIONS = 60
SAME_PHASE = 1e-3


def fixed_solute(
    measurements: Measurements,
    parameter_set: ParameterSet,
    calculated: Array,
    roles: Roles,
    options: FitOptions,
) -> FixedSolute:
    """All but the carrier and the solvent are solutes."""
    names, measured = measurements.names, measurements.compositions
    contrast = usual_contrast(measured)
    solutes = [i for i in range(len(names)) if i not in (roles.carrier, roles.solvent)]
    richer = int(contrast[solutes].sum() < 0)
    phase = richer if options.solute_phase is None else int(options.solute_phase == "II")

    lines = [
        _solve(mixture_at(parameter_set, temperature), start, own, solutes, x[own, solutes])
        for temperature, start, x, own in zip(
            measurements.temperatures,
            calculated,
            measured,
            phase ^ swapped_rows(measured),
            strict=True,
        )
    ]
    squares = [(line - x) ** 2 for line, x in zip(lines, measured, strict=True) if line is not None]
    return FixedSolute(
        solutes=[names[i] for i in solutes],
        phase="II" if phase else "I",
        rmsd=np.sqrt(np.mean(squares)) if squares else None,
        calculated=[None if line is None else phase_pair(line) for line in lines],
    )


def _solve(
    mixture: Mixture, start: Array, phase: int, solutes: list[int], fractions: Array
) -> Array | None:
    """Newton on ln x of both phases, from the tie line `start`."""
    size = start.shape[1]
    ln_x, target = np.log(np.maximum(start, TRACE)), np.log(np.maximum(fractions, TRACE))
    absent = np.array(solutes)[fractions == 0]
    ln_x[:, absent] += np.log(TRACE) - ln_x[phase, absent]
    system, mismatch = np.zeros((2 * size, 2, size)), np.zeros(2 * size)
    system[np.arange(size + 2, 2 * size), phase, solutes] = 1
    for _ in range(MOST_ITERATIONS):
        x = np.exp(ln_x)
        x /= x.sum(axis=1, keepdims=True)
        if np.abs(x[0] - x[1]).max() < SAME_PHASE:
            return None
        ln_x, mismatch[:size] = np.log(x), 0
        for p, sign in enumerate((1, -1)):
            ln_gamma, jacobian = ln_gamma_and_jacobian(mixture, x[p])
            mismatch[:size] += sign * (ln_x[p] + ln_gamma)
            system[:size, p] = sign * (np.eye(size) + jacobian * x[p])
            system[size + p, p] = x[p]
        mismatch[size + 2 :] = ln_x[phase, solutes] - target
        if np.abs(mismatch).max() < TOLERANCE:
            aligned = (x[0] - x[1]) @ (start[0] - start[1]) > 0
            return np.where(x < ON_EDGE, 0.0, x) if aligned else None
        try:
            step = np.linalg.solve(system.reshape(2 * size, -1), -mismatch).reshape(2, size)
        except np.linalg.LinAlgError:
            return None
        ln_x += step / max(1.0, np.abs(step).max() / 2, np.abs(step * x).max() / 0.05)
    return None
