"""Judge parameters from an article against tie lines, and look for the usual slips."""

import itertools
from dataclasses import dataclass
from typing import get_args

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, FiniteFloat, ValidationError

from tieline.errors import ConvergenceError, InputError
from tieline.intake.printed_parameters import PrintedValues, parse_parameters
from tieline.measurements import Measurements
from tieline.models.catalogue import MODELS, PER_KELVIN, ModelName, Unit
from tieline.models.parameters import Parameters, ParameterSet
from tieline.refusals import describe_invalid
from tieline.regression.options import FitOptions, Size
from tieline.regression.preparation import prepare
from tieline.regression.soundness import judge
from tieline.regression.verdict import POOR_RMSD
from tieline.wording import listed

# A slip explains a poor fit if undoing it leaves this share of the RMSD, and a passable fit.
EXPLAINED, PASSABLE_RMSD = 0.5, 0.05
MOST_SLIPS = 3
SCREENED_TIE_LINES = 12


class Printed(BaseModel):
    """`text` is the article's table. `alpha` serves the pairs for which the text has none."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    text: str = Field(max_length=20_000)
    unit: Unit
    model: ModelName = "nrtl"
    alpha: float | None = Field(None, gt=0, le=1)
    r: list[Size] | None = None
    q: list[Size] | None = None
    Q: FiniteFloat | None = None


class Reading(BaseModel):
    """One way to read the table, and how it fares."""

    description: str
    parameter_set: ParameterSet
    rmsd: float
    sound: bool


class Appraisal(BaseModel):
    """`as_printed` is None if those numbers cannot be computed with; `notes` then say why."""

    as_printed: Reading | None
    slips: list[Reading]
    notes: list[str]


@dataclass(frozen=True)
class _Way:
    unit: Unit
    negated: bool = False
    swapped: bool = False


def appraise(measurements: Measurements, printed: Printed) -> Appraisal:
    size, notes = len(measurements.components), []
    values = parse_parameters(printed.text, size, MODELS[printed.model].is_symmetric, printed.unit)
    if "r" in MODELS[printed.model].extras:
        prepared = prepare(measurements, FitOptions(model=printed.model, r=printed.r, q=printed.q))
        printed = printed.model_copy(update=prepared.options.model_dump(include={"r", "q"}))
        notes = prepared.notes
    _complete(values, printed)

    try:
        as_printed = _judged(measurements, printed, values, _Way(printed.unit))
    except (_Unusable, ConvergenceError) as error:
        as_printed, notes = None, [*notes, f"As printed, they cannot be used: {error}."]
    if as_printed and as_printed.rmsd <= POOR_RMSD:
        return Appraisal(as_printed=as_printed, slips=[], notes=notes)
    ceiling = min(PASSABLE_RMSD, EXPLAINED * as_printed.rmsd if as_printed else np.inf)
    slips = _slips(measurements, printed, values, ceiling)
    if not slips:
        notes.append(
            "No slip of unit, sign or index order explains the poor fit. Check that the article "
            "numbers the components as these data do."
        )
    return Appraisal(as_printed=as_printed, slips=slips, notes=notes)


class _Unusable(InputError):
    pass


def _complete(values: PrintedValues, printed: Printed) -> None:
    np.fill_diagonal(values.alpha, 0.0)
    extras = MODELS[printed.model].extras
    if "alpha" in extras and np.isnan(values.alpha).any():
        if printed.alpha is None:
            raise InputError("alpha: give α, either for each pair in the text or once for all")
        values.alpha[np.isnan(values.alpha)] = printed.alpha
    if "Q" in extras and len(values.alpha) == 3 and printed.Q is None:
        raise InputError("Q: this model needs its ternary constant")


def _slips(
    measurements: Measurements, printed: Printed, values: PrintedValues, ceiling: float
) -> list[Reading]:
    nearest = (
        measurements.temperatures == np.sort(measurements.temperatures)[len(measurements) // 2]
    )
    rows = np.flatnonzero(nearest)[:SCREENED_TIE_LINES]
    few = measurements.select(rows)
    symmetric = np.array_equal(values.values, values.values.T)
    slips = []
    for unit, negated, swapped in itertools.product(get_args(Unit), (False, True), (False, True)):
        way = _Way(unit, negated, swapped)
        if way == _Way(printed.unit) or (swapped and symmetric):
            continue
        try:
            if _judged(few, printed, values, way).rmsd < 2 * ceiling:
                slips.append(_judged(measurements, printed, values, way))
        except (_Unusable, ConvergenceError):
            continue
    return sorted((s for s in slips if s.rmsd < ceiling), key=lambda s: s.rmsd)[:MOST_SLIPS]


def _judged(
    measurements: Measurements, printed: Printed, values: PrintedValues, way: _Way
) -> Reading:
    parameter_set = _parameter_set(measurements.names, printed, values, way)
    try:
        judgement = judge(measurements, parameter_set, {})
    except InputError as error:
        raise _Unusable(str(error)) from None
    changes = {
        f"the values are {'τ itself' if way.unit == 'tau' else 'in ' + way.unit}": (
            way.unit != printed.unit
        ),
        "the signs are reversed": way.negated,
        "the indices i and j are swapped": way.swapped,
    }
    made = [change for change, applies in changes.items() if applies]
    return Reading(
        description=f"If {listed(made)}" if made else "As printed",
        parameter_set=parameter_set,
        rmsd=judgement.rmsd,
        sound=judgement.sound,
    )


def _parameter_set(
    names: list[str], printed: Printed, values: PrintedValues, way: _Way
) -> ParameterSet:
    model, table = MODELS[printed.model], values.values.T if way.swapped else values.values
    a, b = np.zeros((2, *table.shape))
    if way.unit != "tau":
        b = model.energy_sign * table / PER_KELVIN[way.unit]
    elif not model.is_exponential:
        a = table
    elif ((table + np.eye(len(table))) > 0).all():
        a = np.log(table + np.eye(len(table)))
    else:
        raise _Unusable(f"{model.title}'s τ is positive")
    sign = -1 if way.negated else 1
    extras = {"alpha": values.alpha.tolist(), "r": printed.r, "q": printed.q, "Q": printed.Q or 0.0}
    parameters = Parameters(
        a=(sign * a + 0.0).tolist(),
        b=(sign * b + 0.0).tolist(),
        **{name: extras[name] for name in model.extras},
    )
    try:
        return ParameterSet(components=names, model=model.name, parameters=parameters)
    except ValidationError as error:
        raise InputError(describe_invalid(error)) from None
