"""Which fields each model and each vapour-pressure equation has."""

from dataclasses import dataclass

from tieline.calculator.result import EquilibriumOptions
from tieline.models.catalogue import BY_KIND, PhaseModel, StatedMatrix
from tieline.models.stated import FITTED
from tieline.option_fields import describe


@dataclass(frozen=True)
class ModelForm:
    label: str
    record: PhaseModel
    pairs: tuple[StatedMatrix, ...] = ()


@dataclass(frozen=True)
class PressureForm:
    equation: str
    coefficients: tuple[str, ...]


def form_key(record: PhaseModel, words: str) -> str:
    return f"{record.kind}, {words}" if words else record.kind


MODEL_FORMS = {
    form_key(record, words): ModelForm(
        ", ".join(filter(None, [record.title, words])), record, pairs
    )
    for record in BY_KIND.values()
    for words, pairs in record.forms.items()
} | {FITTED: ModelForm("The fitted model", PhaseModel(name=FITTED, title="", kind=FITTED))}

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
