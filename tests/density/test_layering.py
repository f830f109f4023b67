import pytest

from tests.density.samples import NEARLY_PURE, measured, result_of
from tieline import InputError, LayeringOptions, fit_density, which_floats
from tieline.intake.densities.reading import read_density_bytes
from tieline.intake.lookup.compounds import identify
from tieline.intake.lookup.liquid_density import liquid_density


@pytest.mark.parametrize(
    ("solvent", "density", "top"),
    [("toluene", 862.2, "II"), ("chloroform", 1479.5, "I"), ("DCM", 1316.5, "I")],
)
def test_the_right_way_up(solvent, density, top):
    layering = which_floats(result_of(["water", solvent], NEARLY_PURE))
    (line,) = layering.tie_lines
    assert (line.top, layering.warnings, layering.missing) == (top, [], [])
    assert abs(line.phases[1].density - density) < line.phases[1].uncertainty < 15
    assert line.phases[0].density == pytest.approx(997, abs=2)
    assert all("CAS" in pure.source for pure in layering.pure)


def test_the_uncertainty_covers_the_contraction_of_aqueous_ethanol():
    # 50 % by mass at 20 °C has 913.8 kg/m³ in the alcoholometric tables.
    pair = [0.7189, 0.2811, 0], [0, 0, 1]
    layering = which_floats(result_of(["water", "ethanol", "hexane"], pair, T=293.15))
    phase = layering.tie_lines[0].phases[0]
    assert 20 < 913.8 - phase.density < phase.uncertainty < 50


def test_close_densities_are_not_called():
    result = result_of(["water", "oil"], NEARLY_PURE)

    def line(density):
        options = LayeringOptions(densities={"oil": density}, molar_masses={"oil": 100})
        layering = which_floats(result, options)
        return layering.tie_lines[0].top, [text.split(":")[0] for text in layering.warnings]

    assert line(900) == ("II", [])
    assert line(982) == ("II", ["Too close to settle"])
    assert line(995) == (None, ["Too close to settle", "Too uncertain to call"])
    with pytest.raises(InputError, match="“oyl” is not one of water and oil"):
        which_floats(result, LayeringOptions(densities={"oyl": 900}))


@pytest.mark.parametrize("name", ["[bmim][PF6]", "sodium chloride", "sucrose", "methane"])
def test_an_unknown_density_is_asked_for(name):
    layering = which_floats(result_of(["water", name], NEARLY_PURE))
    assert [(one.component, one.option) for one in layering.missing] == [(name, "densities")]
    assert (layering.tie_lines[0].phases, layering.tie_lines[0].top) == ((None, None), None)


def test_an_inversion_is_announced():
    lines = ([1, 0, 0], [0, 0.9, 0.1]), ([1, 0, 0], [0, 0.1, 0.9])
    layering = which_floats(result_of(["water", "hexane", "chloroform"], *lines))
    assert [line.top for line in layering.tie_lines] == ["II", "I"]
    assert "invert" in layering.warnings[0]


def test_the_users_densities_narrow_the_estimate(alcohols):
    lines = ([0.7, 0.3, 0], [0, 0, 1]), ([0.6999, 0.3, 0.0001], [0, 0, 1])
    result = result_of(["H2O", "EtOH", "hexane"], *lines)
    measured = next(p for p in alcohols.mixtures[1].points if (p.T, p.x[0]) == (298.15, 0.3))
    layering = which_floats(result, fits=[fit_density(alcohols)])
    binary, ternary = (line.phases[0] for line in layering.tie_lines)
    assert binary.density == pytest.approx(measured.density, abs=0.1)
    assert ternary.density == pytest.approx(measured.density, abs=0.3)
    assert binary.source == "your densities of ethanol + water"
    assert binary.uncertainty < ternary.uncertainty < 12


@pytest.mark.parametrize("drift", [0, 1e-4])
def test_a_saturated_phase_does_not_pass_for_the_pure_liquid(drift):
    def row(T):
        x = 0.018 + drift * (T - 298)
        volume = (18.07 + x * (86.6 - 18.07)) * (1 + 3e-4 * (T - 298))
        return f"{T},{1 - x:.4f},{x:.4f},{1000 * (18.015 + x * 56.107) / volume:.1f}\n"

    text = "T/K,x water,x 1-butanol,density/(kg/m3)\n" + "".join(map(row, range(283, 319, 5)))
    fits = [fit_density(read_density_bytes(text.encode(), "a.csv"))]
    water = which_floats(result_of(["water", "toluene"], NEARLY_PURE, T=298), fits=fits).pure[0]
    assert water.density == pytest.approx(997.1, abs=water.uncertainty)


def test_swapped_names_in_the_users_densities_are_announced():
    content = measured().replace(b"x ethanol,x water", b"x H2O,x ethanol")
    result = result_of(["water", "toluene"], NEARLY_PURE)
    swapped = content.replace(b"46.069; 18.015", b"18.015; 46.069")
    for given, count in ((measured(), 0), (swapped, 1)):
        warnings = which_floats(result, fits=[fit_density(read_density_bytes(given, "a"))]).warnings
        assert sum("give water 785 kg/m³, and the tables 997" in text for text in warnings) == count


def test_a_namesake_of_another_molar_mass_is_another_substance():
    content = measured().replace(b"ethanol", b"IL")
    fits = [fit_density(read_density_bytes(content, "a.csv"))]
    for mass, asked in ((46.07, []), (284.2, ["IL"])):
        options = LayeringOptions(molar_masses={"IL": mass})
        layering = which_floats(result_of(["water", "IL"], NEARLY_PURE), options, fits)
        assert [one.component for one in layering.missing] == asked


@pytest.mark.parametrize(("name", "density"), [("phenol", 1071), ("tbp", 972.7)])
def test_supercooled_and_handbook_liquids(name, density):
    found = liquid_density(identify(name), 298.15)
    assert found.value == pytest.approx(density, rel=found.error)
    assert found.error < 0.02
