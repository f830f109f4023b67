"""Measured densities, as the reader delivers them and every density fit takes them."""

from typing import Annotated, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from tieline.intake.answers import HIGHEST_TEMPERATURE, LONGEST_NAME, LOWEST_TEMPERATURE
from tieline.measurements import Basis

MAX_COMPONENTS, MAX_MIXTURES, MAX_POINTS = 10, 200, 20_000
# Wider than any liquid, yet a slip between kg/m³ and g/cm³ falls outside.
LOWEST_DENSITY, HIGHEST_DENSITY = 50.0, 25_000.0
SAME_MOLAR_MASS = 0.01
Density = Annotated[float, Field(ge=LOWEST_DENSITY, le=HIGHEST_DENSITY)]
Temperature = Annotated[float, Field(ge=LOWEST_TEMPERATURE, le=HIGHEST_TEMPERATURE)]
MolarMass = Annotated[float, Field(gt=0, le=1e9)]


class Strict(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class DensityPoint(Strict):
    """K, mole fractions and kg/m³. `row` is the point's place in its file."""

    T: Temperature
    x: list[Annotated[float, Field(ge=0, le=1)]]
    density: Density
    row: int | None = None


class DensityMixture(Strict):
    """One table. `molar_masses` are in g/mol; `basis` is that of the original fractions."""

    components: list[Annotated[str, Field(min_length=1, max_length=LONGEST_NAME)]] = Field(
        min_length=2, max_length=MAX_COMPONENTS
    )
    molar_masses: list[MolarMass]
    points: list[DensityPoint] = Field(min_length=1)
    basis: Basis = "mole"
    file: str = ""
    source: str = ""
    notes: list[str] = Field(default_factory=list)

    @property
    def label(self) -> str:
        return " + ".join(self.components)

    def place(self, index: int) -> str:
        """Where a point is, for a message."""
        row = self.points[index].row
        return f"{self.file or self.label}: " + (f"row {row}" if row else f"point {index + 1}")

    @model_validator(mode="after")
    def _check(self) -> Self:
        size = len(self.components)
        if len(set(self.components)) != size or len(self.molar_masses) != size:
            raise ValueError("each component needs a name of its own and a molar mass")
        for number, point in enumerate(self.points, 1):
            if len(point.x) != size or abs(sum(point.x) - 1) > 1e-6:
                raise ValueError(f"point {number}: x must be {size} fractions that sum to 1")
        return self


class DensityData(Strict):
    """A mixture or a family of them. Components of the same name are the same substance."""

    mixtures: list[DensityMixture] = Field(min_length=1, max_length=MAX_MIXTURES)

    @property
    def components(self) -> dict[str, float]:
        """Each name with its molar mass, in order of appearance."""
        masses: dict[str, float] = {}
        for mixture in self.mixtures:
            for name, mass in zip(mixture.components, mixture.molar_masses, strict=True):
                masses.setdefault(name, mass)
        return masses

    @model_validator(mode="after")
    def _check(self) -> Self:
        if sum(len(mixture.points) for mixture in self.mixtures) > MAX_POINTS:
            raise ValueError(f"there are more than {MAX_POINTS:,} points")
        first = self.components
        for mixture in self.mixtures:
            for name, mass in zip(mixture.components, mixture.molar_masses, strict=True):
                if abs(mass / first[name] - 1) > SAME_MOLAR_MASS:
                    raise ValueError(
                        f"{mixture.file or mixture.label}: “{name}” has the molar mass {mass:g} "
                        f"here and {first[name]:g} in an earlier mixture; correct one, or give "
                        "different substances different names"
                    )
        return self
