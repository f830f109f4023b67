"""An article's numbers against hand formulas, SciPy and sampling."""

import io
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from scipy import stats

from tests.article.articles import made_up
from tests.pages import samples
from tieline import ArticleOptions, ArticleResult, InputError, export
from tieline.intake.reading import read_bytes
from tieline.measurements import Component, RoleNames, mole_uncertainties
from tieline.regression.article.planning import mass_uncertainties, planned
from tieline.report.article.isotherms import isotherms_of
from tieline.report.article.manuscript import Manuscript, things_to_check
from tieline.report.markup import unmarked_text

# Made up: the raffinate and the extract, in mass fractions.
MASS = np.array(
    [
        [[0.9310, 0.0480, 0.0210], [0.0350, 0.0290, 0.9360]],
        [[0.8540, 0.1170, 0.0290], [0.0560, 0.0890, 0.8550]],
        [[0.7570, 0.2050, 0.0380], [0.0920, 0.1730, 0.7350]],
        [[0.6780, 0.2620, 0.0600], [0.1450, 0.2460, 0.6090]],
    ]
)
NAMES = ["water", "acetic acid", "4-methylpentan-2-one"]
MOLAR_MASSES = np.array([18.015, 60.052, 100.161])


def data_of(lines=MASS, footnote="", temperature=298.15, order=(0, 1, 2)):
    order = [*order]
    header = ",".join(f"{NAMES[k]} ({phase})" for phase in ("I", "II") for k in order)
    rows = [",".join(map(str, [temperature, *line[:, order].ravel()])) for line in lines]
    masses = "; ".join(map(str, MOLAR_MASSES[order]))
    text = ["# basis: mass", f"# molar_mass: {masses}", f"T/K,{header}", *rows, footnote]
    return read_bytes("\n".join(text).encode(), "a.csv")


def columns(table):
    return np.array([[np.nan if c == "–" else c for c in row] for row in table.body], float).T


def table_of(article, sheet="Tie lines"):
    return Manuscript(article).sheets[sheet][0]


@pytest.mark.parametrize("stated", [True, False], ids=["in the file", "as an option"])
def test_d_and_s_are_on_the_files_basis_with_the_uncertainty_that_sampling_gives(stated):
    data = data_of(footnote="Standard uncertainties are u(w) = 0.0005." * stated)
    table = table_of(made_up(data, uncertainty=0.01 if stated else 0.0005))
    _, *fractions, d, of_d, s, of_s = columns(table)
    assert np.transpose(fractions) == pytest.approx(MASS.reshape(-1, 6))
    assert "u(w" in unmarked_text(table.notes[1])
    assert unmarked_text(table.notes[1]).endswith(" = 0.0005.")

    def ratios(w):
        k = w[..., 1, :] / w[..., 0, :]
        return np.array([k[..., 1], k[..., 1] / k[..., 0]])

    sampled = ratios(MASS + np.random.default_rng(1).normal(0, 0.0005, (20_000, *MASS.shape)))
    assert np.array([d, s]) == pytest.approx(ratios(MASS))
    assert np.array([of_d, of_s]) == pytest.approx(sampled.std(axis=1), rel=0.02)
    assert [table.shown(cell) for cell in table.body[0][7:9]] == ["0.604", "0.012"]


def test_without_an_uncertainty_none_is_made_up():
    article = made_up(data_of())
    assert [*map(unmarked_text, table_of(article).header[-2:])] == ["D", "S"]
    assert "state no uncertainty" in things_to_check(article)[0]
    assert "propagated" not in " ".join(Manuscript(article).methods)


def test_the_uncertainties_of_mass_fractions_return_as_they_were_stated():
    random = np.random.default_rng(2)
    for _ in range(60):
        size = random.integers(3, 6)
        w, masses = random.dirichlet(np.ones(size) / 2), random.uniform(18, 500, size)
        stated = 0.002 * random.choice([1, 1, 0.5, 3, np.nan], size)
        found = mass_uncertainties(w, mole_uncertainties(w, stated, masses), masses)
        np.testing.assert_allclose(found, stated, rtol=0.01)


def test_a_zero_leaves_a_dash_and_a_trace_keeps_its_digits():
    lines = MASS.copy()
    lines[0] = [[0.999976, 0, 0.000024], [0.02, 0, 0.98]]
    table = table_of(made_up(data_of(lines), uncertainty=0.001))
    assert [*map(table.shown, table.body[0])][2:4] == ["0.000000", "0.000024"]
    assert table.body[0][-4:] == ["–"] * 4


def test_the_empirical_lines_are_scipys():
    (carrier, lean, _), (_, rich, solvent) = MASS[:, 0].T, MASS[:, 1].T
    points = (
        (np.log((1 - carrier) / carrier), np.log((1 - solvent) / solvent)),
        (np.log(lean / carrier), np.log(rich / solvent)),
        (solvent / carrier, solvent),
    )
    lines = [stats.linregress(*each) for each in points]
    expected = [value for line in lines for value in (line.intercept, line.slope, line.rvalue**2)]
    assert table_of(made_up(data_of()), "Empirical lines").body == [
        pytest.approx([298.15, *expected])
    ]


