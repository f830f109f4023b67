"""The composition of a phase, from whichever measures of it a record gives."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np

from tieline.arrays import Array
from tieline.intake.thermoml.record import RecordedQuantity, Value
from tieline.measurements import Basis

BASES: dict[str, Basis] = {"Mole fraction": "mole", "Mass fraction": "mass"}


class Measure(NamedTuple):
    """So much `of` one compound `per` so much of the phase, the solvent or the rest of that."""

    of: Literal["mol", "kg"]
    per: Literal["mol", "kg"]
    whole: Literal["phase", "solvent", "rest"]


# Those by volume are absent: they need a density.
MEASURES = {
    "Mole fraction": Measure("mol", "mol", "phase"),
    "Mass fraction": Measure("kg", "kg", "phase"),
    "Amount per mass of solution, mol/kg": Measure("mol", "kg", "phase"),
    "Molality, mol/kg": Measure("mol", "kg", "rest"),
    "Amount ratio of solute to solvent": Measure("mol", "mol", "rest"),
    "Mass ratio of solute to solvent": Measure("kg", "kg", "rest"),
    "Solvent: Mole fraction": Measure("mol", "mol", "solvent"),
    "Solvent: Mass fraction": Measure("kg", "kg", "solvent"),
    "Solvent: Amount ratio of component to other component of binary solvent": Measure(
        "mol", "mol", "rest"
    ),
    "Solvent: Mass ratio of component to other component of binary solvent": Measure(
        "kg", "kg", "rest"
    ),
}


class Composition(NamedTuple):
    """Fractions and their standard uncertainties. `converted` names the measures, if any."""

    fractions: list[float]
    uncertainties: list[float | None]
    converted: tuple[str, ...] = ()


def composition(
    values: Mapping[RecordedQuantity, Value],
    phase: str,
    compounds: Sequence[str],
    molar_masses: Sequence[float | None],
    basis: Basis,
) -> Composition | None:
    """None unless the values fix every fraction. What is below a limit counts as 0."""
    given = {
        quantity: Value(0.0) if value.is_upper_limit else value
        for quantity, value in values.items()
        if quantity.phase == phase and quantity.name in MEASURES and quantity.compound in compounds
    }
    if not given:
        return None
    own = {q.compound: value for q, value in given.items() if BASES.get(q.name) == basis}
    if len(own) >= len(compounds) - 1:
        rest = Value(max(round(1 - sum([value.number for value in own.values()]), 14), 0.0))
        found = [own.get(key, rest) for key in compounds]
        return Composition([x.number for x in found], [x.uncertainty for x in found])
    if len(given) != len(compounds) - 1 or None in molar_masses:
        return None
    return _converted(given, list(compounds), np.array(molar_masses) / 1000, basis)


def _converted(
    given: dict[RecordedQuantity, Value], compounds: list[str], kilograms: Array, basis: Basis
) -> Composition | None:
    """Each measure is a ratio of two sums of amounts, and so one linear equation in them."""
    units = {"mol": np.ones(len(compounds)), "kg": kilograms}
    parts, wholes = [], []
    for quantity in given:
        measure, is_own = MEASURES[quantity.name], np.array(compounds) == quantity.compound
        members = np.isin(compounds, quantity.solvent or compounds)
        if measure.whole == "phase":
            members[:] = True
        elif not quantity.solvent and (len(compounds) > 2 or measure.whole == "solvent"):
            return None  # the record does not say what the solvent is
        parts.append(is_own * units[measure.of])
        wholes.append((members & ~(is_own & (measure.whole == "rest"))) * units[measure.per])

    def solved(numbers: Array) -> Array:
        equations = np.vstack([np.array(parts) - numbers[:, None] * wholes, units["mol"]])
        amounts = np.linalg.solve(equations, np.eye(len(compounds))[-1])
        amounts *= units["mol" if basis == "mole" else "kg"]
        fractions: Array = amounts / amounts.sum()
        return fractions

    numbers = np.array([value.number for value in given.values()])
    errors = [value.uncertainty or 0.0 for value in given.values()]
    try:
        with np.errstate(all="ignore"):
            fractions = solved(numbers)
            shifts = [solved(numbers + step) - fractions for step in np.diag(errors)]
            spread = np.linalg.norm(shifts, axis=0)
    except np.linalg.LinAlgError:
        return None
    if not (fractions > -1e-12).all():
        return None
    return Composition(
        np.round(fractions.clip(0), 15).tolist(),
        [u if 0 < u < 1 else None for u in spread.tolist()],
        tuple(dict.fromkeys(q.name for q in given if BASES.get(q.name) != basis)),
    )
