"""The ionic-liquid systems against the RMSDs that Vakili-Nezhaad et al. (2014) print."""

import csv
import sys
from pathlib import Path

import numpy as np

import tieline
from benchmarks import corpus

ALLOWANCE = 3e-4
# Our model, and its column in their Table 4.
COLUMNS = {"nrtl": "nrtl_ga", "margules2": "margules2", "margules3": "margules3"}
DESIGNS = {
    "The paper's measure": {"alpha": "fit", "objective": "one-step", "allow_unsound": True},
    "The default search": {"alpha": "fit"},
}


def main() -> None:
    paths = corpus.files("ionic_liquids", corpus.parser_with_sample(__doc__).parse_args().sample)
    with (corpus.SHARED / "data/ionic_liquid_paper.csv").open(encoding="utf-8") as rows:
        by_file = {row["file"]: row for row in csv.DictReader(rows)}
    paper = [by_file[path.name] for path in paths]
    systems = [tieline.read(path) for path in paths]
    for title, fit in DESIGNS.items():
        options = tieline.StudyOptions(compare={"model": list(COLUMNS)}, fit=fit)
        result = tieline.study(systems, options)
        print(f"\n{title}: the paper's / our objective's / the referee's RMSD; * is not sound")
        report(result, paths, paper)


def report(result: tieline.StudyResult, paths: list[Path], paper: list[dict[str, str]]) -> None:
    referee = corpus.tool("referee")
    figures = np.empty((len(paths), len(COLUMNS), 3))
    sound = np.empty(figures.shape[:2], dtype=bool)
    for run in result.runs:
        if (found := run.outcome) is None:
            sys.exit(f"{paths[run.system]}: {run.error}")
        measured = referee.read_tie_lines(paths[run.system])[1:]
        truth = referee.judge(*measured, found.model, found.parameters.model_dump())
        printed = float(paper[run.system][COLUMNS[found.model]])
        figures[run.system, run.variant] = printed, found.objective_rmsd, truth["rmsd"]
        sound[run.system, run.variant] = found.sound and truth["sound"]

    print("system", *(model.ljust(27) for model in COLUMNS))
    for row, cells, verdicts in zip(paper, figures, sound, strict=True):
        print(row["system"].rjust(6), *map(cell_text, cells, verdicts))
    counts = [system.tie_lines for system in result.systems]
    pooled = np.sqrt(np.average(figures**2, axis=0, weights=counts))
    print("pooled", *map(cell_text, pooled, sound.all(axis=0)))
    for k, model in enumerate(COLUMNS):
        matched = int((figures[:, k, 1] <= figures[:, k, 0] + ALLOWANCE).sum())
        print(
            f"{model}: sound {corpus.share(int(sound[:, k].sum()), len(paths))};",
            f"within {ALLOWANCE} of the paper, or below, {corpus.share(matched, len(paths))};",
            f"pooled true RMSD {pooled[k, 2]:.5f} = {pooled[k, 2] / pooled[k, 0]:.2f} × paper;",
            f"BIC {result.pooled[k].bic:.0f}",
        )


def cell_text(figures: np.ndarray, sound: bool) -> str:
    return (" / ".join(f"{figure:.4f}" for figure in figures) + "*" * (not sound)).ljust(27)


if __name__ == "__main__":
    main()
