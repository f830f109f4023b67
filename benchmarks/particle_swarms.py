"""Bonilla-Petriciolet and Segovia-Hernández's (2010) comparison of five swarms and two finishes.

Their 18 problems give 36 minimisations. Prints the tables of docs/method/validation.md.
"""

import argparse
import os
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from statistics import fmean

import tieline
from tests.calculator.support import inputs_of, published
from tieline.calculator.study.cases import contest_of
from tieline.calculator.study.result import Case, SearchVariant

RULES = {"50 iterations": (50, None), "250 iterations": (250, None), "25 idle": (250, 25)}
FINISHES = ("none", "nelder-mead", "quasi-newton")
# Their Tables 6 and 7: evaluations of PSO-C at 50 iterations, with Nelder-Mead and quasi-Newton.
PRINTED_EVALUATIONS = {
    ("NR1", "tpdf"): (1057, 1029),
    ("NR1", "g"): (1074, 1051),
    ("NR6", "tpdf"): (2769, 2718),
    ("NR6", "g"): (2788, 2677),
    ("NR7", "tpdf"): (4573, 4652),
    ("NR7", "g"): (4413, 4728),
    ("NR9", "tpdf"): (5752, 5861),
    ("NR9", "g"): (5871, 5858),
    ("R7", "tpdf"): (1061, 1053),
    ("R7", "g"): (1074, 1070),
}


def cases_of(name: str, options: tieline.EquilibriumStudyOptions) -> list[Case]:
    problem = tieline.EquilibriumProblem.model_validate(inputs_of(name) | {"name": name})
    result = tieline.study_equilibria([problem], options)
    if result.notes:
        print(*result.notes, sep="\n")
    return result.cases


def run(options: tieline.EquilibriumStudyOptions, processes: int | None) -> list[Case]:
    names = [name for name, entry in published().items() if entry["status"] != "other literature"]
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # its idle threads spin through every finish
    with ProcessPoolExecutor(processes, get_context("spawn")) as pool:
        found = pool.map(partial(cases_of, options=options), names)
        return [case for cases in found for case in cases]


def show(headings: list[str], rows: list[list[str]]) -> None:
    for row in (headings, ["---"] * len(headings), *rows):
        print("|", " | ".join(row), "|")
    print()


def report(cases: list[Case], options: tieline.EquilibriumStudyOptions) -> None:
    swarms, variants = options.optimizer, options.variants()

    def place(swarm: str, finish: str, rule: str) -> int:
        iterations, stagnation = RULES[rule]
        given = {"optimizer": swarm, "finish": finish}
        return variants.index(SearchVariant(**given, iterations=iterations, stagnation=stagnation))

    def rate(variant: int, among: list[Case] = cases, lenient: bool = False) -> str:
        tallies = [case.tallies[variant] for case in among]
        counts = [tally.successes + lenient * tally.near_trivial for tally in tallies]
        return f"{100 * fmean(counts) / options.repeats:.0f}"

    def wins(rule: str, metric: str) -> list[str]:
        rivals = [place(swarm, "none", rule) for swarm in swarms]
        contest = contest_of(rivals, [case.tallies for case in cases])
        return [f"{100 * steps[0][1]:.0f}" for steps in getattr(contest, metric)]

    print("Share of the cases won without a finish, in %")
    rows = [["Distance", rule, *wins(rule, "distance")] for rule in RULES]
    rows.append(["Evaluations", "25 idle", *wins("25 idle", "evaluations")])
    show(["Lowest mean", "Stop", *swarms], rows)

    print("Global success rate, in %")
    rows = [
        [finish, rule, *(rate(place(swarm, finish, rule)) for swarm in swarms)]
        for finish in FINISHES
        for rule in RULES
    ]
    show(["Finish", "Stop", *swarms], rows)

    print("pso-c at 250 iterations: success in %, and by the paper's test of 1e-5")
    simplex, newton = (place("pso-c", finish, "250 iterations") for finish in FINISHES[1:])
    groups = {f"{case.name} {case.objective}": [case] for case in cases}
    groups |= {
        f"All {k}".strip(): [c for c in cases if c.name.startswith(k)] for k in ("NR", "R", "")
    }
    rows = [
        [name, *(rate(v, among, lenient) for v in (simplex, newton) for lenient in (False, True))]
        for name, among in groups.items()
    ]
    show(["Case", "Nelder-Mead", "By 1e-5", "Quasi-Newton", "By 1e-5"], rows)

    print("Evaluations of the successes of pso-c at 50 iterations")
    rows = []
    for case in cases:
        if printed := PRINTED_EVALUATIONS.get((case.name, case.objective)):
            row = [f"{case.name} {case.objective}"]
            for finish, theirs in zip(FINISHES[1:], printed, strict=True):
                ours = case.tallies[place("pso-c", finish, "50 iterations")]
                spent = ours.evaluations_of_successes
                row += [f"{theirs:,}", f"{spent:,.0f}" if spent else "no success"]
            rows.append(row)
    show(["Case", "Nelder-Mead: paper", "Ours", "Quasi-Newton: paper", "Ours"], rows)

    longest = place("pso-c", "nelder-mead", "250 iterations")
    seconds = [case.tallies[longest].seconds for case in cases]
    print(f"A run of pso-c with Nelder-Mead takes {min(seconds):.2f} to {max(seconds):.2f} s.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=100)
    parser.add_argument("--processes", type=int)
    arguments = parser.parse_args()
    options = tieline.EquilibriumStudyOptions(preset="bonilla-pso", repeats=arguments.repeats)
    report(run(options, arguments.processes), options)


if __name__ == "__main__":
    main()
