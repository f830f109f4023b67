"""The options of a density fit: one model for the library, the command line and the API."""

from typing import Literal

from pydantic import Field

from tieline.intake.densities.data import Strict
from tieline.optimize.options import BasicSearchOptions, search_option
from tieline.option_fields import like, option

DensityModel = Literal["redlich-kister", "rackett", "spencer-danner", "li", "network"]
Mixing = Literal["additive", "spencer-danner"]
Measure = Literal["aad", "mse"]
TITLES: dict[DensityModel, str] = {
    "redlich-kister": "Redlich-Kister",
    "rackett": "Rackett",
    "spencer-danner": "Spencer-Danner",
    "li": "Li",
    "network": "Neural network",
}
MOST_TERMS = 7


class CriticalValues(Strict):
    """Tc in K, Pc in MPa, Vc in cm³/mol. The limits catch most slips of unit."""

    Tc: float | None = Field(None, ge=100, le=5000)
    Pc: float | None = Field(None, ge=0.05, le=200)
    Vc: float | None = Field(None, ge=20, le=20_000)
    omega: float | None = Field(None, ge=-0.5, le=3)


class DensityOptions(BasicSearchOptions):
    """An option that the model has no use for is ignored, so one set serves a comparison."""

    model: DensityModel = option("redlich-kister", "Equation", labels=TITLES)
    """What is fitted to the densities."""
    constants: dict[str, CriticalValues] = option({}, "Critical constants")
    """Any of Tc (K), Pc (MPa), Vc (cm³/mol) and omega, by component. The rest is looked up."""
    terms: int | None = option(None, "Terms", ge=0, le=MOST_TERMS, when="model=redlich-kister")
    """Redlich-Kister terms for each pair; by default, as many as the data support."""
    mixing: Mixing = option("additive", "Mixing rule", when="model=rackett")
    """Whether Rackett's equation adds the pure volumes, or mixes by Spencer and Danner's rules."""
    objective: Measure = option("aad", "Minimise", when="model=rackett,spencer-danner,li")
    """The average absolute deviation or the mean squared error. A network takes the latter."""
    left_out: int = option(3, "Mixtures the network leaves out", ge=0, le=200)
    """The network is trained without each of these in turn, and then tested on it."""
    population: int | None = like(BasicSearchOptions, "population", None, le=2000)
    iterations: int | None = like(BasicSearchOptions, "iterations", None, le=1_000_000)
    finish: bool = search_option(True, "Finish a search")
    """A gradient method continues from the best point that a population optimizer found."""
