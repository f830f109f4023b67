"""How far the equilibrium calculator's default solver is from other people's answers."""

import argparse
from collections import Counter

import numpy as np

from tests.calculator import peers, random_problems
from tests.calculator.support import compositions, inputs_of, published, solve
from tests.support import referee


def against_published() -> None:
    misses, wrong_counts = [], []
    for name, entry in published().items():
        result, expected = solve(inputs_of(name)), entry["expected"]
        if result.n_phases != expected["n_phases"]:
            wrong_counts.append(name)
            continue
        x = np.abs(compositions(result) - [phase["x"] for phase in expected["phases"]]).max()
        misses.append([result.tpdf_min - expected["tpdf_min"], result.g_min - expected["g_min"], x])
    tpdf, g, x = np.abs(misses).max(axis=0)
    print(f"{len(published())} published problems; wrong number of phases: {wrong_counts}")
    print(f"  largest miss: tpdf_min {tpdf:.1e}, g_min {g:.1e}, mole fraction {x:.1e}")


def against_referee(count: int) -> None:
    random, excesses, phases = np.random.default_rng(2010), [], Counter[int]()
    for k in range(count):
        model = ("nrtl", "uniquac")[k % 2]
        problem = random_problems.liquid(random, model)
        gibbs = referee().gibbs_of_mixing(model, problem["model"]["parameters"], problem["T"])
        known = referee().Flash(gibbs, 3)(np.array(problem["feed"]))
        result = solve(problem)
        own = [phase.amount for phase in result.phases] @ gibbs(compositions(result))
        excesses.append(own - sum(amount * gibbs(x[None])[0] for amount, x in known))
        phases[result.n_phases] += 1
    print(f"{count} random NRTL and UNIQUAC ternaries, by phases {dict(sorted(phases.items()))}")
    print(f"  g minus the referee's: from {min(excesses):.1e} to {max(excesses):.1e}")


def against_thermo(count: int) -> None:
    """Where the two differ, thermo's own fugacities say whose Gibbs energy is lower."""
    random, outcomes = np.random.default_rng(1972), Counter[str]()
    for k in range(count):
        problem = random_problems.cubic(random, 2 + k % 5)
        result = solve(problem)
        own = np.array([phase.amount for phase in result.phases]), compositions(result)
        try:
            theirs = peers.cubic_flash(problem)
        except Exception:  # noqa: BLE001 - its solvers raise all sorts
            outcomes["thermo fails"] += 1
            continue
        if own[1].shape == theirs[1].shape and np.abs(own[1] - theirs[1]).max() < 1e-4:
            outcomes[f"agree on {result.n_phases}"] += 1
            continue
        ours, other = (
            sum(n * x @ peers.cubic_ln_activities(problem, x) for n, x in zip(*found, strict=True))
            for found in (own, theirs)
        )
        outcomes["ours is lower" if ours < other else "thermo's is lower"] += 1
    print(f"{count} random SRK flashes against thermo: {dict(sorted(outcomes.items()))}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=1000, help="random problems of each kind")
    count = parser.parse_args().count
    against_published()
    against_referee(count)
    against_thermo(count)
