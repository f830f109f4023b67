"""A quick request of every kind of job, less its systems. Each takes a word to show."""


def _equilibrium(word):
    """A symmetric Margules binary that splits, with `word` in what it shows."""
    model = {"kind": "Margules", "A": [[0, 3], [3, 0]]}
    return {"problem": {"components": [word, "oil"], "T": 300, "feed": [1, 3], "model": model}}


def _equilibrium_study(word):
    options = {"optimizer": ["pso-c", "pso-cf"], "iterations": [3], "repeats": 2}
    return {"problems": [_equilibrium(word)["problem"]], "options": options}


def _density(word):
    """Densities of a made-up binary with a small excess volume, with `word` in what it shows."""
    points = [
        {"T": 300, "x": [x, 1 - x], "density": (18 * x + 46 * (1 - x)) / volume * 1000}
        for x in (0, 0.2, 0.4, 0.6, 0.8, 1)
        for volume in [18 * x + 58 * (1 - x) - 2 * x * (1 - x)]
    ]
    mixture = {"components": [word, "spirit"], "molar_masses": [18, 46], "points": points}
    return {"data": {"mixtures": [mixture]}}


SAMPLES = {
    "fit": lambda _: {"model": "margules2", "seed": 7},
    "study": lambda _: {"compare": {"model": ["margules2", "margules3"]}, "fit": {"seed": 7}},
    "equilibrium": _equilibrium,
    "equilibrium_study": _equilibrium_study,
    "density": _density,
    "joint": lambda _: {"seed": 7},
    "article": lambda _: {"models": ["margules2"], "seed": 7},
}
