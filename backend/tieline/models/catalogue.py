"""One record for each model, for fits, the calculator, pages and exports alike. Free of Numba.

Code outside `models/` asks a record, and never compares a model's name.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from tieline.models.table import FACTOR, SHAPE, M
from tieline.wording import in_words

# How the literature prints a parameter: as the model's τ, or as its energy (in K: divided by R).
Unit = Literal["tau", "K", "J/mol", "cal/mol"]
R_JOULES, R_CALORIES = 8.314462618, 1.98721
PER_KELVIN: dict[Unit, float] = {"K": 1.0, "J/mol": R_JOULES, "cal/mol": R_CALORIES}


@dataclass(frozen=True)
class StatedMatrix:
    """A matrix of a problem file, under its `key` there, and the `layer` of the table it fills."""

    key: str
    symbol: str
    layer: int
    is_symmetric: bool = False

    @property
    def diagonal(self) -> float:
        return float(self.layer == FACTOR)


@dataclass(frozen=True, kw_only=True)
class PhaseModel:
    """What the calculator needs. A problem file states it at one temperature, under `kind`.

    `forms` are the sets of matrices that will do, by the words that tell them apart, and
    `constants` the labels of what each component has, by their keys.
    """

    name: str
    title: str
    doi: str = ""
    kind: str = ""
    convention: str = ""
    forms: Mapping[str, tuple[StatedMatrix, ...]] = field(default_factory=lambda: {"": ()})
    constants: Mapping[str, str] = field(default_factory=dict)
    can_split: bool = True
    is_equation_of_state: bool = False

    @property
    def label(self) -> str:
        """In the calculator."""
        return self.kind if self.convention else self.title


@dataclass(frozen=True, kw_only=True)
class Model(PhaseModel):
    """One that can be fitted. Its interactions are m_ij(T), and `extras` its other parameters.

    Articles print m as `symbol` (`is_exponential`: exp m), or as `energy`. A change of `scale` in
    m matters about as much as 1 in NRTL's τ. `starts` are the 0, 5, 25, 50, 75, 95 and 100 %
    points of m among good fits, with longer tails: the optima that are easy to miss lie there.
    `simpler` names a model that this one contains.
    """

    equations: tuple[str, ...]
    bounds: tuple[float, float]
    starts: tuple[float, ...]
    scale: float = 1.0
    extras: tuple[str, ...] = ()
    symbol: str = "m"
    energy: str = "w"
    is_exponential: bool = False
    is_symmetric: bool = False
    is_in_simulators: bool = False
    most_components: int | None = None
    simpler: str | None = None

    @property
    def energy_sign(self) -> int:
        """The energy is this times R T m."""
        return -1 if self.is_exponential else 1

    @property
    def size_limit(self) -> str:
        counts = [in_words(size) for size in range(2, (self.most_components or 0) + 1)]
        return f"{self.name} is for {' or '.join(counts)} components"

    def suits(self, size: int) -> bool:
        return size <= (self.most_components or size)


_TAU = StatedMatrix("tau", "τ", M)
_MARGULES_STARTS = (-12, -4, 0, 1.5, 3, 7, 12)

PHASE_MODELS = (
    Model(
        name="nrtl",
        title="NRTL",
        doi="10.1002/aic.690140124",
        equations=("gᴱ/RT = Σᵢ xᵢ (Σⱼ xⱼ τⱼᵢ Gⱼᵢ) / (Σₖ xₖ Gₖᵢ)", "Gᵢⱼ = exp(−αᵢⱼ τᵢⱼ)"),
        bounds=(-5.0, 20.0),
        starts=(-5, -3, -0.5, 1.8, 6, 17, 20),
        extras=("alpha",),
        symbol="τ",
        energy="Δg",
        is_in_simulators=True,
        kind="NRTL",
        convention="τᵢⱼ = (gᵢⱼ − gⱼⱼ) / RT and Gᵢⱼ = exp(−αᵢⱼ τᵢⱼ).",
        forms={
            "": (_TAU, StatedMatrix("alpha", "α", SHAPE, is_symmetric=True)),
            "with two α a pair": (_TAU, StatedMatrix("alpha", "α", SHAPE)),
            "with G given": (_TAU, StatedMatrix("G", "G", FACTOR)),
        },
    ),
    Model(
        name="uniquac",
        title="UNIQUAC",
        doi="10.1002/aic.690210115",
        equations=(
            "gᴱ/RT = Σᵢ xᵢ ln(φᵢ/xᵢ) + 5 Σᵢ xᵢ qᵢ ln(θᵢ/φᵢ) − Σᵢ xᵢ qᵢ ln(Σⱼ θⱼ τⱼᵢ)",
            "φᵢ = xᵢ rᵢ / Σⱼ xⱼ rⱼ",
            "θᵢ = xᵢ qᵢ / Σⱼ xⱼ qⱼ",
        ),
        bounds=(-8.0, 4.0),
        starts=(-6, -3.5, -1.2, -0.2, 0.4, 1.3, 2.5),
        scale=0.35,
        extras=("r", "q"),
        symbol="τ",
        energy="Δu",
        is_in_simulators=True,
        is_exponential=True,
        kind="UNIQUAC",
        convention="τᵢⱼ = exp(−(uᵢⱼ − uⱼⱼ) / RT), a positive number.",
        forms={"": (StatedMatrix("tau", "τ", FACTOR),)},
        constants={"r": "r", "q": "q", "q_prime": "q′"},
    ),
    Model(
        name="margules2",
        title="Two-suffix Margules",
        equations=("gᴱ/RT = ½ Σᵢ Σⱼ mᵢⱼ xᵢ xⱼ",),
        bounds=(-50.0, 50.0),
        starts=_MARGULES_STARTS,
        is_symmetric=True,
        kind="Margules",
        convention="gᴱ/RT is the sum of Aᵢⱼ xᵢ xⱼ over the pairs.",
        forms={"": (StatedMatrix("A", "A", M, is_symmetric=True),)},
    ),
    Model(
        name="margules3",
        title="Three-suffix Margules",
        equations=("gᴱ/RT = Σᵢ Σⱼ mᵢⱼ xᵢ xⱼ² + (½ Σᵢ Σⱼ mᵢⱼ − Q) x₁ x₂ x₃",),
        bounds=(-50.0, 50.0),
        starts=_MARGULES_STARTS,
        scale=1.5,
        extras=("Q",),
        most_components=3,
        simpler="margules2",
    ),
    PhaseModel(name="ideal", title="Ideal solution", kind="ideal", can_split=False),
    PhaseModel(
        name="wilson",
        title="Wilson",
        doi="10.1021/ja01056a002",
        kind="Wilson",
        convention="gᴱ/RT = −Σᵢ xᵢ ln Σⱼ Λᵢⱼ xⱼ, which never splits into two liquids.",
        forms={"": (StatedMatrix("Lambda", "Λ", FACTOR),)},
        can_split=False,
    ),
    PhaseModel(
        name="srk",
        title="SRK equation of state",
        doi="10.1016/0009-2509(72)80096-4",
        kind="SRK",
        convention="aᵢⱼ = (1 − kᵢⱼ) √(aᵢ aⱼ).",
        forms={"": (StatedMatrix("kij", "k", M, is_symmetric=True),)},
        constants={"Tc": "Tc / K", "Pc": "Pc / kPa", "omega": "ω"},
        is_equation_of_state=True,
    ),
)
MODELS = {model.name: model for model in PHASE_MODELS if isinstance(model, Model)}
BY_KIND = {model.kind: model for model in PHASE_MODELS if model.kind}


def models_with(extra: str) -> list[str]:
    return [name for name, model in MODELS.items() if extra in model.extras]


if TYPE_CHECKING:
    ModelName = str
else:
    ModelName = Literal[*MODELS]
