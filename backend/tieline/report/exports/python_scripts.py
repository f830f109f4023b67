"""Runnable Python for the libraries thermo and phasepy. Each script defines `gammas(x, T)`."""

from tieline.models.catalogue import MODELS
from tieline.models.parameters import ParameterSet
from tieline.report.exports.origins import provenance_of
from tieline.report.exports.provenance import as_file, check_value, comments

# thermo's argument for each of our parameters.
_THERMO = {
    "nrtl": {"a": "tau_as", "b": "tau_bs", "e": "tau_es", "f": "tau_fs", "alpha": "alpha_cs"},
    "uniquac": {"r": "rs", "q": "qs", "a": "tau_as", "b": "tau_bs", "e": "tau_cs", "f": "tau_ds"},
}
_PHASEPY = {
    "nrtl": ("component(name=name) for name in names", "NRTL(np.array(alpha), g=b, g1=a)"),
    "uniquac": (
        "component(name=name, ri=ri, qi=qi) for name, ri, qi in zip(names, r, q)",
        "uniquac(a0=-b, a1=-a)",
    ),
}


def render_thermo(result: ParameterSet) -> bytes:
    keywords = _THERMO[result.model].items()
    given = ", ".join(f"{key}={name}" for name, key in keywords if getattr(result.parameters, name))
    return _script(
        result,
        [f"from thermo import {result.model.upper()}"],
        [
            "def model_at(x, T):",
            f"    return {result.model.upper()}(T=T, xs=list(x), {given})",
            "",
            "",
            "def gammas(x, T):",
            "    return model_at(x, T).gammas()",
            "",
            "",
            "model = model_at(x, T)",
        ],
    )


def render_phasepy(result: ParameterSet) -> bytes:
    components, setting = _PHASEPY[result.model]
    return _script(
        result,
        [
            "import numpy as np",
            "from phasepy import component, mixture",
            f"from phasepy.actmodels import {result.model}",
        ],
        [
            "# For phasepy's flashes, also give each component its critical and Antoine constants.",
            f"components = [{components}]",
            "mix = mixture(components[0], components[1])",
            "for another in components[2:]:",
            "    mix.add_component(another)",
            "a, b = np.array(a), np.array(b)",
            f"mix.{setting}",
            "",
            "",
            "def gammas(x, T):",
            f"    ln_gammas = {result.model}(np.array(x, dtype=float), T, *mix.actmodelp)",
            "    return np.exp(ln_gammas).tolist()",
            "",
        ],
    )


def _script(result: ParameterSet, imports: list[str], body: list[str]) -> bytes:
    check, values = check_value(result, with_zeros=True), result.parameters.model_dump()
    names = *result.parameters.terms, *MODELS[result.model].extras
    gaps = provenance_of(result).gaps
    named = {"pairs_without_parameters": gaps.empty, "estimated_pairs": gaps.estimated}
    return as_file(
        [
            "# coding: ascii",  # or a component's name could pass for this declaration
            *comments(result, "#", with_zeros=True),
            "",
            *imports,
            "",
            f"names = {result.components!a}",
            *(f"{name} = {pairs!a}" for name, pairs in named.items() if pairs),
            *(_assignment(name, values[name]) for name in names),
            f"x, T = {check.x}, {check.temperature}",
            "",
            "",
            *body,
            "",
            'if __name__ == "__main__":',
            '    print("Activity coefficients:", gammas(x, T))',
            f'    print("Tieline gives:        ", {check.gammas})',
        ]
    )


def _assignment(name: str, value: list[float] | list[list[float]]) -> str:
    if not isinstance(value[0], list):
        return f"{name} = {value}"
    return "\n".join([f"{name} = [", *(f"    {row}," for row in value), "]"])
