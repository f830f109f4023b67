"""The numbers in each figure of a result, against those computed here."""

import re

import numpy as np
import pytest

import tieline
from tests.pages import samples
from tests.regression import oracle, systems
from tests.report import results
from tieline.errors import InputError
from tieline.report.figures.gallery import FIGURES, draw
from tieline.report.figures.view import View


def trace(panel, name):
    (found,) = (each for each in panel.figure.data if each.name == name)
    return found


def points(found, axes="xy"):
    rows = zip(*(found[axis] for axis in axes), strict=True)
    return np.array([row for row in rows if row[0] is not None])


def measured(result, basis="mole"):
    lines = np.array([line.measured for line in result.tie_lines])
    lines = lines * result.molar_masses if basis == "mass" else lines
    return lines / lines.sum(axis=2, keepdims=True)


def test_basis_corners_and_shape_move_the_points():
    result, choices = results.ternary(), {"basis": "mass", "solute": 3, "solvent": 1}
    expected = measured(result, "mass").reshape(-1, 3)
    (equilateral,) = draw(result, view=View(**choices))
    shown = points(trace(equilateral, "Measured"), "abc")
    np.testing.assert_allclose(shown, expected[:, ::-1], atol=1e-6)
    (right,) = draw(result, view=View(shape="right", **choices))
    np.testing.assert_allclose(points(trace(right, "Measured")), expected[:, [0, 2]], atol=1e-6)
    plait = np.multiply(result.diagrams[0].plait_points[0], result.molar_masses)
    shown = points(trace(right, "Plait point"))[0]
    np.testing.assert_allclose(shown, plait[[0, 2]] / plait.sum(), atol=1e-6)


def test_another_temperature_has_its_own_binodal_and_is_marked():
    (usual,), (warm,) = (draw(results.ternary(), view=View(temperature=t)) for t in (300, 340))
    assert "Extrapolated" not in usual.caption + usual.figure.to_json()
    assert "Extrapolated" in warm.caption
    assert "to 340 K" in warm.figure.layout.annotations[-1].text
    binodal = points(trace(warm, "Binodal"), "bac").reshape(2, -1, 3)
    one, other = (oracle.ln_activity(results.ternary(), 340, x) for x in binodal[:, 20])
    np.testing.assert_allclose(one, other, atol=1e-3)


def test_a_binary_is_continued_beyond_its_data_along_either_axis():
    (panel,) = draw(results.binary(), view=View(temperature=360, component=2))
    shown = points(trace(panel, "Measured"))[:, 0]
    np.testing.assert_allclose(shown, measured(results.binary())[:, :, 1].ravel())
    curve = points(trace(panel, "Extrapolated"))
    assert (curve[:, 1].min(), curve[:, 1].max()) == (340, 360)
    ends = [np.array([1 - x, x]) for x in curve[curve[:, 1] == 360, 0]]
    np.testing.assert_allclose(*(oracle.ln_activity(systems.BINARY, 360, x) for x in ends))


def test_midpoints_that_do_not_split_are_marked():
    weak = systems.parameter_set([[0, 0, 2.35], [0, 0, 0], [2.35, 0, 0]], "margules2")
    result = tieline.check(systems.ternary(), weak)
    rows = [int(number) - 1 for number in re.findall(r"\d+", result.faults[0])]
    assert 0 < len(rows) < len(result.tie_lines)
    shown = points(trace(draw(result)[0], "Fault: no split"), "bac")
    np.testing.assert_allclose(shown, measured(result)[rows].mean(axis=1), atol=1e-6)
    (energy,) = draw(result, "tie-line-energy", View(tie_line=rows[0] + 1))
    assert "does not split" in energy.caption


def test_separate_regions_and_three_liquids_are_marked():
    apart = systems.parameter_set([[0, 2.1, 2.1], [2.1, 0, 1.5], [2.1, 1.5, 0]], "margules2")
    (panel,) = draw(tieline.check(systems.ternary(), apart))
    lines = points(trace(panel, "Fault: separate regions"), "bac").reshape(2, 2, 3)
    assert {int(line[0].argmin()) for line in lines} == {1, 2}

    three = systems.parameter_set(3 * (1 - np.eye(3)), "margules2")
    (panel,) = draw(tieline.check(systems.ternary(), three))
    assert points(trace(panel, "Three liquids"), "bac").max(axis=1).min() > 0.8
    assert len(points(trace(panel, "Fault: forms three liquids"), "bac"))


def test_a_pair_that_defies_its_declaration_is_marked_on_its_edge():
    options = tieline.FitOptions(miscible=[(1, 3)], partly_miscible=[("solute", "carrier")])
    (panel,) = draw(results.ternary().model_copy(update={"options": options, "sound": False}))
    assert not points(trace(panel, "Fault: declared miscible"), "bac")[:, 1].any()
    assert points(trace(panel, "Fault: declared to split"), "bac").tolist() == [[0.5, 0.5, 0]]


