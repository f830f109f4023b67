"""From the form to a request. No parameter is assumed for a field that is empty."""

from typing import Any

from tieline.calculator.problem import EquilibriumProblem, LnK
from tieline.calculator.result import EquilibriumOptions
from tieline.errors import InputError, concerning
from tieline.intake.typed_numbers import plain_number
from tieline.jobs.kinds.equilibrium import EquilibriumRequest
from tieline.models.catalogue import StatedMatrix
from tieline.models.stated import FITTED, OPTIONAL_CONSTANTS
from tieline.optimize.catalogue import METHODS
from tieline.report.equilibrium_words import equation_of
from tieline.web.documents import validated
from tieline.web.equilibrium.layout import (
    PRESSURE_FORMS,
    SEARCH_NUMBERS,
    SRK_NUMBERS,
)
from tieline.web.equilibrium.sheet import SRK_DEFAULTS, Sheet


def read_request(sheet: Sheet) -> EquilibriumRequest:
    for position, component in enumerate(sheet.components, 1):
        if not sheet.text(f"name.{component}"):
            raise InputError(f"component {position} has no name")
    problem = {
        "name": sheet.text("title"),
        "components": [sheet.name(c) for c in sheet.components],
        "T": sheet.optional_number("T", "The temperature"),
        "P": sheet.optional_number("P", "The pressure"),
        "feed": [sheet.number(f"feed.{c}", f"The feed of {sheet.name(c)}") for c in sheet.fed],
        "feed_kind": "transformed" if sheet.is_transformed else "real",
        "model": _model(sheet),
        "remarks": sheet.fit_remarks,
        "reactions": [_reaction(sheet, key, k) for k, key in enumerate(sheet.reactions, 1)],
        "reference_components": [sheet.position(c) - 1 for c in sheet.references],
    }
    if problem["reference_components"] and len(sheet.references) != len(sheet.reactions):
        raise InputError("Tick as many reference components as there are reactions")
    if sheet.is_transformed and not sheet.references:
        raise InputError("A transformed feed needs its reference components; tick them")
    return EquilibriumRequest(
        problem=validated(problem, EquilibriumProblem.model_validate),
        options=validated(_options(sheet), EquilibriumOptions.model_validate),
    )


def _model(sheet: Sheet) -> dict[str, Any]:
    form = sheet.model
    model: dict[str, Any] = {"kind": form.kind}
    if form.kind == FITTED:
        if sheet.fit is None:
            raise InputError("model: the fitted parameters are those of other components")
        model = sheet.fit.model_dump()
    for key, label in form.constants.items():
        fields = [(f"{key}.{c}", f"{label} of {sheet.name(c)}") for c in sheet.components]
        if key not in OPTIONAL_CONSTANTS:
            model[key] = [sheet.number(*field) for field in fields]
        elif any(sheet.text(name) for name, _ in fields):
            given = [sheet.optional_number(*field) for field in fields]
            usual = model[OPTIONAL_CONSTANTS[key]]
            model[key] = [u if g is None else g for g, u in zip(given, usual, strict=True)]
    for parameter in sheet.form.pairs:
        model[parameter.key] = [
            [_pair_value(sheet, parameter, row, column) for column in sheet.components]
            for row in sheet.components
        ]
    if form.is_equation_of_state:
        values = {key: sheet.optional_number(key, label) for key, label in SRK_NUMBERS.items()}
        a, b, *m = (SRK_DEFAULTS[key] if v is None else v for key, v in values.items())
        return model | {"Omega_a": a, "Omega_b": b, "m_coefficients": m}
    pressures = [read_vapour_pressure(sheet, c) for c in sheet.components if sheet.has_vapour]
    return model | {"vapor": {"psat": pressures} if pressures else None}


def _pair_value(sheet: Sheet, parameter: StatedMatrix, row: str, column: str) -> float:
    if row == column:
        return parameter.diagonal
    label = f"{parameter.symbol} of {sheet.name(row)} with {sheet.name(column)}"
    return sheet.number(sheet.pair_field(parameter, row, column), label)


def read_vapour_pressure(sheet: Sheet, component: str) -> dict[str, Any]:
    form, place = sheet.pressure_form(component), f"The vapour pressure of {sheet.name(component)}"
    entry: dict[str, Any] = {"form": form}
    for key in PRESSURE_FORMS[form].coefficients:
        entry[key] = sheet.number(f"psat.{form}.{key}.{component}", f"{place}, {key}")
    ends = [f"psat.{form}.{end}.{component}" for end in ("from", "to")]
    if any(map(sheet.text, ends)):
        entry["valid"] = [sheet.number(end, f"{place}, an end of its range") for end in ends]
    return entry


def _reaction(sheet: Sheet, key: str, number: int) -> dict[str, Any]:
    place, names = f"Reaction {number}", [sheet.name(c) for c in sheet.components]
    nu = [
        sheet.optional_number(f"nu.{key}.{c}", f"{place}, {sheet.name(c)}") or 0.0
        for c in sheet.components
    ]
    reaction: dict[str, Any] = {"equation": equation_of(names, nu), "nu": nu}
    if sheet.text(f"constant.{key}") != "lnK":
        return reaction | {"K": sheet.number(f"K.{key}", f"{place}, K")}
    terms = {t: sheet.optional_number(f"lnK.{t}.{key}", f"{place}, {t}") for t in LnK.model_fields}
    given = {term: value for term, value in terms.items() if value is not None}
    if not given:
        raise InputError(f"{place}: give at least one term of ln K")
    return reaction | {"lnK": given}


def _options(sheet: Sheet) -> dict[str, Any]:
    optimizer = sheet.text("optimizer") or "auto"
    options: dict[str, Any] = {"optimizer": optimizer}
    for name, method in METHODS.items():
        if name == optimizer:
            options["finish"] = sheet.text("finish")
            for key in filter(sheet.text, SEARCH_NUMBERS):
                with concerning(key):
                    options[key] = plain_number(sheet.text(key))
            controls = {
                key: sheet.optional_number(f"control.{name}.{key}", key) for key in method.controls
            }
            options["controls"] = {key: v for key, v in controls.items() if v is not None}
    return {key: value for key, value in options.items() if value != ""}
