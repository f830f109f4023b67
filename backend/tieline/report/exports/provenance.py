"""What every export that allows comments says about the parameters it carries."""

import textwrap
import unicodedata
from dataclasses import dataclass

import numpy as np

from tieline.arrays import Array
from tieline.models.catalogue import MODELS
from tieline.models.parameters import ParameterSet, equations_of, units_of
from tieline.models.terms import TERMS
from tieline.report.exports.origins import provenance_of

WIDTH = 76
# ASCII, because simulators read their input in all sorts of code pages.
_SPELLED = str.maketrans(
    {
        **{"α": "alpha", "τ": "tau", "φ": "phi", "θ": "theta", "γ": "gamma", "Σ": "sum"},
        **{"∞": "-inf", "–": "-", "×": "x", "±": "+/-", "’": "'", "≈": "~", "°": "deg "},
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


def energy_at_one_temperature(result: ParameterSet) -> tuple[Array, str]:
    """The model's energies over R, in K, for a format without temperature terms; and in words."""
    values, sign = result.parameters, MODELS[result.model].energy_sign
    temperature, names = middle_temperature(result), sorted(values.terms, key=lambda n: n != "b")
    words = f"({' + '.join(name + TERMS[name].energy_factor for name in names)})"
    if varies_with_temperature(result):
        words += f", valid at {temperature:g} K ONLY: this format has no temperature terms"
    return sign * temperature * values.at(temperature), words


def varies_with_temperature(result: ParameterSet) -> bool:
    """Whether the energies do."""
    return any(np.any(matrix) for name, matrix in result.parameters.terms.items() if name != "b")


def middle_temperature(result: ParameterSet) -> float:
    return round(sum(provenance_of(result).temperatures) / 2, 6)


def check_value(result: ParameterSet, with_zeros: bool = False) -> CheckValue:
    """At unequal fractions, so that a swap of components or indices shows."""
    from tieline.models.mixture import ln_gamma_and_jacobian, mixture_at  # slow to import

    x = np.zeros(len(result.components))
    present = [*range(len(x))] if with_zeros else _without_gaps(result)
    shares, decimals = np.arange(1, len(present) + 1), 2 if len(present) <= 12 else 4
    x[present[:-1]] = (shares / shares.sum()).round(decimals)[:-1]
    x[present[-1]] = round(1 - x.sum(), decimals)
    temperature = middle_temperature(result)
    ln_gamma = ln_gamma_and_jacobian(mixture_at(result, temperature), x)[0]
    return CheckValue(temperature, x.tolist(), np.exp(ln_gamma).tolist())


def _without_gaps(result: ParameterSet) -> list[int]:
    """Components whose pairs all have parameters, so that a simulator's own play no part."""
    names, empty = result.components, set(map(frozenset, provenance_of(result).gaps.empty))

    def grown(start: int) -> list[int]:
        chosen = {start}
        for k, name in enumerate(names):
            if not any({name, names[other]} in empty for other in chosen):
                chosen.add(k)
        return sorted(chosen)

    return max(map(grown, range(len(names))), key=len)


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


def statements(result: ParameterSet, *conventions: str, with_zeros: bool = False) -> list[str]:
    """`conventions` say how the format holds a and b; `with_zeros`, that it cannot omit a pair."""
    model, check, origin = (
        MODELS[result.model],
        check_value(result, with_zeros),
        provenance_of(result),
    )
    first = next(k for k, x in enumerate(check.x) if x)
    return [
        f"{model.title} parameters from Tieline {origin.version}".strip(),
        *origin.verdict,
        *origin.gaps.statements(with_zeros),
        *(f"Component {k}: {name}" for k, name in enumerate(result.components, 1)),
        *equations_of(result),
        units_of(result),
        *([f"The model is that of doi:{model.doi}."] if model.doi else []),
        *conventions,
        *origin.basis,
        *origin.details,
        *origin.cautions,
        f"Check: at {check.temperature:g} K and x = {', '.join(f'{x:g}' for x in check.x)}, "
        f"gamma_{first + 1} = {check.gammas[first]:.8g}.",
    ]


def brief_statements(result: ParameterSet) -> list[str]:
    """What must not be lost even where there is only one line for it."""
    origin = provenance_of(result)
    return [*origin.verdict, *origin.gaps.statements(), *origin.cautions]


def comments(
    result: ParameterSet, mark: str, *conventions: str, with_zeros: bool = False
) -> list[str]:
    return [
        f"{mark} {line}"
        for statement in statements(result, *conventions, with_zeros=with_zeros)
        for line in textwrap.wrap(in_ascii(statement), WIDTH, subsequent_indent="  ")
    ]


def as_file(lines: list[str]) -> bytes:
    return ("\n".join(lines) + "\n").encode()
