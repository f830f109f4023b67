"""The ionic-liquid systems against the RMSDs that their paper prints."""

import csv

import numpy as np

import tieline
from benchmarks import corpus

MARGULES = ("margules2", "margules3")
ALLOWANCE = 3e-4


def main() -> None:
    paths = corpus.files("ionic_liquids", corpus.parser_with_sample(__doc__).parse_args().sample)
    with (corpus.SHARED / "data/ionic_liquid_paper.csv").open(encoding="utf-8") as rows:
        paper = {row["file"]: row for row in csv.DictReader(rows)}
    referee = corpus.tool("referee")
    nrtl, counts, sound, matched = [], [], 0, dict.fromkeys(MARGULES, 0)
    print("system, then ours / the paper's: NRTL with fitted alpha, margules2, margules3")
    for path in paths:
        measurements, row = tieline.read(path), paper[path.name]
        fit = tieline.fit(measurements, tieline.FitOptions(alpha="fit"))
        truth = referee.judge(
            *referee.read_tie_lines(path)[1:], "nrtl", fit.parameters.model_dump()
        )
        sound += fit.sound and truth["sound"]
        figures = [(truth["rmsd"], float(row["nrtl_ga"]))]
        nrtl.append(figures[0])
        counts.append(len(measurements))
        for model in MARGULES:
            options = tieline.FitOptions(model=model, objective="one-step", allow_unsound=True)
            ours, theirs = tieline.fit(measurements, options).objective_rmsd, float(row[model])
            matched[model] += ours <= theirs + ALLOWANCE
            figures.append((ours, theirs))
        print(row["system"].rjust(2), *(f"  {a:.4f} / {b:.4f}" for a, b in figures), flush=True)

    ours, theirs = np.sqrt(np.average(np.square(nrtl), axis=0, weights=counts))
    print("NRTL sound:", corpus.share(sound, len(paths)))
    print(f"NRTL pooled over tie lines: {ours:.5f} / {theirs:.5f} = {ours / theirs:.2f}")
    for model, count in matched.items():
        print(
            f"{model} within {ALLOWANCE} of the paper, or below:", corpus.share(count, len(paths))
        )


if __name__ == "__main__":
    main()