@pytest.mark.parametrize("figure", ["pair-energy", "tie-line-energy"])
def test_the_tangent_touches_twice_and_lies_below_the_curve(figure):
    (panel,) = draw(results.ternary(), figure, View(tie_line=3))
    curve, tangent, phases = (
        points(trace(panel, n)) for n in ("Model", "Common tangent", "Phases")
    )
    above = curve[:, 1] - np.interp(curve[:, 0], *tangent.T)
    assert above.min() > -1e-9
    assert above.max() > 0.01
    assert np.interp(phases[:, 0], curve[:, 0], above).max() < 1e-4
    x = np.array(results.ternary().tie_lines[2].calculated[0])
    if figure == "pair-energy":
        x = np.array([phases[0, 0], 1e-300, 1 - phases[0, 0]])
    assert phases[0, 1] == pytest.approx(x @ oracle.ln_activity(results.ternary(), 300, x))


@pytest.mark.parametrize(("solvent", "carrier", "extract"), [(2, 0, 1), (0, 2, 0)])
@pytest.mark.parametrize("basis", ["mole", "mass"])
def test_the_solvent_decides_which_phase_is_the_extract(basis, solvent, carrier, extract):
    view = View(basis=basis, solute=2, solvent=solvent + 1)
    distribution, separation = draw(results.ternary(), "distribution", view)
    lines = measured(results.ternary(), basis)
    k = lines[:, extract] / lines[:, 1 - extract]
    np.testing.assert_allclose(trace(distribution, "Measured").y, k[:, 1])
    np.testing.assert_allclose(trace(separation, "Measured").y, k[:, 1] / k[:, carrier])
    low, high = np.split(points(trace(distribution, "95 % band")), 2)
    x, correlated = points(trace(distribution, "Correlated")).T
    assert (np.interp(x, *low[low[:, 0].argsort()].T) < correlated).all()
    assert (np.interp(x, *high[high[:, 0].argsort()].T) > correlated).all()


def test_hands_line_recovers_the_law_that_made_the_data():
    raffinate = np.array([0.05, 0.1, 0.2, 0.4])
    lines = [[[1, r, 0.02], [0.05, 2 * r**0.9, 1]] for r in raffinate]
    result = samples.result(systems.measurements_of(lines))
    othmer, hand, bachman = draw(result, "empirical")
    assert f"intercept {np.log(2):.4g}, slope 0.9, R² = 1.0000" in hand.caption
    carrier, solvent = measured(result)[:, 0, 0], measured(result)[:, 1, 2]
    expected = np.log([1 / carrier - 1, 1 / solvent - 1]).T
    np.testing.assert_allclose(points(trace(othmer, "300 K")), expected)
    np.testing.assert_allclose(points(trace(bachman, "300 K")).T, [solvent / carrier, solvent])


def test_a_quaternary_lies_between_its_corners_or_is_lumped():
    result = results.quaternary()
    lines = measured(result).reshape(-1, 4)
    (solid,) = draw(result, view=View(turn=75))
    names = [f"{name} ({k})" for k, name in enumerate(result.components, 1)]
    corners = np.concatenate([points(trace(solid, name)) for name in names])
    np.testing.assert_allclose(points(trace(solid, "Measured")), lines @ corners)
    (flat,) = draw(result, view=View(shape="equilateral", solute=2, solvent=1))
    expected = np.column_stack([lines[:, 1], lines[:, 2:].sum(axis=1), lines[:, 0]])
    np.testing.assert_allclose(points(trace(flat, "Measured"), "abc"), expected, atol=1e-6)
    assert flat.figure.layout.annotations[1].text == "the others (3 + 4)"


def test_six_components_get_a_parity_plot_or_a_pseudo_ternary():
    result = samples.result(samples.measurements("abcdef"))
    labels = [draw(result, view=View(shape=shape))[0].label for shape in (None, "right")]
    assert labels == ["Parity", "Pseudo-ternary"]


@pytest.mark.parametrize("make", [results.binary, results.ternary, results.quaternary])
def test_no_figure_has_a_name_as_markup(make):
    result = results.with_hostile_names(make())
    panels = [panel for figure in FIGURES for panel in draw(result, figure)]
    panels += draw(result, view=View(shape="right"))
    texts = [str(panel.figure.to_dict()) for panel in panels]
    assert "&lt;img" in texts[0]
    assert not [text for text in texts if re.search("<img|</script|50%_&(?!amp;)", text)]


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"solute": 5}, "solute: choose a number from 1 to 4"),
        ({"tie_line": 4}, "tie_line: choose a number from 1 to 3"),
        ({"solute": 1, "solvent": 1}, "solvent: choose another"),
        ({"basis": "mass"}, "basis: mass fractions need"),
        ({"shape": "parity"}, "shape: for 4 components choose tetrahedron"),
    ],
)
def test_an_impossible_choice_is_named(choices, message):
    with pytest.raises(InputError, match=message):
        draw(results.quaternary(), view=View(**choices))
