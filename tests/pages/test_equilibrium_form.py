"""The calculator's form: what it looks up, and that it neither loses nor invents a number."""

import json
import math

import numpy as np
import pytest

from tests.pages import samples
from tests.support import shared
from tieline.calculator.problem import EquilibriumProblem
from tieline.calculator.solving import equilibrate
from tieline.errors import InputError
from tieline.intake.lookup.compounds import UnknownCompoundError
from tieline.intake.lookup.volatility import srk_constants, vapour_curve
from tieline.jobs.kinds.equilibrium import EquilibriumRequest
from tieline.models.vapour import IdealGas
from tieline.web.equilibrium.constants import fill_constants
from tieline.web.equilibrium.examples import EXAMPLES
from tieline.web.equilibrium.filling import sheet_of, sheet_of_fit
from tieline.web.equilibrium.reading import read_request
from tieline.web.equilibrium.sheet import BLANK


def example(name, changes=()):
    sheet = EXAMPLES[name].sheet()
    fill_constants(sheet)
    sheet.texts.update(changes)
    return sheet, fill_constants(sheet)


def meaning(problem):
    """All that the answer depends on."""
    given = problem.model_dump(exclude={"reactions", "feed_kind"})
    if given["model"].get("G"):
        del given["model"]["alpha"]
    elif given["model"].get("alpha"):
        given["model"]["alpha"] = (
            given["model"]["alpha"] * (1 - np.eye(len(problem.components)))
        ).tolist()
    reactions = [(r.nu, r.ln_constant(problem.T), problem.feed_kind) for r in problem.reactions]
    return given, reactions


def test_every_benchmark_problem_comes_back_from_the_form_unchanged():
    entries = json.loads(shared("data/equilibrium/problems.json").read_text(encoding="utf-8"))
    options = {
        "optimizer": "pso-i",
        "stagnation": 9,
        "finish": "nelder-mead",
        "controls": {"w": 0.5},
    }
    assert len(entries) == 38
    for entry in entries:
        request = EquilibriumRequest(problem=EquilibriumProblem(**entry), options=options)
        read = read_request(sheet_of(request))
        assert meaning(read.problem) == meaning(request.problem), entry["id"]
        assert read.options == request.options


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_splits(name):
    assert equilibrate(read_request(example(name)[0]).problem).n_phases == 2


def test_a_fit_brings_its_parameters_range_and_faults():
    data = samples.measurements(temperatures=[300, 310, 320])
    fit = samples.result(data).model_copy(update={"faults": ["A third liquid forms."]})
    sheet = sheet_of_fit(fit)
    model = read_request(sheet).problem.model
    assert (model.parameters, model.measured, model.faults) == (
        fit.parameters,
        (300, 320),
        fit.faults,
    )
    sheet.texts["name.c1"] = "another"
    with pytest.raises(InputError, match="those of other components"):
        read_request(sheet)


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("two-liquids", {"NRTL.tau.c3.c2": " "}, "τ of solvent with solute is empty"),
        ("compressed-gas", {"SRK.kij.c1.c2": ""}, "k of methane with n-butane is empty"),
        ("compressed-gas", {"name.c2": "DES"}, "Tc / K of DES is empty"),
        ("boiling", {"name.c2": "DES"}, "The vapour pressure of DES, A is empty"),
        ("boiling", {"T": "hot"}, "The temperature: .hot. is not a number"),
        ("hydration", {"constant.r1": "lnK"}, "Reaction 1: give at least one term"),
        ("hydration", {"feed_kind": "transformed"}, "needs its reference components"),
    ],
)
def test_nothing_is_assumed_for_an_empty_field(name, changes, cause):
    with pytest.raises(InputError, match=cause):
        read_request(example(name, changes)[0])


def test_looked_up_constants_follow_the_name_and_typed_ones_stay():
    sheet, remarks = example("compressed-gas", {"omega.c2": "0,25", "name.c2": "propane"})
    model = read_request(sheet).problem.model
    assert (model.Tc[1], model.Pc[1], model.omega[1]) == pytest.approx(
        (369.9, 4251, 0.25), rel=1e-3
    )
    assert "Tabulated is ω = 0.15" in remarks["Tc", "c2"].text
    assert remarks["Tc", "c1"].text.startswith("Looked up: methane (CH4, CAS 74-82-8)")


def test_removing_a_component_leaves_the_others_their_parameters():
    sheet, _ = example("two-liquids")
    sheet.act("remove c2")
    assert read_request(sheet).problem.model.tau == [[0, 3.2], [1.4, 0]]
    sheet.act("add components")
    sheet.texts["name." + sheet.components[-1]] = "new"
    with pytest.raises(InputError, match="The feed of new is empty"):
        read_request(sheet)


@pytest.mark.parametrize(
    ("name", "source", "boiling_point"),
    [
        ("water", "Perry", 373.12),
        ("cycloheptane", "Poling", 391.95),
        ("2-chlorotoluene", "Landolt", 432),
    ],
)
def test_each_table_of_vapour_pressures_boils_at_one_atmosphere(name, source, boiling_point):
    curve = vapour_curve(name)
    [entry] = IdealGas(psat=[{"form": curve.form, **curve.coefficients}]).psat
    assert source in curve.source
    assert curve.valid[0] < boiling_point <= curve.valid[1]
    assert math.exp(entry.ln_kilopascals(boiling_point)) == pytest.approx(101.325, rel=0.02)


def test_a_tabulated_curve_that_misses_the_boiling_point_is_not_offered():
    with pytest.raises(UnknownCompoundError, match="no measured boiling point confirms"):
        vapour_curve("2-isopropylphenol")


def test_srk_constants_are_in_kelvin_and_kilopascals():
    expected = {"Tc": 647.096, "Pc": 22064, "omega": 0.344}
    assert srk_constants("water").values == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(
    ("formula", "critical_temperature"),
    [
        *[("CO2", 304.13), ("CH4", 190.56), ("N2", 126.19), ("H2", 33.1), ("O2", 154.6)],
        *[("CO", 132.9), ("H2S", 373.1), ("NH3", 405.5), ("Ar", 150.7), ("C3H8", 369.9)],
        *[("co₂", 304.13), ("n-C4H10", 425.1), ("iC4", 407.8), ("nC10", 617.7), ("SO2", 430.6)],
        *[("C4H10", None), ("C3H6", None), ("iC8", None), ("nC4H8", None)],
    ],
)
def test_a_formula_is_looked_up_if_it_means_one_compound(formula, critical_temperature):
    """The temperatures are those of the NIST Chemistry WebBook."""
    sheet, _ = example("compressed-gas", {"name.c2": formula})
    expected = critical_temperature and pytest.approx(critical_temperature, abs=0.5)
    assert sheet.optional_number("Tc.c2", "Tc") == expected


def test_a_cleared_form_holds_nothing_and_can_be_brought_back():
    sheet, _ = example("hydration")
    before = read_request(sheet)
    for action in ("clear", "clear"):
        sheet.act(action)
        assert {**sheet.texts, "cleared": ""} == {**BLANK, "cleared": ""}
    sheet.act("unclear")
    assert read_request(sheet) == before
