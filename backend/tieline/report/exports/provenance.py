"""What every export that allows comments says about the parameters it carries."""

import textwrap
import unicodedata
from dataclasses import dataclass

import numpy as np

from tieline.arrays import Array
from tieline.models.catalogue import MODELS
from tieline.models.parameters import equations_of, units_of
from tieline.models.terms import TERMS
from tieline.regression.ranking import ranked
from tieline.regression.result import FitResult
from tieline.report.reliability import answers, doubts, headline
from tieline.report.steering import departures, fitted_lines, prior_statements

WIDTH = 76
# ASCII, because simulators read their input in all sorts of code pages.
_SPELLED = str.maketrans(
    {
        **{"α": "alpha", "τ": "tau", "φ": "phi", "θ": "theta", "γ": "gamma", "Σ": "sum"},
        **{"∞": "-inf", "–": "-", "×": "x", "±": "+/-", "’": "'", "≈": "~"},
        **{
            "ᵢ": "_i",
            "ⱼ": "_j",
            "ₖ": "_k",
            "ᴱ": "E",
            "−": "-",
            "²": "^2",
            "½": "1/2",
            "“": "'",
            "”": "'",
        },
    }
)


@dataclass(frozen=True)
class CheckValue:
    """Activity coefficients to compare a simulator's with."""

    temperature: float
    x: list[float]
    gammas: list[float]


def temperature_range(result: FitResult) -> tuple[float, float]:
    temperatures = [line.T for line in result.tie_lines]
    return min(temperatures), max(temperatures)


def energy_at_one_temperature(result: FitResult) -> tuple[Array, str]:
    """The model's energies over R, in K, for a format without temperature terms; and in words."""
    values, sign = result.parameters, MODELS[result.model].energy_sign
    temperature, names = middle_temperature(result), sorted(values.terms, key=lambda n: n != "b")
    words = f"({' + '.join(name + TERMS[name].energy_factor for name in names)})"
    if any(np.any(matrix) for name, matrix in values.terms.items() if name != "b"):
        words += f", valid at {temperature:g} K ONLY: this format has no temperature terms"
    return sign * temperature * values.at(temperature), words


def middle_temperature(result: FitResult) -> float:
    return round(sum(temperature_range(result)) / 2, 6)


def check_value(result: FitResult) -> CheckValue:
    """At unequal fractions, so that a swap of components or indices shows."""
    from tieline.models.mixture import ln_gamma_and_jacobian, mixture_at  # slow to import

    shares = np.arange(1, len(result.components) + 1)
    x = (shares / shares.sum()).round(2)
    x[-1] = round(1 - x[:-1].sum(), 2)
    temperature = middle_temperature(result)
    ln_gamma = ln_gamma_and_jacobian(mixture_at(result, temperature), x)[0]
    return CheckValue(temperature, x.tolist(), np.exp(ln_gamma).tolist())


def one_line(text: str) -> str:
    """No line break or control character, with which text could leave its comment or cell."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def in_ascii(text: str) -> str:
    spelled = text.translate(_SPELLED)
    for first in "ijk":
        for second in "ijk":
            spelled = spelled.replace(f"_{first}_{second}", f"_{first}{second}")
    letters = (c for c in unicodedata.normalize("NFKD", spelled) if not unicodedata.combining(c))
    return one_line("".join(letters)).encode("ascii", "replace").decode()


def verdict_statements(result: FitResult) -> list[str]:
    steered = filter(None, [departures(result.options)])
    return [f"Verdict: {headline(result)}.", *answers(result), *steered]


def statements(result: FitResult, *conventions: str) -> list[str]:
    """`conventions` say how the format holds a and b."""
    model, check = MODELS[result.model], check_value(result)
    low, high = temperature_range(result)
    span = f"{low:g} K" if low == high else f"{low:g} to {high:g} K"
    return [
        f"{model.title} parameters from Tieline {result.version}".strip(),
        *verdict_statements(result),
        *(f"Component {k}: {name}" for k, name in enumerate(result.components, 1)),
        *equations_of(result),
        units_of(result),
        *([f"The model is that of doi:{model.doi}."] if model.doi else []),
        *conventions,
        f"{'Judged against' if result.optimizer == 'none' else 'Fitted to'} {fitted_lines(result)} "
        f"at {span}.",
        *doubts(result),
        *ranked(result.warnings),
        *prior_statements(result),
        f"Check: at {check.temperature:g} K and x = {', '.join(f'{x:g}' for x in check.x)}, "
        f"gamma_1 = {check.gammas[0]:.8g}.",
    ]


def comments(result: FitResult, mark: str, *conventions: str) -> list[str]:
    return [
        f"{mark} {line}"
        for statement in statements(result, *conventions)
        for line in textwrap.wrap(in_ascii(statement), WIDTH, subsequent_indent="  ")
    ]


def as_file(lines: list[str]) -> bytes:
    return ("\n".join(lines) + "\n").encode()
