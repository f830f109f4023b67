import itertools

import numpy as np
import pytest
from chemicals.volume import Amgat, Rackett, Rackett_mixture
from scipy.optimize import approx_fprime

from tieline import DensityOptions, DensityResult, InputError, compare_density, density_at
from tieline import fit_density as fit
from tieline.density import perceptron, rackett
from tieline.density.constants import MissingConstantsError
from tieline.density.result import Constants, Equation
from tieline.intake.densities.data import DensityData

MASSES = np.array([46.0, 18.0, 58.0])
QUICK = {"optimizer": "ibfo", "population": 8, "iterations": 10}


def true_volume(T, x):
    pure = np.array([58.7, 18.07, 74.0])[: len(x)] * (1 + 1e-3 * (T - 298))
    return x @ pure + x[0] * x[1] * (-4 + (x[0] - x[1])) + (3 * x.prod() if len(x) > 2 else 0)


def true_density(T, x):
    return 1000 * (x @ MASSES[: len(x)]) / true_volume(T, x)


def simulated(temperatures, fractions, names=("solvent A", "solvent B"), noise=0.01):
    random = np.random.default_rng(1)
    compositions = [np.append(x, max(1 - np.sum(x), 0)) for x in fractions]
    points = [
        {"T": T, "x": x.tolist(), "density": true_density(T, x) + random.normal(0, noise)}
        for T in temperatures
        for x in compositions
    ]
    mixture = {"components": names, "molar_masses": MASSES[: len(names)], "points": points}
    return DensityData(mixtures=[mixture])


@pytest.mark.parametrize(
    ("model", "limit"),
    [("spencer-danner", 4.6), ("li", 4.6), ("rackett", 0.6), ("redlich-kister", 0.03)],
)
def test_published_densities(published, model, limit):
    result = fit(published, DensityOptions(model=model))
    measured = np.array([p.density for m in published.mixtures for p in m.points])
    calculated = np.concatenate([m.calculated for m in result.mixtures])
    assert result.points == len(measured) == 712
    assert result.aad_percent == pytest.approx(100 * np.mean(abs(calculated / measured - 1)))
    assert result.mse == pytest.approx(np.mean((calculated - measured) ** 2))
    assert result.aad_percent <= limit
    if model != "redlich-kister":
        assert result.textbook.aad_percent == pytest.approx(17, abs=0.5)


def test_the_network_beats_the_paper(published):
    checks = fit(published, DensityOptions(model="network", left_out=0)).validation
    assert (checks.training.points, checks.test.points) == (534, 178)
    assert checks.test.aad_percent < 1.4


def test_rackett_agrees_with_chemicals():
    Tc, Pc, Z, x = [512.6, 647.3], [8.096, 22.09], [0.2332, 0.2374], [0.4, 0.6]
    pascals = [1e6 * p for p in Pc]

    def ours(Tc, Vc, x, **form):
        constants = [Constants(name=n, Tc=Tc[k], Pc=Pc[k], Vc=Vc[k]) for k, n in enumerate("ab")]
        equation = Equation(exponent=2 / 7, Z_RA=dict(zip("ab", Z, strict=True)), **form)
        return 1e-6 * rackett.molar_volumes(equation, constants, np.array([298.0]), np.array([x]))

    pure = [Rackett(298, *values) for values in zip(Tc, pascals, Z, strict=True)]
    assert ours(Tc, [118, 56], x, additive=True) == pytest.approx(Amgat(x, pure), rel=1e-9)
    assert ours(Tc, [118, 56], [1, 0]) == pytest.approx(pure[0], rel=1e-9)
    # The mixing rules coincide for equal critical temperatures and molar masses, with k_ij = 0.
    theirs = Rackett_mixture(298, x, [30, 30], [600, 600], pascals, Z)
    assert ours([600, 600], [118, 56], x, k=None) == pytest.approx(theirs, rel=1e-9)


