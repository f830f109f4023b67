"""What in a problem looks like a slip: a number in another unit, or a reaction that loses atoms.

Such a problem can still be solved, so it is not refused; but its answer must not look trustworthy.
"""

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from tieline.calculator.problem import EquilibriumProblem
from tieline.intake.lookup.compounds import UnknownCompoundError, identify
from tieline.intake.lookup.gases import spelled_out
from tieline.intake.lookup.volatility import srk_constants, vapour_curve
from tieline.models.catalogue import Model, StatedMatrix
from tieline.models.stated import Fitted, Liquid, Srk
from tieline.models.table import FACTOR, SHAPE, M
from tieline.models.vapour import Correlation
from tieline.wording import listed

# Fits stay well below this in τ, Λ or A, and energies in K, J/mol or cal/mol mostly lie above.
LARGEST_INTERACTION = 60.0
LARGEST_ALPHA = 1.5
# In kPa, from helium to mercury. A value in bar, MPa or Pa falls outside.
CRITICAL_PRESSURES = (225.0, 200_000.0)
# Even propane freezes above this T/Tc.
FROZEN = 0.2
# In K. A lower temperature of a liquid is more likely one in °C.
COLDEST = 120.0
# Sources differ by far less than these factors, and units by more.
CONSTANT_FACTOR, PRESSURE_FACTOR = 1.4, 3.0
# Of the atoms of one element on a side. Coefficients such as 0.333 are rounded.
IMBALANCE = 0.005


class _Range(NamedTuple):
    low: float
    high: float
    advice: str


def doubts_of(problem: EquilibriumProblem) -> list[str]:
    """Sentences, each with its place and its remedy."""
    checks = _on_the_pairs, _on_the_temperature, _on_the_constants, _on_the_vapour, _on_the_atoms
    return [doubt for check in checks for doubt in check(problem)]


def _on_the_pairs(problem: EquilibriumProblem) -> Iterator[str]:
    model, names, record = problem.model, problem.components, problem.model.record
    if not isinstance(model, Fitted):
        matrices = {matrix: getattr(model, matrix.key) for matrix in record.forms[model.form]}
    elif model.measured is None and problem.T:  # not from a fit, but written by hand
        matrices = {StatedMatrix("", "a + b/T", M): model.parameters.at(problem.T)}
    else:
        return
    for matrix, values in matrices.items():
        usual = _usual_range(problem, matrix)
        pairs = itertools.combinations if matrix.is_symmetric else itertools.permutations
        if odd := [
            f"{values[i][j]:g} for {names[i]} with {names[j]}"
            for i, j in pairs(range(len(names)), 2)
            if not usual.low <= values[i][j] <= usual.high
        ]:
            yield f"{matrix.symbol} is {listed(odd)}, far from any usual value. {usual.advice}"


def _usual_range(problem: EquilibriumProblem, matrix: StatedMatrix) -> _Range:
    record, most = problem.model.record, LARGEST_INTERACTION
    if record.is_equation_of_state:
        return _Range(-1, 1, "It is a fraction, not a percentage.")
    if matrix.layer == SHAPE:
        return _Range(-LARGEST_ALPHA, LARGEST_ALPHA, "It lies between 0.1 and 0.5 as a rule.")
    if isinstance(problem.model, Fitted):
        return _Range(-most, most, "a has no unit, and b is in K.")
    if matrix.layer == FACTOR:
        is_only_one = isinstance(record, Model) and not record.is_exponential
        return _Range(
            0,
            math.inf if is_only_one else most,
            "It has no unit: from an energy E in K it is exp(−E/T)"
            + ("." if isinstance(record, Model) else " times the ratio of the molar volumes."),
        )
    return _Range(-most, most, "It has no unit: divide a value in K by T, and an energy by RT.")


def _on_the_temperature(problem: EquilibriumProblem) -> Iterator[str]:
    model, temperature = problem.model, problem.T
    if temperature is None:
        return
    if isinstance(model, Srk):
        if min(model.Tc) * FROZEN > temperature:
            yield f"At {temperature:g} K every component would be frozen. Check that T is in K."
        return
    curves = [p for p in (model.vapor.psat if model.vapor else []) if isinstance(p, Correlation)]
    matters = curves or isinstance(model, Fitted)
    matters = matters or any(reaction.needs_temperature for reaction in problem.reactions)
    is_cryogenic = any(curve.valid and curve.valid[0] <= temperature for curve in curves)
    if matters and temperature < COLDEST and not is_cryogenic:
        yield f"Hardly anything is liquid at {temperature:g} K. Check that T is in K, not in °C."


def _on_the_constants(problem: EquilibriumProblem) -> Iterator[str]:
    if not isinstance(model := problem.model, Srk):
        return
    low, high = CRITICAL_PRESSURES
    for name, critical_t, critical_p in zip(problem.components, model.Tc, model.Pc, strict=True):
        tabulated: dict[str, float] = {}
        with suppress(UnknownCompoundError):
            tabulated = srk_constants(spelled_out(name)).values
        if not low <= critical_p <= high:
            yield f"Pc of {name} is {critical_p:.7g} kPa, which is unheard of. Check its unit."
            tabulated = {"Tc": tabulated.get("Tc", critical_t)}
        for key, value, unit in (("Tc", critical_t, "K"), ("Pc", critical_p, "kPa")):
            if abs(math.log(value / tabulated.get(key, value))) > math.log(CONSTANT_FACTOR):
                yield (
                    f"{key} of {name} is {value:.7g} {unit}, but {tabulated[key]:.5g} {unit} is "
                    "tabulated. Check its unit."
                )


def _on_the_vapour(problem: EquilibriumProblem) -> Iterator[str]:
    model, temperature = problem.model, problem.T
    if not (isinstance(model, Liquid) and model.vapor and temperature):
        return
    for name, entry in zip(problem.components, model.vapor.psat, strict=True):
        try:
            curve = vapour_curve(spelled_out(name))
        except UnknownCompoundError:
            continue
        if not curve.valid[0] <= temperature <= curve.valid[1]:
            continue
        given, known = (each.ln_kilopascals(temperature) for each in (entry, curve.equation()))
        if abs(given - known) > math.log(PRESSURE_FACTOR):
            yield (
                f"The vapour pressure of {name} comes to {math.exp(min(given, 700)):.3g} kPa, but "
                f"{math.exp(known):.3g} kPa is tabulated. Check the equation's form and units."
            )


def _on_the_atoms(problem: EquilibriumProblem) -> Iterator[str]:
    for number, reaction in enumerate(problem.reactions, 1):
        taking_part = [(n, nu) for n, nu in zip(problem.components, reaction.nu, strict=True) if nu]
        try:
            compounds = [identify(spelled_out(name)) for name, _ in taking_part]
        except UnknownCompoundError:  # nothing can be said of a label
            continue
        sides: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
        for compound, (_, nu) in zip(compounds, taking_part, strict=True):
            for element, count in re.findall(r"([A-Z][a-z]?)([0-9]*)", compound.formula):
                sides[element][nu > 0] += abs(nu) * int(count or 1)
        if lost := [
            f"{before:g} {element} become {after:g}"
            for element, (before, after) in sides.items()
            if not math.isclose(before, after, rel_tol=IMBALANCE)
        ]:
            formulas = [
                f"{n} is {c.formula}" for (n, _), c in zip(taking_part, compounds, strict=True)
            ]
            yield (
                f"Reaction {number} does not balance: {listed(lost)}, if {listed(formulas)}. "
                "Check its coefficients, and whether a component is missing."
            )
