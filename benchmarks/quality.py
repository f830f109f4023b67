"""Default fits of the ternaries against the best known, and how well three seeds agree."""

import tieline
from benchmarks import corpus

SEEDS = (1, 2, 3)
AGREEMENT = 1.02


def main() -> None:
    paths = corpus.files("ternary", corpus.parser_with_sample(__doc__).parse_args().sample)
    score = corpus.tool("score")
    summary = score.score(paths, [], score.best_known())

    agreeing = 0
    for path in paths:
        measurements = tieline.read(path)
        fits = [tieline.fit(measurements, tieline.FitOptions(seed=seed)) for seed in SEEDS]
        rmsds, verdicts = [fit.rmsd for fit in fits], {fit.sound for fit in fits}
        if max(rmsds) - score.SLACK <= AGREEMENT * min(rmsds) and len(verdicts) == 1:
            agreeing += 1
        else:
            print("seeds disagree:", *(f"{rmsd:.5f}" for rmsd in rmsds), path.name, flush=True)

    print("sound:", corpus.share(summary["sound"], len(paths)))
    print("misreported:", corpus.share(summary["misreported"], len(paths)))
    for percent in (2, 10):
        within = corpus.share(summary[f"within_{percent}_percent"], summary["rated"])
        print(f"sound and within {percent} % of the best known:", within)
    print("three seeds within 2 %:", corpus.share(agreeing, len(paths)))


if __name__ == "__main__":
    main()
