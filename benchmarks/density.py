"""Every density model on the published mixtures, and a million iBFO evaluations."""

import argparse
import os
import time

import tieline
from benchmarks import corpus

# The most AAD allowed, in percent; for the network, on its test points.
LIMITS = {"redlich-kister": 0.03, "rackett": 0.6, "spencer-danner": 4.6, "li": 4.6, "network": 1.4}
EVALUATIONS, SECONDS = 1_000_000, 60
# The search of Noorzad et al. (2022): their objective, and no gradient method afterwards.
PAPER = {"optimizer": "ibfo", "objective": "mse", "finish": False}
# A bacterium swims a varying number of times; this many steps pass the million.
ITERATIONS = 9000


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    data = tieline.read_densities(*sorted((corpus.SHARED / "data/density").glob("*.csv")))
    met = []
    for model, limit in LIMITS.items():
        result = tieline.fit_density(data, tieline.DensityOptions(model=model))
        checks = result.validation
        line = f"{model:15} AAD {result.aad_percent:.3g} %, largest {result.largest_percent:.3g} %"
        if result.textbook:
            line += f", textbook {result.textbook.aad_percent:.3g} %"
        for name in ("training", "test", "left_out") if checks else ():
            line += f", {name} {getattr(checks, name).aad_percent:.3g} %"
        print(f"{line}; {result.seconds:.1f} s")
        met.append((checks.test if checks else result).aad_percent <= limit)

    options = tieline.DensityOptions(model="spencer-danner", iterations=ITERATIONS, **PAPER)
    cpu = time.process_time()
    result = tieline.fit_density(data, options)
    print(
        f"iBFO on spencer-danner: {result.evaluations:,} evaluations of {result.points} points in "
        f"{result.seconds:.1f} s ({time.process_time() - cpu:.1f} s of processor time, load "
        f"{os.getloadavg()[0]:.1f} on {os.cpu_count()} cores), AAD {result.aad_percent:.3g} %"
    )
    met.append(result.evaluations >= EVALUATIONS and result.seconds < SECONDS)
    if not all(met):
        raise SystemExit("A target was missed.")


if __name__ == "__main__":
    main()