def test_files_of_one_system_are_joined_whatever_the_order_of_their_columns_and_phases():
    swapped = MASS[:, ::-1].copy()
    swapped[2] = MASS[2]
    warm = data_of(swapped, "u(w) = 0.002", 318.15, order=(2, 0, 1))
    article = made_up(data_of(), warm)
    [system] = article.systems
    assert np.array(system.tie_lines) == pytest.approx(np.concatenate([MASS, MASS]))
    assert np.array(system.uncertainties[4:]) == pytest.approx(0.002, rel=1e-3)
    assert [fit.rows for fit in system.fits] == [[0, 1, 2, 3], [4, 5, 6, 7], [*range(8)]]
    assert "taken as one system" in " ".join(things_to_check(article))


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 0, 1)])
def test_the_literature_has_the_roles_of_ones_own_system_or_the_author_is_told(order):
    turned = RoleNames(NAMES[1], NAMES[2], NAMES[0])
    own, earlier = replace(data_of(), roles=turned), data_of(order=order)
    article = made_up(own, literature=[earlier])
    for system in (*article.systems, *article.literature):
        ratios, _ = isotherms_of(system, article)[0].ratio("D")
        assert ratios == pytest.approx(MASS[:, 0, 1] / MASS[:, 1, 1])
    assert "change the roles" not in " ".join(things_to_check(article))

    chosen = replace(earlier, roles=RoleNames(NAMES[1], NAMES[0], NAMES[2]))
    for differing in (made_up(own, literature=[chosen]), made_up(own, earlier)):
        assert "water is the solvent and the carrier" in " ".join(things_to_check(differing))


def test_roles_chosen_for_one_file_hold_for_the_system_under_any_names():
    warm = data_of(temperature=318.15, order=(2, 0, 1))
    components = (replace(warm.components[0], name="MIBK"), *warm.components[1:])
    warm = replace(warm, components=components, roles=RoleNames("acetic acid", "MIBK", "water"))
    assert [system.roles for system in made_up(data_of(), warm).systems] == [(1, 2, 0)]


def test_data_that_may_be_of_other_substances_or_repeats_stay_apart():
    def named(names, temperature, mass=18.0):
        data = samples.measurements(names, [temperature] * 3)
        return replace(data, components=(Component(names[0], mass), *data.components[1:]))

    unnamed, liquid = [f"component {k}" for k in (1, 2, 3)], ["IL", "toluene", "heptane"]
    for pair in (
        (named(unnamed, 300), named(unnamed, 320)),
        (named(liquid, 300, 280), named(liquid, 320, 419)),
        (named(liquid, 300), named(liquid, 300.1)),
    ):
        titles = [table.title for table in Manuscript(made_up(*pair)).sheets["Tie lines"]]
        assert [f"set {k}" in title for k, title in enumerate(titles, 1)] == [True, True]


@pytest.mark.parametrize(
    ("way", "temperatures", "expected"),
    [
        ("apart", [300] * 3 + [320, 320.2, 320], [[0, 1, 2], [3, 4, 5]]),
        ("together", [300] * 3 + [320] * 3, [[*range(6)]]),
        ("both", [300] * 3, [[0, 1, 2]]),
        ("apart", [300, 310, 320, 330, 340], [[*range(5)]]),
    ],
)
def test_each_way_gives_its_fits(way, temperatures, expected):
    options = ArticleOptions(temperatures=way)
    [(_, system)] = planned([samples.measurements(temperatures=temperatures)], options)
    assert [(fit.model, sorted(fit.rows)) for fit in system.fits] == [
        (model, rows) for model in ("nrtl", "uniquac") for rows in expected
    ]


def test_what_failed_is_said_in_the_tables_the_methods_and_the_checks():
    data = samples.measurements(temperatures=[300] * 3 + [320])
    article = made_up(data, temperatures="apart", three_liquids=True, alpha=0.3)
    unsound, unfitted, *_ = things_to_check(article)
    assert "300 K" in unsound
    assert "not sound" in unsound
    assert "320 K" in unfitted
    assert "too few tie lines" in unfitted
    table, methods = table_of(article, "Parameters"), " ".join(Manuscript(article).methods)
    assert table.shown(table.body[0][-1]) == "0.0042§"
    assert table.notes[-1].startswith("§ Not sound")
    assert "failed this test: 1 of 1 set" in methods
    assert "fixed at 0.3" in methods
    assert not [
        word for word in ("UNIQUAC", "UNIFAC", "together", "Standard err") if word in methods
    ]


def test_the_workbook_keeps_numbers_whole_and_names_as_text():
    article = made_up(samples.measurements(["=1+1", "acid", "ketone"]), uncertainty=0.001)
    book = openpyxl.load_workbook(io.BytesIO(export(article, "xlsx")))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    first = book["Tie lines"]["B4"]
    assert first.value == pytest.approx(article.systems[0].tie_lines[0][0][0], rel=1e-14)
    assert first.number_format == "0.0000"


def test_nothing_to_fit_is_refused_at_once():
    with pytest.raises(InputError, match=r"a \+ b \+ c \+ d: .*two or three components"):
        planned([samples.measurements("abcd")], ArticleOptions(models=["margules3"]))
    with pytest.raises(ValueError, match="only NRTL has α"):
        ArticleOptions(models=["uniquac"], alpha=0.3)


@pytest.mark.parametrize("change", [{"roles": [0, 1, 7]}, {"temperatures": [300]}, {"roles": None}])
def test_a_stored_article_whose_parts_disagree_is_refused(change):
    stored = made_up().model_dump(mode="json")
    stored["systems"][0] |= change
    with pytest.raises(ValueError, match="do not agree"):
        ArticleResult.model_validate(stored)