def test_chueh_prausnitz_rule_by_hand():
    # φ = 1/9 and 8/9; 1 − k_12 = 8 √(64 · 512) / (4 + 8)³; √(400 · 900) = 600.
    critical = (400 + 64 * 900 + 16 * 600 * 8 * np.sqrt(64 * 512) / 12**3) / 81
    constants = [
        Constants(name="a", Tc=400, Pc=4, Vc=64),
        Constants(name="b", Tc=900, Pc=3, Vc=512),
    ]
    states = rackett.States.of(Equation(), constants, np.array([300.0]), np.array([[0.5, 0.5]]))
    assert states.reduced.item() == pytest.approx(300 / critical)


@pytest.mark.parametrize("ends", [(0, 1), (0.1, 0.9)])
@pytest.mark.parametrize("temperatures", [[298.0], [288.0, 298.0, 318.0]])
def test_redlich_kister_recovers_the_truth(temperatures, ends):
    result = fit(simulated(temperatures, np.linspace(*ends, 9)))
    estimate = density_at(result, [0.45], 298)
    assert estimate.density == pytest.approx(true_density(298, np.array([0.45, 0.55])), abs=0.03)
    assert estimate.excess_volume == pytest.approx(0.45 * 0.55 * -4.1, abs=0.01)
    assert result.mixtures[0].excess_volumes[4] == pytest.approx(-1, abs=0.01)
    assert estimate.warnings == result.constants == []
    assert any("extrapolated" in note for note in result.notes) == (ends != (0, 1))


def test_a_ternary():
    grid = [(a / 6, b / 6) for a, b in itertools.product(range(7), repeat=2) if a + b <= 6]
    result = fit(simulated([298.0, 308.0], grid, names=("a", "b", "c")))
    x = np.array([0.25, 0.45, 0.3])
    assert density_at(result, x, 303).density == pytest.approx(true_density(303, x), abs=0.03)


def test_dilute_data_have_no_excess_volume():
    result = fit(simulated([298.0], np.linspace(0, 0.1, 8)))
    assert result.aad_percent < 0.003
    assert result.mixtures[0].excess_volumes[1:] == [None] * 7
    assert density_at(result, [0.05], 298).excess_volume is None


def test_few_points_are_fitted_with_a_warning_or_refused():
    assert "errors say little" in fit(simulated([298.0], [0, 0.3, 0.6, 1])).warnings[0]
    with pytest.raises(InputError, match="too few"):
        fit(simulated([298.0], [0, 0.3, 0.6, 1]), DensityOptions(terms=3))
    with pytest.raises(InputError, match="at least 8 points"):
        fit(simulated([298.0], [0, 0.3, 0.6, 1]), DensityOptions(model="network"))


def test_a_slip_is_pointed_out():
    data = simulated([298.0, 308.0, 318.0], np.linspace(0, 1, 11)).model_dump()
    data["mixtures"][0]["points"][15]["density"] += 30
    assert "point 16: the fit misses" in fit(DensityData(**data)).warnings[-1]


def test_swapped_molar_masses_are_suspected():
    data = simulated([298.0, 308.0], np.linspace(0, 1, 11)).model_dump()
    data["mixtures"][0]["molar_masses"].reverse()
    assert "order of the molar masses" in fit(DensityData(**data)).warnings[0]


@pytest.mark.parametrize(
    ("names", "doubted"),
    [(("water", "ethanol"), 2), (("ethanol", "water"), 0), (("my oil", "toluene"), 1)],
)
def test_mass_fractions_have_their_molar_masses_held_against_the_names(names, doubted):
    data = simulated([298.0], np.linspace(0, 1, 11), names).model_dump()
    data["mixtures"][0]["basis"] = "mass"
    assert sum("g/mol, but" in warning for warning in fit(DensityData(**data)).warnings) == doubted


