"""How a pair's interaction depends on temperature: m(T) = Σ coefficient · basis(T)."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

OptionalTerm = Literal["e", "f"]


@dataclass(frozen=True)
class Term:
    """`factor` follows the coefficient in m. A user may fix or bound it up to `widest`.

    In the energy R T m, the coefficient is called `energy`, and `energy_factor` follows it.
    """

    basis: Callable[[Any], Any]
    factor: str
    unit: str
    widest: float
    energy: str
    energy_factor: str
    energy_unit: str


TERMS = {
    "a": Term(np.ones_like, "", "", 1e3, "B", " T", " per K"),
    "b": Term(np.reciprocal, " / T", "K", 1e6, "A", "", ""),
    "e": Term(np.log, " ln T", "", 1e5, "C", " T ln T", " per K"),
    "f": Term(np.positive, " T", "K⁻¹", 1e3, "D", " T²", " per K²"),
}
# Every parameter set has these; a fit has the others only on request.
USUAL_TERMS = ("a", "b")


def formula(terms: Iterable[str], index: str = "") -> str:
    """Such as "a + b / T", or with the `index` ᵢⱼ "aᵢⱼ + bᵢⱼ / T"."""
    return " + ".join(f"{name}{index}{TERMS[name].factor}" for name in terms)


def with_unit(label: str, name: str) -> str:
    """The heading of a column of the parameter `name`."""
    return f"{label} / {TERMS[name].unit}" if name in TERMS and TERMS[name].unit else label
