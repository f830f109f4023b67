"""The settings of published fits, which all search on the objective alone."""

from dataclasses import dataclass
from typing import Any, Literal

PresetName = Literal[
    "hebboul-de", "hebboul-pso", "hebboul-ga", "ionic-liquid-ga", "bonilla-pso", "noorzad-ibfo"
]


@dataclass(frozen=True)
class Preset:
    label: str
    options: dict[str, Any]


_LONG_RUN = {"population": 200, "iterations": 1000, "allow_unsound": True}

PRESETS: dict[PresetName, Preset] = {
    "hebboul-de": Preset(
        "DE, Hebboul et al.",
        {"optimizer": "de-rand1", "bounds": (-20, 20), **_LONG_RUN},
    ),
    # The paper prints no c1, c2 or inertia; these are Clerc's usual ones, with one global best.
    "hebboul-pso": Preset(
        "PSO, Hebboul et al. 2022",
        {
            "optimizer": "pso-i",
            "controls": {"w": 0.729, "c1": 1.494, "c2": 1.494, "neighbourhood": 1},
            "bounds": (-15, 15),
            **_LONG_RUN,
        },
    ),
    "hebboul-ga": Preset(
        "GA, Hebboul et al. 2022",
        {"optimizer": "ga", "bounds": (-15, 15), **_LONG_RUN},
    ),
    # The paper prints no population, and keeps the best of about ten runs of 200 generations.
    "ionic-liquid-ga": Preset(
        "GA, as for 20 ionic liquids",
        {"optimizer": "ga", "objective": "one-step", **_LONG_RUN, "iterations": 200},
    ),
    # These two papers fit no tie lines, so they lend their search only.
    "bonilla-pso": Preset(
        "PSO, Bonilla-Petriciolet 2010",
        {"optimizer": "pso-c", "finish": "nelder-mead", "allow_unsound": True},
    ),
    "noorzad-ibfo": Preset(
        "iBFO, Noorzad et al. 2022", {"optimizer": "ibfo", "allow_unsound": True}
    ),
}
