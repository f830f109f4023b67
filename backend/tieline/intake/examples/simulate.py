"""Writes the example files: `python -m tieline.intake.examples.simulate`.

The tie lines come from `thermo`'s NRTL, not from Tieline's, with seeded noise added. The parameters
were chosen to resemble the named systems; they are not a correlation of any measurement.
"""

import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import brentq
from thermo.nrtl import NRTL

from tieline.arrays import Array
from tieline.intake.examples import EXAMPLES
from tieline.measurements import Basis

ALPHA = 0.2
NOISE = 0.003  # times sqrt(x (1 - x)), so that small fractions stay positive
SEED = 1


@dataclass(frozen=True)
class Simulation:
    """The first and last components are immiscible. A state is a temperature and a feed."""

    filename: str
    molar_masses: dict[str, float]
    basis: Basis
    b: list[list[float]]
    states: list[tuple[float, list[float]]]
    a: list[list[float]] | None = None
    advice: tuple[str, ...] = ()


def _feeds(solute: list[float], first_share: float) -> list[tuple[float, list[float]]]:
    return [(298.15, [(1 - x) * first_share, x, (1 - x) * (1 - first_share)]) for x in solute]


SIMULATIONS = [
    Simulation(
        EXAMPLES["acetic-acid"].filename,
        {"water": 18.015, "acetic acid": 60.052, "MIBK": 100.161},
        "mass",
        b=[[0, 160, 1640], [-160, 0, -30], [150, -130, 0]],
        states=_feeds([0.015, 0.035, 0.06, 0.085, 0.11, 0.135, 0.16, 0.18], 0.8),
    ),
    Simulation(
        EXAMPLES["ionic-liquid"].filename,
        {
            "heptane": 100.205,
            "toluene": 92.141,
            "1-ethyl-3-methylimidazolium bis(trifluoromethylsulfonyl)imide": 391.31,
        },
        "mole",
        b=[[0, -20, 1500], [140, 0, 1900], [620, -560, 0]],
        states=[
            *_feeds([0.0, 0.08, 0.17, 0.27, 0.37, 0.47, 0.56, 0.64], 0.5),
            (298.15, [0.08, 0.72, 0.2]),
        ],
    ),
    Simulation(
        EXAMPLES["binary"].filename,
        {"methanol": 32.042, "cyclohexane": 84.162},
        "mole",
        a=[[0, -2.2], [-3.0, 0]],
        b=[[0, 1090], [1310, 0]],
        states=[(278.15 + 5 * step, [0.5, 0.5]) for step in range(8)],
    ),
    Simulation(
        "template.csv",
        {"water": 18.015, "acetone": 58.08, "toluene": 92.141},
        "mole",
        b=[[0, 480, 1750], [60, 0, -180], [950, 240, 0]],
        states=_feeds([0.03, 0.08, 0.14, 0.2, 0.27, 0.34], 0.65),
        advice=(
            "Replace the names and the numbers. One row is one tie line: phase I then phase II.",
            "The basis is mole or mass. Molar masses are in g/mol and in column order.",
        ),
    ),
]


def split(model: NRTL, temperature: float, feed: Array) -> Array:
    """The two liquids of a feed, by successive substitution from the last component apart."""
    is_last = np.eye(len(feed))[-1]
    phases = feed * (np.array([1 - is_last, is_last]) + 1e-3)
    for _ in range(10_000):
        first, second = (model.to_T_xs(temperature, list(x / x.sum())).gammas() for x in phases)
        previous, phases = phases, _balance(feed, np.divide(first, second))
        if np.abs(phases - previous).max() < 1e-12:
            return phases
    raise RuntimeError(f"the feed {feed} did not converge at {temperature} K")


def _balance(feed: Array, ratios: Array) -> Array:
    """The phases whose fractions have the given ratios and which add up to the feed."""

    def first_phase(amount: float) -> Array:
        return feed / (1 + amount * (ratios - 1))

    first = first_phase(brentq(lambda amount: float(first_phase(amount) @ (ratios - 1)), 0, 1))
    return np.array([first, first * ratios])


def write(simulation: Simulation, folder: Path) -> None:
    names, masses = list(simulation.molar_masses), list(simulation.molar_masses.values())
    size, noise = len(names), np.random.default_rng(SEED)
    model = NRTL(
        T=298.15,
        xs=[1 / size] * size,
        tau_as=simulation.a,
        tau_bs=simulation.b,
        alpha_cs=[[ALPHA] * size] * size,
    )
    comments = [
        *simulation.advice,
        "source: simulated with NRTL and random noise (not measured)",
        f"basis: {simulation.basis}",
        "molar_mass: " + "; ".join(map(str, masses)),
    ]
    with (folder / simulation.filename).open("w", encoding="utf-8", newline="") as file:
        file.writelines(f"# {comment}\n" for comment in comments)
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["T/K", *(f"{name} ({phase})" for phase in ("I", "II") for name in names)])
        for temperature, feed in simulation.states:
            x = split(model, temperature, np.array(feed))
            x = x * masses if simulation.basis == "mass" else x
            x /= x.sum(axis=1, keepdims=True)
            x = np.abs(x + NOISE * np.sqrt(x * (1 - x)) * noise.normal(size=x.shape))
            x /= x.sum(axis=1, keepdims=True)
            writer.writerow([f"{temperature:.2f}", *(f"{value:.4f}" for value in x.flat)])


if __name__ == "__main__":
    for simulation in SIMULATIONS:
        write(simulation, Path(__file__).parent)
