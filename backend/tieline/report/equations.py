"""Each model's equations in words a reader can check, for the page and the exports."""

from dataclasses import dataclass

from tieline.errors import InputError


@dataclass(frozen=True)
class ModelDescription:
    title: str
    equations: list[str]
    units: str


EMPIRICAL_CAVEAT = (
    "Journals ask for these lines, but they prove no thermodynamic consistency: a high R² shows "
    "only that the tie lines are smooth. R is the raffinate, E the extract, and subscripts number "
    "the components."
)
_UNITS = "Row i, column j. T and b are in K; {} dimensionless."
_DESCRIPTIONS = {
    "nrtl": ModelDescription(
        "NRTL",
        [
            "gᴱ/RT = Σᵢ xᵢ (Σⱼ xⱼ τⱼᵢ Gⱼᵢ) / (Σₖ xₖ Gₖᵢ)",
            "Gᵢⱼ = exp(−αᵢⱼ τᵢⱼ)",
            "τᵢⱼ = aᵢⱼ + bᵢⱼ / T",
        ],
        _UNITS.format("a, α and τ are"),
    ),
    "uniquac": ModelDescription(
        "UNIQUAC",
        [
            "gᴱ/RT = Σᵢ xᵢ ln(φᵢ/xᵢ) + 5 Σᵢ xᵢ qᵢ ln(θᵢ/φᵢ) − Σᵢ xᵢ qᵢ ln(Σⱼ θⱼ τⱼᵢ)",
            "φᵢ = xᵢ rᵢ / Σⱼ xⱼ rⱼ",
            "θᵢ = xᵢ qᵢ / Σⱼ xⱼ qⱼ",
            "τᵢⱼ = exp(aᵢⱼ + bᵢⱼ / T)",
        ],
        _UNITS.format("a, r, q and τ are"),
    ),
    "margules2": ModelDescription(
        "Two-suffix Margules",
        ["gᴱ/RT = ½ Σᵢ Σⱼ mᵢⱼ xᵢ xⱼ", "mᵢⱼ = mⱼᵢ = aᵢⱼ + bᵢⱼ / T"],
        _UNITS.format("a and m are"),
    ),
    "margules3": ModelDescription(
        "Three-suffix Margules",
        [
            "gᴱ/RT = Σᵢ Σⱼ mᵢⱼ xᵢ xⱼ² + (½ Σᵢ Σⱼ mᵢⱼ − Q) x₁ x₂ x₃",
            "mᵢⱼ = aᵢⱼ + bᵢⱼ / T",
        ],
        _UNITS.format("a, m and Q are") + " A binary has no x₁ x₂ x₃ term.",
    ),
}


def describe_model(model_name: str) -> ModelDescription:
    if model_name not in _DESCRIPTIONS:
        raise InputError(f"there is no model {model_name!r}; choose {', '.join(_DESCRIPTIONS)}")
    return _DESCRIPTIONS[model_name]
