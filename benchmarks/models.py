"""Every model on every kind of system under the referee, and whether nested fits are in order."""

from pathlib import Path
from typing import Any

import numpy as np

import tieline
from benchmarks import corpus

FOLDERS = ("ternary", "quaternary", "multi_t", "binary")
VARIANTS: dict[str, dict[str, Any]] = {
    "nrtl": {},
    "nrtl, fitted alpha": {"alpha": "fit"},
    "uniquac": {"model": "uniquac"},
    "margules2": {"model": "margules2"},
    "margules3": {"model": "margules3"},
}
CONTAINS = {"nrtl, fitted alpha": "nrtl", "margules3": "margules2"}


def judged(path: Path, fit: tieline.FitResult) -> tuple[bool, bool]:
    """Whether the fit is sound and whether it is misreported, by the rule of `score.py`."""
    referee, slack = corpus.tool("referee"), corpus.tool("score").SLACK
    _, temperatures, measured = referee.read_tie_lines(path)
    parameters, squares, sound = fit.parameters.model_dump(), 0.0, True
    for temperature in np.unique(temperatures):
        if fit.model == "margules3" and len(fit.components) == 2:
            # The referee keeps the ternary term for a binary, which has none; this Q cancels it.
            parameters["Q"] = (np.sum(parameters["a"]) + np.sum(parameters["b"]) / temperature) / 2
        rows = temperatures == temperature
        truth = referee.judge(temperatures[rows], measured[rows], fit.model, parameters)
        squares, sound = squares + rows.mean() * truth["rmsd"] ** 2, sound and truth["sound"]
    wrong_rmsd = abs(fit.rmsd - squares**0.5) > slack + 0.01 * squares**0.5
    return sound and fit.sound, bool(wrong_rmsd or (fit.sound and not sound))


def measure(folder: str, paths: list[Path], variants: list[str]) -> None:
    fits: dict[str, dict[Path, tieline.FitResult]] = {}
    for variant in variants:
        fits[variant], sound, misreported = {}, 0, 0
        for path in paths:
            try:
                fit = tieline.fit(tieline.read(path), tieline.FitOptions(**VARIANTS[variant]))
            except tieline.InputError:  # such as UNIQUAC without known sizes
                continue
            fits[variant][path] = fit
            is_sound, is_misreported = judged(path, fit)
            sound, misreported = sound + is_sound, misreported + is_misreported
            if is_misreported:
                print(f"  misreported: {variant}, {path.name}")
        count = len(fits[variant])
        print(
            f"{folder}, {variant}: sound {corpus.share(sound, count)}, "
            f"misreported {misreported}, refused {len(paths) - count}",
            flush=True,
        )
    for larger, smaller in CONTAINS.items():
        both = [path for path in fits.get(larger, {}) if path in fits.get(smaller, {})]
        worse = [path.name for path in both if _worse(fits[larger][path], fits[smaller][path])]
        if both:
            print(f"{folder}, {larger} worse than {smaller}: {len(worse)} of {len(both)}", *worse)


def _worse(larger: tieline.FitResult, smaller: tieline.FitResult) -> bool:
    if larger.sound != smaller.sound:
        return smaller.sound
    return larger.rmsd > smaller.rmsd + 1e-9


def main() -> None:
    parser = corpus.parser_with_sample(__doc__)
    parser.add_argument("--folders", nargs="+", default=FOLDERS)
    parser.add_argument("--variants", nargs="+", choices=VARIANTS, default=list(VARIANTS))
    arguments = parser.parse_args()
    for folder in arguments.folders:
        measure(folder, corpus.files(folder, arguments.sample), arguments.variants)


if __name__ == "__main__":
    main()
