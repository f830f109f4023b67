"""The design of Hebboul et al. (2024): four kinds of DE, two objectives, five repeats."""

import argparse
import time

import tieline
from benchmarks import corpus
from tieline.cli.study import describe_study

# Their tie lines are not published; these eight are of the nearest public system.
DATA = corpus.SHARED / "data/acids/water_acetic-acid_4-methylpentan-2-one_288.2k.csv"
DESIGN = tieline.StudyOptions(
    compare={
        "objective": ["composition", "activity"],
        "optimizer": ["de-rand1", "code", "jade", "jde"],
    },
    fit={"preset": "hebboul-de"},
    repeats=5,
)


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    measurements = tieline.read(DATA)
    default = tieline.fit(measurements)
    started, cpu = time.perf_counter(), time.process_time()
    result = tieline.study(measurements, DESIGN)
    seconds, cpu = time.perf_counter() - started, time.process_time() - cpu
    print(describe_study(result))
    print(f"{len(result.runs)} runs in {seconds:.0f} s, {cpu:.0f} s of processor time")
    print(f"The default fit: RMSD {default.rmsd:#.3g}, {'sound' if default.sound else 'not sound'}")


if __name__ == "__main__":
    main()
