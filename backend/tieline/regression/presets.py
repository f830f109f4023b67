"""The settings of the papers' fits. Like the papers, they search on the objective alone."""

from dataclasses import dataclass
from typing import Any, Literal

PresetName = Literal["hebboul-de", "hebboul-pso", "hebboul-ga", "ionic-liquid-ga"]


@dataclass(frozen=True)
class Preset:
    label: str
    options: dict[str, Any]


_LONG_RUN = {"population": 200, "iterations": 1000, "allow_unsound": True}

PRESETS: dict[PresetName, Preset] = {
    "hebboul-de": Preset(
        "Differential evolution, as Hebboul, Bacha, Korichi and Hebboul",
        {"optimizer": "de-rand1", "bounds": (-20, 20), **_LONG_RUN},
    ),
    # The paper prints no c1, c2 or inertia; these are Clerc's usual ones, with one global best.
    "hebboul-pso": Preset(
        "Particle swarm, as Hebboul, Korichi and Hebboul (2022)",
        {
            "optimizer": "pso-i",
            "controls": {"w": 0.729, "c1": 1.494, "c2": 1.494, "neighbourhood": 1},
            "bounds": (-15, 15),
            **_LONG_RUN,
        },
    ),
    "hebboul-ga": Preset(
        "Genetic algorithm, as Hebboul, Korichi and Hebboul (2022)",
        {"optimizer": "ga", "bounds": (-15, 15), **_LONG_RUN},
    ),
    # The paper prints no population or number of generations.
    "ionic-liquid-ga": Preset(
        "Genetic algorithm on the one-step objective, as the ionic-liquid paper",
        {"optimizer": "ga", "objective": "one-step", **_LONG_RUN},
    ),
}
