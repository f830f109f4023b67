"""Fits with e ln T and f T, on a closed loop that a + b/T cannot follow."""

from functools import cache

import numpy as np
import pytest
from pydantic import ValidationError

import tieline
from tests.regression import oracle, systems
from tests.support import referee, shared
from tieline.intake.documents import record_of

TEMPERATURES = np.linspace(300, 400, 9)


def loop():
    """τ is highest at 350 K, and falls by about 0.3 towards either end."""
    e = np.array([[0, -30.0], [-25.0, 0]])
    b = 350 * e
    a = np.array([[0, 1.9], [1.2, 0]]) - b / 350 - e * np.log(350)
    values = {"a": a, "b": b, "e": e, "alpha": np.full((2, 2), 0.2)}
    parameters = {name: matrix.tolist() for name, matrix in values.items()}
    return tieline.ParameterSet(components=systems.NAMES[:2], model="nrtl", parameters=parameters)


@cache
def loop_data():
    guess = [[0.9, 0.1], [0.15, 0.85]]
    lines = [oracle.tie_line(loop(), t, np.array([0.55, 0.45]), guess) for t in TEMPERATURES]
    return systems.measurements_of(lines, TEMPERATURES)


@cache
def fitted(*terms):
    return systems.fit(loop_data(), terms=list(terms))


def test_a_logarithmic_term_recovers_a_closed_loop():
    assert fitted().rmsd > 0.02
    assert fitted().parameters.e is None
    assert fitted("e").sound
    assert fitted("e").rmsd < 1e-5
    np.testing.assert_allclose(fitted("e").parameters.e, loop().parameters.e, rtol=0.01)
    assert {"a12", "b12", "e12", "e21"} <= {e.name for e in fitted("e").uncertainty.estimates}


@pytest.mark.parametrize("terms", [("e",), ("f",), ("e", "f")])
def test_the_reported_tie_lines_are_those_of_the_parameters(terms):
    result = fitted(*terms)
    assert result.rmsd < fitted().rmsd / 10
    assert set(result.model_dump()["parameters"]) == {"a", "b", "alpha", *terms}
    expected = oracle.calculated(result, loop_data())
    np.testing.assert_allclose(systems.tie_lines_of(result), expected, atol=1e-7)


def test_the_thermo_script_of_such_a_fit_has_our_activity_coefficients():
    result, scope = fitted("e"), {"__name__": "export"}
    exec(tieline.export(result, "thermo"), scope)
    for line in result.tie_lines:
        one, other = (np.multiply(x, scope["gammas"](x, line.T)) for x in line.calculated)
        np.testing.assert_allclose(one, other, rtol=1e-8)


@pytest.mark.parametrize("format", ["csv", "units", "latex", "html", "chemsep"])
def test_tables_and_sheets_name_the_term(format):
    assert "ln T" in tieline.export(fitted("e"), format).decode()


@pytest.mark.parametrize(
    "wishes",
    [
        {"fixed": {"e12": -30}},
        {"fixed": {"e12": 0}},
        {"fixed": {"b12": -10500}},
        {"fixed": {"e21": -25, "b21": -8750}},
        {"ranges": {"e12": (-20, -10)}},
    ],
    ids=str,
)
def test_any_term_can_be_fixed_or_bounded(wishes):
    result = systems.fit(loop_data(), terms=["e"], **wishes)
    assert result.rmsd < fitted().rmsd
    for name, wish in (wishes.get("fixed") or wishes["ranges"]).items():
        value = getattr(result.parameters, name[0])[int(name[1]) - 1][int(name[2]) - 1]
        assert np.min(wish) - 1e-9 <= value <= np.max(wish) + 1e-9


def test_check_keeps_the_terms_in_any_order_of_components():
    values = {name: np.flip(m).tolist() for name, m in loop().parameters.model_dump().items()}
    names = loop().components[::-1]
    flipped = tieline.ParameterSet(components=names, model="nrtl", parameters=values)
    assert tieline.check(loop_data(), flipped).rmsd < 1e-8


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (systems.ternary, {"terms": ["e"]}, "needs data at 3 or more temperatures"),
        (systems.binary, {"fixed": {"f12": 1}}, "f12 is no parameter of this fit; add f"),
    ],
)
def test_terms_that_cannot_be_fitted_are_refused(data, options, message):
    with pytest.raises(tieline.InputError, match=message):
        systems.fit(data(), **options)


@pytest.mark.parametrize("key", ["c", "d", "E", "tau", "q_prime"])
def test_numbers_that_would_be_ignored_are_refused(key):
    given = loop().model_dump()
    given["parameters"][key] = [[0, 1], [1, 0]]
    with pytest.raises(ValidationError, match=f"there is no parameter '{key}'"):
        tieline.ParameterSet(**given)


def test_a_term_beside_the_parameters_is_refused_and_a_remark_is_not():
    given = loop().model_dump()
    given["parameters"]["remark"] = "from table 3"
    assert tieline.ParameterSet(**given) == loop()
    with pytest.raises(tieline.InputError, match="move it into parameters"):
        record_of(given | {"f": [[0, 1], [1, 0]]}, tieline.ParameterSet)


def test_a_measured_curved_solubility_is_fitted_better():
    path = shared("data/binary/diethylene-glycol-diethyl-ether_water_301.15-363.15k.csv")
    plain, curved = (systems.fit(tieline.read(path), terms=terms) for terms in ([], ["e"]))
    parameters = curved.parameters.model_dump()
    truth = referee().judge(*referee().read_tie_lines(path)[1:], "nrtl", parameters)
    assert truth["sound"]
    assert truth["rmsd"] == pytest.approx(curved.rmsd, abs=3e-5)
    assert curved.rmsd < 0.6 * plain.rmsd
