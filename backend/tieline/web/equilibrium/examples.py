"""Problems to start from. Constants that they leave out are looked up as for any other."""

from collections.abc import Mapping
from dataclasses import dataclass

from tieline.web.equilibrium.sheet import Sheet


@dataclass(frozen=True)
class ExampleProblem:
    label: str
    origin: str
    feed: dict[str, float]
    fields: Mapping[str, object]

    def sheet(self) -> Sheet:
        keys = [f"c{k + 1}" for k in range(len(self.feed))]
        texts = {"components": " ".join(keys), "title": f"{self.label} ({self.origin})"}
        for key, (name, moles) in zip(keys, self.feed.items(), strict=True):
            texts |= {f"name.{key}": name, f"feed.{key}": str(moles)}
        return Sheet(texts | {name: str(value) for name, value in self.fields.items()})


EXAMPLES = {
    "boiling": ExampleProblem(
        "Boiling aromatics",
        "vapour pressures looked up",
        {"benzene": 0.4, "toluene": 0.3, "p-xylene": 0.3},
        {"model": "ideal", "vapour": "on", "T": 380, "P": 101.325},
    ),
    "compressed-gas": ExampleProblem(
        "Compressed gas",
        "constants looked up, k made up",
        {"methane": 0.6, "n-butane": 0.4},
        {"model": "SRK", "T": 300, "P": 5000, "SRK.kij.c1.c2": 0.02},
    ),
    "two-liquids": ExampleProblem(
        "Two liquids",
        "made-up parameters",
        {"carrier": 0.45, "solute": 0.15, "solvent": 0.4},
        {"model": "NRTL", "T": 298.15}
        | {"NRTL.tau.c1.c2": 1.1, "NRTL.tau.c2.c1": -0.2, "NRTL.alpha.c1.c2": 0.3}
        | {"NRTL.tau.c1.c3": 3.2, "NRTL.tau.c3.c1": 1.4, "NRTL.alpha.c1.c3": 0.2}
        | {"NRTL.tau.c2.c3": 0.4, "NRTL.tau.c3.c2": -0.3, "NRTL.alpha.c2.c3": 0.3},
    ),
    "hydration": ExampleProblem(
        "A hydration",
        "made-up parameters",
        {"olefin": 1, "water": 2, "alcohol": 0, "solvent": 0.5},
        {"model": "Margules", "T": 330, "reactions": "r1", "K.r1": 0.4}
        | {"nu.r1.c1": -1, "nu.r1.c2": -1, "nu.r1.c3": 1}
        | {"Margules.A.c1.c2": 3.4, "Margules.A.c1.c3": 0.6, "Margules.A.c1.c4": 0.1}
        | {"Margules.A.c2.c3": 1.1, "Margules.A.c2.c4": 3.0, "Margules.A.c3.c4": 0.4},
    ),
}