def test_the_calculator_warns_outside_the_data():
    result = fit(simulated([298.0, 308.0], [0.1, 0.15, 0.2, 0.25, 0.75, 0.8, 0.9]))
    assert "320 K is outside the data" in density_at(result, [0.2], 320).warnings[0]
    assert "0.95 of solvent A is outside" in density_at(result, [0.95], 300).warnings[0]
    assert "wide gap" in density_at(result, [0.5], 300).warnings[0]
    assert density_at(result, [0.5, 0.5], 300, basis="mass").x[0] == pytest.approx(18 / 64)
    with pytest.raises(InputError, match="sum to 1"):
        density_at(result, [0.5, 0.6], 300)


NAMES = ("solvent A", "solvent B", "solvent C")
# Compositions, and whether they fix every pure liquid.
SPARSE = {
    "pure liquids": ([0, 1], True),
    "both ends": ([0, 0.01, 0.99, 1], True),
    "one composition": ([0.99], False),
    "one side": ([0, 0.1, 0.2, 0.3], False),
    "dilution line": ([np.round([0.37 * s, 0.63 * s], 4) for s in np.linspace(0, 1, 12)], False),
    "absent component": ([[s, 1 - s] for s in np.linspace(0, 1, 9)], False),
}


@pytest.mark.parametrize("design", SPARSE)
def test_what_sparse_data_leave_open_is_never_given_without_a_warning(design):
    fractions, is_fixed = SPARSE[design]
    names = NAMES[: np.size(fractions[0]) + 1]
    result = fit(simulated([288.0, 298.0, 308.0, 318.0], fractions, names))
    assert any("do not fix" in warning for warning in result.warnings) != is_fixed
    measured = np.array([point.x for point in result.data.mixtures[0].points])
    assert not any(density_at(result, x, 303).warnings for x in measured)
    random = np.random.default_rng(2)
    for start in random.choice(measured, 60):
        x = start + random.uniform(0, 0.2) * (random.dirichlet(np.ones(len(names))) - start)
        estimate = density_at(result, x, 303)
        assert estimate.warnings or estimate.density == pytest.approx(true_density(303, x), 2e-3)


def test_the_rounding_of_a_dilution_line_is_not_fitted():
    for share in np.random.default_rng(0).uniform(0.1, 0.9, 5):
        line = np.outer(np.linspace(0, 0.98, 12), [share, 1 - share])
        result = fit(simulated([288.0, 298.0, 308.0, 318.0], line.round(4), NAMES, noise=0.05))
        # The slope across the line is unknown, which alone costs 0.1 % at this distance.
        for first, second in line[1:] + np.array([5e-4, -5e-4]):
            x = np.array([first, second, 1 - first - second])
            assert density_at(result, x, 303).density == pytest.approx(true_density(303, x), 3e-3)


def test_a_z_ra_that_the_compositions_leave_open_is_named():
    given = {name: {"Tc": 600, "Pc": 9} for name in NAMES}
    options = DensityOptions(model="rackett", constants=given)
    for design, named in (("absent component", "solvent C."), ("dilution line", "solvent A and")):
        [warning] = fit(simulated([298.0, 308.0], SPARSE[design][0], NAMES), options).warnings
        assert f"Z_RA of {named}" in warning


def test_unknown_constants_are_asked_for_and_given_ones_used():
    data = simulated([298.0, 308.0], np.linspace(0, 1, 6), names=("solvent A", "water"))
    with pytest.raises(MissingConstantsError) as raised:
        fit(data, DensityOptions(model="rackett"))
    assert raised.value.missing == {"solvent A": ["Tc", "Pc"]}
    given = {"solvent A": {"Tc": 514, "Pc": 6.1}, "water": {"Pc": 22}}
    result = fit(data, DensityOptions(model="rackett", constants=given))
    water = result.constants[1]
    assert (water.Pc, water.sources["Pc"], water.Tc) == (22, "given", 647.096)
    assert result.textbook is None
    with pytest.raises(InputError, match="Pc in MPa"):
        fit(data, DensityOptions(model="rackett", constants={"water": {"Pc": 120}}))
    refusals = compare_density(data, DensityOptions(**QUICK, finish=False)).refusals
    assert list(refusals) == ["rackett", "spencer-danner", "li"]


