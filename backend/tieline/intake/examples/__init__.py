"""The bundled examples and the template. Tie lines are simulated; see simulate.py."""

from dataclasses import dataclass
from importlib.resources import files

from tieline.binary_data import DataKind


@dataclass(frozen=True)
class Example:
    title: str
    description: str
    filename: str

    def content(self) -> bytes:
        return files(__name__).joinpath(self.filename).read_bytes()


EXAMPLES: dict[str, Example] = {
    "acetic-acid": Example(
        "Water + acetic acid + MIBK",
        "Simulated mass fractions of a classic extraction: one immiscible pair and a plait point.",
        "water-acetic-acid-mibk-simulated.csv",
    ),
    "ionic-liquid": Example(
        "Heptane + toluene + an ionic liquid",
        "Simulated mole fractions of an aromatics extraction: two immiscible pairs.",
        "heptane-toluene-ionic-liquid-simulated.csv",
    ),
    "binary": Example(
        "Methanol + cyclohexane",
        "Simulated mutual solubilities of a binary from 278 to 313 K.",
        "methanol-cyclohexane-simulated.csv",
    ),
}


def template(kind: DataKind = "tie-lines") -> bytes:
    """A clean file to overwrite with one's own numbers. It can be fitted as it is."""
    name = "template.csv" if kind == "tie-lines" else f"template-{kind}.csv"
    return files(__name__).joinpath(name).read_bytes()
