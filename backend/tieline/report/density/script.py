"""A density fit as Python that needs only the standard library.

Users' text enters it through `ascii` alone, as string literals, and never as a comment.
"""

from collections.abc import Iterable

from tieline.density.options import TITLES
from tieline.density.rackett import compressibilities
from tieline.density.result import DensityResult, Equation

HEAD = '''"""{title} densities fitted by Tieline. Run this file to check it against the data.

density(x, T, mixture=0) is in kg/m3, for mole fractions x and T in K. `mixture` is a position in
MIXTURES. Nothing here warns of a temperature or composition outside DATA.
"""

import math
'''
REDLICH_KISTER = """
def density(x, T, mixture=0):
    entry = MIXTURES[mixture]
    theta = (T - entry["T0"]) / 100
    volume = 0.0  # cm3/mol
    for components, power, coefficients in entry["terms"]:
        factor = math.prod(x[i] for i in components)
        if power:
            factor *= (x[components[0]] - x[components[1]]) ** power
        volume += factor * sum(c * theta**n for n, c in enumerate(coefficients))
    return 1000 * sum(xi * M for xi, M in zip(x, entry["M"])) / volume
"""
RACKETT = '''
def density(x, T, mixture=0):
    """Tc is in K, Pc in MPa and Vc in cm3/mol."""
    entry = MIXTURES[mixture]
    Tc, Pc, Vc, Z_RA = (entry[key] for key in ("Tc", "Pc", "Vc", "Z_RA"))
    present = [i for i, xi in enumerate(x) if xi > 0]
{volume}
    return 1000 * sum(xi * M for xi, M in zip(x, entry["M"])) / volume


def rackett(Tc_over_Pc, Z, Tr):
    return 8.31446261815324 * Tc_over_Pc * Z ** (1 + math.pow(1 - Tr, EXPONENT))
'''
ADDED = "    volume = sum(x[i] * rackett(Tc[i] / Pc[i], Z_RA[i], T / Tc[i]) for i in present)"
MIXED = """    total = sum(x[i] * Vc[i] for i in present)
    Tcm = 0.0
    for i in present:
        for j in present:
            radii = Vc[i] ** (1 / 3) + Vc[j] ** (1 / 3)
            factor = 1 if K is None else K * math.sqrt(Vc[i] * Vc[j]) / radii**3  # 1 - k_ij
            Tcm += x[i] * Vc[i] * x[j] * Vc[j] / total**2 * factor * math.sqrt(Tc[i] * Tc[j])
    Z = sum(x[i] * Z_RA[i] for i in present)
    volume = rackett(sum(x[i] * Tc[i] / Pc[i] for i in present), Z, T / Tcm)"""
NETWORK = """ACTIVATIONS = {
    "linear": lambda z: z,
    "logistic": lambda z: 0.5 + 0.5 * math.tanh(z / 2),
    "tanh": math.tanh,
    "gaussian": lambda z: math.exp(-z * z),
}


def density(x, T, mixture=0):
    known = {"T": T}
    for k, (xi, M) in enumerate(zip(x, MIXTURES[mixture]["M"]), 1):
        known[f"x{k}"], known[f"M{k}"] = xi, M
    signals = [(known.get(name, 0.0) - centre) / spread for name, centre, spread in INPUTS]
    for layer in LAYERS:
        signals = [
            ACTIVATIONS[kind](slope * (bias + sum(w * s for w, s in zip(weights, signals))))
            for kind, slope, bias, weights in layer
        ]
    return OFFSET + SCALE * signals[0]
"""
CHECK = """

def aad_percent():
    return 100 * sum(abs(density(x, T, m) / rho - 1) for m, T, x, rho in DATA) / len(DATA)


if __name__ == "__main__":
    print("AAD in %:     ", aad_percent())
    print("Tieline gives:", {aad!r})
"""


def render_python(result: DensityResult) -> bytes:
    mixtures = result.data.mixtures
    entries: list[dict[str, object]] = [
        {"names": mixture.components, "M": mixture.molar_masses} for mixture in mixtures
    ]
    if network := result.network:
        inputs = zip(network.inputs, network.centres, network.spreads, strict=True)
        layers = (
            list(zip(one.activations, one.slopes, one.biases, one.weights, strict=True))
            for one in network.layers
        )
        body = _listing("INPUTS", inputs) + _listing("LAYERS", layers)
        body += f"OFFSET, SCALE = {network.offset!r}, {network.scale!r}\n{NETWORK}"
    elif equation := result.equation:
        for entry, mixture in zip(entries, mixtures, strict=True):
            entry |= _constants(result, equation, mixture.components)
        body = f"EXPONENT, K = {equation.exponent!r}, {equation.k!r}\n\n"
        body += RACKETT.format(volume=ADDED if equation.additive else MIXED)
    else:
        for entry, fit in zip(entries, result.mixtures, strict=True):
            if series := fit.redlich_kister:
                terms = [(one.components, one.power, one.coefficients) for one in series.terms]
                entry |= {"T0": series.T0, "terms": terms}
        body = "\n" + REDLICH_KISTER
    data = ((k, p.T, p.x, p.density) for k, mixture in enumerate(mixtures) for p in mixture.points)
    parts = [
        HEAD.format(title=TITLES[result.model]) + "\n",
        _listing("MIXTURES", entries),
        body,
        "\n\n# Mixture, T, x and the measured density.\n" + _listing("DATA", data),
        CHECK.format(aad=result.aad_percent),
    ]
    return "".join(parts).encode("ascii")


def _constants(result: DensityResult, equation: Equation, names: list[str]) -> dict[str, object]:
    by_name = {one.name: one for one in result.constants}
    constants = [by_name[name] for name in names]
    columns = {key: [getattr(one, key) for one in constants] for key in ("Tc", "Pc", "Vc")}
    return {**columns, "Z_RA": compressibilities(equation, constants).tolist()}


def _listing(name: str, items: Iterable[object]) -> str:
    return "".join([f"{name} = [\n", *(f"    {item!a},\n" for item in items), "]\n"])
