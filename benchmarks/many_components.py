"""Simulated tie lines of any number of components."""

import numpy as np

import tieline
from tieline.models.parameters import Parameters

TEMPERATURE = 298.15


def simulated(size: int, seed: int, lines: int = 16) -> tuple[tieline.Measurements, float]:
    """A carrier, a solvent and random solutes, with 0.002 of noise; and the truth's own RMSD."""
    random = np.random.default_rng([size, seed])
    while True:
        tau = random.uniform(-0.3, 0.8, (size, size))
        tau[0, 1:] = random.uniform(0.8, 2.0, size - 1)
        tau[1:, 0] = random.uniform(-0.5, 0.0, size - 1)
        tau[0, -1], tau[-1, 0] = random.uniform(3.5, 5.0), random.uniform(1.0, 1.8)
        np.fill_diagonal(tau, 0)
        values = {"a": 0 * tau, "b": TEMPERATURE * tau, "alpha": 0 * tau + 0.2}
        names = ["carrier", *(f"solute {k}" for k in range(1, size - 1)), "solvent"]
        truth = tieline.ParameterSet(
            components=names,
            model="nrtl",
            parameters=Parameters.model_validate({k: m.tolist() for k, m in values.items()}),
        )
        totals = np.linspace(0.04, 0.25, lines)
        solutes = totals[:, None] * random.dirichlet(np.full(size - 2, 2.0), lines)
        feeds = np.column_stack([0.6 * (1 - totals), solutes, 0.4 * (1 - totals)])
        found = [sorted(p.x for p in tieline.flash(truth, z.tolist(), TEMPERATURE)) for z in feeds]
        if all(len(phases) == 2 for phases in found):
            break
    noisy = np.abs(np.array(found) + random.normal(0, 0.002, (lines, 2, size)))
    data = tieline.Measurements(
        tuple(map(tieline.Component, names)), np.full(lines, TEMPERATURE), noisy
    )
    return data, tieline.check(data, truth).rmsd