def test_a_name_that_contradicts_the_molar_mass_lends_no_constants():
    data = simulated([298.0], np.linspace(0, 1, 6), names=("toluene", "water"))
    with pytest.raises(MissingConstantsError, match="the data say 46"):
        fit(data, DensityOptions(model="li"))


@pytest.mark.parametrize("model", ["redlich-kister", "rackett", "network"])
def test_above_the_critical_temperature(model):
    data = simulated([298.0, 571.0], [1, 0.5, 0.2, 0], names=("ethanol", "water"))
    with pytest.raises(InputError, match=r"point 5: 571 K is above the critical .* ethanol \(51"):
        fit(data, DensityOptions(model=model))


def test_results_survive_json_and_feed_the_calculator(comparison):
    assert len(comparison.results) == 5
    for result in comparison.results:
        stored = DensityResult.model_validate_json(result.model_dump_json())
        point = stored.data.mixtures[1].points[5]
        assert stored == result
        estimate = density_at(stored, point.x, point.T, mixture=1)
        assert estimate.density == pytest.approx(result.mixtures[1].calculated[5], rel=1e-12)


def test_a_network_never_sees_what_it_is_tested_on(alcohols):
    options = DensityOptions(model="network", finish=False, left_out=1, **QUICK)
    first = fit(alcohols, options)
    data = alcohols.model_dump()
    for mixture, fitted in zip(data["mixtures"], first.mixtures, strict=True):
        for k in fitted.test_points:
            mixture["points"][k]["density"] *= 2
    second = fit(DensityData(**data), options)
    assert second.network == first.network
    assert second.validation.test.aad_percent > 40
    assert first.validation.left_out.points == 44
    assert fit(alcohols, options.model_copy(update={"seed": 2})).network != first.network


def test_back_propagation_agrees_with_differences():
    random = np.random.default_rng(3)
    genes = random.uniform(0.4, 0.6, perceptron.gene_count(3))
    genes[:3], genes[3::6] = (0.9, 0.3, 0.4), random.random(len(genes[3::6]))
    layers = perceptron.decode(genes, 3)
    inputs, targets = random.uniform(-1, 1, (3, 20)), random.random(20)

    def error(weights):
        for layer in layers:
            layer.weights.flat, weights = np.split(weights, [layer.weights.size])
        return np.mean((perceptron.output(layers, inputs) - targets) ** 2)

    gradient = perceptron.error_and_gradient(layers, inputs, targets)[1]
    start = np.concatenate([layer.weights.ravel() for layer in layers])
    assert {kind for layer in layers for kind in layer.kinds} == {0, 1, 2, 3}
    assert gradient == pytest.approx(approx_fprime(start, error), abs=1e-6)


@pytest.mark.parametrize(
    ("optimizer", "population", "iterations", "finish"),
    [
        *((name, 60, 300, False) for name in ("ibfo", "jade", "de-rand1")),
        *((name, 20, 150, False) for name in ("ibfo", "jade")),
        ("pso-cf", 20, 150, True),  # alone, it stalls 70 % above the optimum
    ],
)
def test_the_papers_optimizers_reach_the_optimum(
    alcohols, optimizer, population, iterations, finish
):
    search = {"optimizer": optimizer, "population": population, "iterations": iterations}
    found = fit(alcohols, DensityOptions(model="li", finish=finish, **search))
    best = fit(alcohols, DensityOptions(model="li"))
    assert best.aad_percent <= found.aad_percent * 1.001 < best.aad_percent * 1.2


@pytest.mark.parametrize("model", ["li", "network"])
def test_raising_from_progress_cancels(alcohols, model):
    def cancel(progress):
        if progress.evaluations:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        fit(alcohols, DensityOptions(model=model, optimizer="ibfo", iterations=10**6), cancel)
