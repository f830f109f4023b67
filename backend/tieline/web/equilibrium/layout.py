"""Which fields each model and each vapour-pressure equation has."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from tieline.calculator.options import EquilibriumOptions
from tieline.option_fields import describe


@dataclass(frozen=True)
class PairParameter:
    """`key` is its name in a problem file."""

    key: str
    symbol: str
    diagonal: float
    is_symmetric: bool = False


@dataclass(frozen=True)
class ModelForm:
    """`constants` are the labels of those that each component has, by their keys."""

    kind: str
    label: str
    convention: str = ""
    pairs: tuple[PairParameter, ...] = ()
    constants: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class PressureForm:
    equation: str
    coefficients: tuple[str, ...]


_TAU = PairParameter("tau", "τ", 0)
_NRTL = "τᵢⱼ = (gᵢⱼ − gⱼⱼ) / RT and Gᵢⱼ = exp(−αᵢⱼ τᵢⱼ)."

MODELS = {
    "ideal": ModelForm("ideal", "Ideal solution"),
    "Margules": ModelForm(
        "Margules",
        "Margules",
        "gᴱ/RT is the sum of Aᵢⱼ xᵢ xⱼ over the pairs.",
        (PairParameter("A", "A", 0, is_symmetric=True),),
    ),
    "NRTL": ModelForm(
        "NRTL", "NRTL", _NRTL, (_TAU, PairParameter("alpha", "α", 0, is_symmetric=True))
    ),
    "NRTL-alphas": ModelForm(
        "NRTL", "NRTL, with two α a pair", _NRTL, (_TAU, PairParameter("alpha", "α", 0))
    ),
    "NRTL-G": ModelForm("NRTL", "NRTL, with G given", _NRTL, (_TAU, PairParameter("G", "G", 1))),
    "Wilson": ModelForm(
        "Wilson",
        "Wilson",
        "gᴱ/RT = −Σᵢ xᵢ ln Σⱼ Λᵢⱼ xⱼ, which never splits into two liquids.",
        (PairParameter("Lambda", "Λ", 1),),
    ),
    "UNIQUAC": ModelForm(
        "UNIQUAC",
        "UNIQUAC",
        "τᵢⱼ = exp(−(uᵢⱼ − uⱼⱼ) / RT), a positive number.",
        (PairParameter("tau", "τ", 1),),
        {"r": "r", "q": "q", "q_prime": "q′"},
    ),
    "SRK": ModelForm(
        "SRK",
        "SRK equation of state",
        "aᵢⱼ = (1 − kᵢⱼ) √(aᵢ aⱼ).",
        (PairParameter("kij", "k", 0, is_symmetric=True),),
        {"Tc": "Tc / K", "Pc": "Pc / kPa", "omega": "ω"},
    ),
    "fit": ModelForm("fit", "The fitted model"),
}

PRESSURE_FORMS = {
    "ln_Pa_K": PressureForm("ln(P/Pa) = A + B / (T/K + C)", tuple("ABC")),
    "log10_mmHg_C": PressureForm("log₁₀(P/mmHg) = A − B / (t/°C + C)", tuple("ABC")),
    "dippr101_Pa_K": PressureForm("ln(P/Pa) = A + B/T + C ln T + D T^E", tuple("ABCDE")),
    "value_kPa": PressureForm("P/kPa at this temperature", ("value",)),
}

# Parts of the form's names: m1 to m3 are SRK's `m_coefficients`.
SRK_NUMBERS = {"Omega_a": "Ωa", "Omega_b": "Ωb", "m1": "m₀", "m2": "m₁", "m3": "m₂"}
SEARCH = describe(EquilibriumOptions)
SEARCH_NUMBERS = [name for name, option in SEARCH.items() if option.kind == "number"]
