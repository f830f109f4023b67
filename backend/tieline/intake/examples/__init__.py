"""The bundled examples and the template. All are simulated; see simulate.py."""

from dataclasses import dataclass
from importlib.resources import files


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


def template() -> bytes:
    """A clean tie-line file to overwrite with one's own numbers. It can be fitted as it is."""
    return files(__name__).joinpath("template.csv").read_bytes()
