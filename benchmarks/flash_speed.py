"""One flash with its stability test, here, in thermo and in yaeos, on the published LLE problems.

Each library's model is built beforehand, and no flash is given a guess. `equilibrate` also builds
the model and the whole result.
"""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import thermo
import yaeos

from tests.calculator.peers import constants_of
from tests.calculator.support import inputs_of, published
from tieline.calculator.problem import EquilibriumProblem
from tieline.calculator.solving import equilibrate
from tieline.calculator.system import PhaseSystem, find_minima

TEMPERATURE, PASCALS, ROUNDS = 300.0, 1e5, 15
Flashes = tuple[Callable[[], list[float]], Callable[[], list[float]]]


def peer_flashes(model: dict[str, Any], feed: list[float]) -> Flashes:
    """thermo's and yaeos's; each returns the amounts of the phases."""
    tau, size = np.array(model["tau"], dtype=float), len(feed)
    state = {"T": TEMPERATURE, "xs": feed}
    if model["kind"] == "NRTL":
        alpha = np.array(model.get("alpha") or -np.log(model["G"]) / (tau + np.eye(size)))
        fortran = yaeos.NRTL(tau, 0 * tau, alpha)
        excess = thermo.NRTL(tau_as=tau.tolist(), alpha_cs=alpha.tolist(), **state)
    else:
        fortran = yaeos.UNIQUAC(model["q"], model["r"], aij=np.log(tau))
        excess = thermo.UNIQUAC(rs=model["r"], qs=model["q"], tau_as=np.log(tau).tolist(), **state)
    constants, correlations = constants_of(size)
    # Vapour pressures of 1 Pa, so that nothing boils.
    pressures = [thermo.VaporPressure(exp_poly_fit=(200.0, 500.0, [0.0])) for _ in feed]
    shared = {"HeatCapacityGases": correlations.HeatCapacityGases, "T": TEMPERATURE, "zs": feed}
    # Without volumes thermo reports one phase, and with equal ones it cannot sort the liquids.
    volumes = [thermo.VolumeLiquid(poly_fit=(200.0, 500.0, [1e-4 + k / 1e5])) for k in range(size)]
    liquid = thermo.GibbsExcessLiquid(
        pressures, VolumeLiquids=volumes, GibbsExcessModel=excess, P=PASCALS, **shared
    )
    gas = thermo.IdealGas(P=PASCALS, **shared)
    flasher = thermo.FlashVLN(constants, correlations, liquids=[liquid] * 3, gas=gas)

    def through_yaeos() -> list[float]:
        beta = fortran.flash_t(feed, TEMPERATURE)["beta"]
        return [beta, 1 - beta] if 0 < beta < 1 else [1.0]

    return lambda: flasher.flash(T=TEMPERATURE, P=PASCALS, zs=feed).betas, through_yaeos


def seconds(calls: list[Callable[[], object]]) -> np.ndarray:
    """Medians over rounds that take turns, so that a busy moment hits all alike."""
    times = np.empty((ROUNDS, len(calls)))
    for row in times:
        for k, call in enumerate(calls):
            call()  # each gets the processor's caches to itself
            started = time.perf_counter()
            call()
            row[k] = time.perf_counter() - started
    return np.median(times, axis=0)


def main() -> None:
    rows, right = [], []
    print("problem   Tieline/µs  equilibrate/µs  thermo/ours  yaeos/ours  right: thermo yaeos")
    for name, entry in published().items():
        model = entry["model"]
        if model["kind"] not in ("NRTL", "UNIQUAC") or entry["reactions"] or "vapor" in model:
            continue
        problem, total = EquilibriumProblem.model_validate(inputs_of(name)), sum(entry["feed"])
        flashes = peer_flashes(model, [moles / total for moles in entry["feed"]])
        expected = sorted(phase["amount"] / total for phase in entry["expected"]["phases"])
        amounts = [sorted(flash()) for flash in flashes]
        right.append(
            [len(a) == len(expected) and np.allclose(a, expected, 0, 1e-2) for a in amounts]
        )
        own = partial(find_minima, PhaseSystem(problem)), partial(equilibrate, problem)
        rows.append(row := seconds([*own, *flashes]))
        print(
            f"{name:9} {1e6 * row[0]:10.0f} {1e6 * row[1]:15.0f} {row[2] / row[0]:12.0f} "
            f"{row[3] / row[0]:11.2f} {right[-1][0]!s:>14} {right[-1][1]!s:>5}"
        )
    times = np.array(rows)
    for k, peer in enumerate(("thermo", "yaeos")):
        ratios = times[:, 2 + k] / times[:, 0]
        print(
            f"{peer}: right on {np.sum(right, axis=0)[k]} of {len(rows)}; its time over ours is "
            f"{times[:, 2 + k].sum() / times[:, 0].sum():.1f} in all, "
            f"median {np.median(ratios):.1f}, lowest {ratios.min():.2f}; over equilibrate's, "
            f"{times[:, 2 + k].sum() / times[:, 1].sum():.1f} in all"
        )


if __name__ == "__main__":
    main()
