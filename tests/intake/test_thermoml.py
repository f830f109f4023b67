"""ThermoML, from small records of our own and from NIST's."""

import tarfile
from functools import partial

import numpy as np
import pytest

from tests.intake.articles import L1, L2, L3, LINE, MASSES, P, T, X, article, data_set, fractions
from tests.support import shared
from tieline import InputError
from tieline.intake import read_bytes
from tieline.intake.draft import Answers, make_draft
from tieline.intake.thermoml.record import read_article


@pytest.fixture(params=["json", "xml"])
def record(request):
    return partial(article, request.param)


def read(content, **options):
    data = read_bytes(content, "file", **options)
    return data, " ".join(data.notes)


def test_pressures_and_molar_masses_are_kept(record):
    rows = [(300, p, 0.9, 0.09 - p / 1e6, 0.05, 0.35) for p in (101, 5000, 9000)]
    content = record(data_set([T, P], fractions(), rows))
    data, notes = read(content)
    assert data.pressures.tolist() == [101, 5000, 9000]
    assert "3 pressures from 101 to 9,000 kPa, 3 of them at 300 K" in notes
    assert [c.molar_mass for c in data.components] == pytest.approx(MASSES)
    fewer = make_draft(content, "file", Answers(skipped_rows=data.source_rows[:1])).measurements
    assert fewer.pressures.tolist() == [5000, 9000]


@pytest.mark.parametrize(
    ("tag", "assessment", "stated", "expected"),
    [
        (
            "CombinedUncertainty",
            {"nCombUncertLevOfConfid": 95},
            {"nCombExpandUncertValue": 0.006},
            0.003,
        ),
        (
            "CombinedUncertainty",
            {"nCombCoverageFactor": 3},
            {"nCombExpandUncertValue": 0.006},
            0.002,
        ),
        ("CombinedUncertainty", {}, {"nCombStdUncertValue": 0.006}, 0.006),
        ("CombinedUncertainty", {}, {"nCombExpandUncertValue": 0.006}, None),
        ("PropUncertainty", {"nUncertLevOfConfid": 99}, {"nExpandUncertValue": 0.002576}, 0.001),
    ],
)
def test_uncertainties_become_standard_ones(record, tag, assessment, stated, expected):
    row = (300, 0.9, {"nPropValue": 0.09, tag: stated}, 0.05, 0.35)
    data, _ = read(record(data_set([T], fractions(), [row], assessment={tag: assessment})))
    wanted = expected and [[None, pytest.approx(expected, rel=1e-3), None], [None] * 3]
    assert data.stated("uncertainties") == [wanted]


def test_the_uncertainty_of_a_mass_fraction_is_converted(record):
    row = (300, {"nPropValue": 0.1, "PropUncertainty": {"nStdUncertValue": 0.001}}, 0.8)
    data, _ = read(record(data_set([T], fractions("Mass fraction", compounds=[1]), [row], size=2)))
    low, high = (1 / (1 + (1 / w - 1) * MASSES[0] / MASSES[1]) for w in (0.099, 0.101))
    assert data.uncertainties[0, 0, 0] == pytest.approx((high - low) / 2, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "measure"),
    [
        ("Molality, mol/kg", lambda n, m: 1000 * n[1] / (m[0] + m[2])),
        ("Mass ratio of solute to solvent", lambda n, m: m[1] / (m[0] + m[2])),
        ("Amount ratio of solute to solvent", lambda n, m: n[1] / (n[0] + n[2])),
        ("Amount per mass of solution, mol/kg", lambda n, m: 1000 * n[1] / m.sum()),
        (X, lambda n, m: n[1]),
    ],
)
def test_other_measures_are_converted(record, name, measure):
    """The other two components are given free of the solute."""
    kinds = (name, 2), ("Solvent: Mass fraction", 1)
    properties = [(kind, phase, k, (1, 3)) for phase in (L1, L2) for kind, k in kinds]
    row = [
        x
        for n, m in zip(LINE, LINE * MASSES, strict=True)
        for x in (measure(n, m), m[0] / (m[0] + m[2]))
    ]
    plain = data_set([T], fractions(compounds=[1]), [(300, 0.9, 0.1)], size=2)
    content = record(data_set([T], properties, [(300, *row)]), plain)
    data, notes = read(content, dataset=2)
    np.testing.assert_allclose(data.compositions[0], LINE, atol=1e-9)
    assert "converted from" in notes


@pytest.mark.parametrize(
    "name", ["Molality, mol/kg", "Volume fraction", "Amount concentration (molarity), mol/dm3"]
)
def test_a_measure_that_cannot_be_converted_is_named(record, name):
    with pytest.raises(InputError, match=name[:15]):
        read(record(data_set([T], fractions(name), [(300, 0.1, 0.2, 0.3, 0.4)])))


@pytest.mark.parametrize("has_triangle", [False, True])
def test_three_liquids_are_said(record, has_triangle):
    phases = (L1, L2, L3) if has_triangle else (L2, L3)
    row = (300, *[0.9, 0.09, 0.05, 0.35, 0.3, 0.6][-2 * len(phases) :])
    first = data_set([T], fractions(), [(300, *LINE[:, :2].flat)])
    assert "three liquids" not in read(record(first))[1]
    other = data_set([T], fractions(phases=phases), [row], phases)
    assert "belong to a system that forms three liquids" in read(record(first, other))[1]


def test_a_plait_point_and_a_limit(record):
    below = {"PropLimit": {"nPropUpperLimitValue": 0.001}}
    rows = [(300, 0.4, 0.5, 0.4, 0.5), (300, 0.99, below, 0.05, 0.35)]
    data, notes = read(record(data_set([T], fractions(), rows)))
    np.testing.assert_allclose(data.compositions, [[[0.99, 0, 0.01], LINE[1]]])
    assert data.cloud_points[0].composition == pytest.approx((0.4, 0.5, 0.1))
    assert "1 plait point" in notes
    assert "upper limit" in notes


@pytest.mark.parametrize(
    ("other", "pressure", "is_joined"),
    [("Gas", 95, True), ("Gas", 105, False), ("Air at 1 atmosphere", 95, False)],
)
def test_a_vapour_fixes_the_liquids_of_a_ternary(record, other, pressure, is_joined):
    halves = (
        data_set([T, P], fractions(phases=[phase]), [(300, p, *x[:2])], (L1, L2, other))
        for phase, p, x in zip((L1, L2), (95, pressure), LINE, strict=True)
    )
    data = make_draft(record(*halves), "file", Answers()).measurements
    assert (data is not None) == is_joined
    if is_joined:
        np.testing.assert_allclose(data.compositions[0], LINE)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"phase_1": [{"water": 0.9}]}', "JSON but not ThermoML"),
        ("[[0.9, 0.1], [0.2, 0.8]]", "JSON but not ThermoML"),
        ('{"Compound": [{', "JSON is damaged: .*line 1"),
        ('{"Compound": ' + "[" * 100_000, "JSON is damaged"),
        ('{"Compound": [' + "{}," * 3_000_000, "too large"),
        ('{"Compound": [{}], "PureOrMixtureData": [1, {"PhaseID": 2}]}', "no tie lines"),
    ],
    ids=range(6),
)
def test_other_json_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text.encode())


@pytest.fixture(scope="module")
def archive():
    with tarfile.open(shared("data/thermoml_sample.tgz")) as members:
        return {
            m.name.removeprefix("./"): members.extractfile(m).read() for m in members if m.isfile()
        }


@pytest.mark.slow
def test_both_forms_of_an_article_are_one_record(archive):
    def everything(name):
        article = read_article(archive[name].decode())
        sets = [(s.number, s.components, s.phases, s.points) for s in article.data_sets]
        return article.source, article.title, article.compounds, sets

    names = [name.removesuffix("xml") for name in archive if name.endswith(".xml")]
    assert len(names) == 139
    for name in names:
        assert everything(name + "xml") == everything(name + "json"), name


def test_the_archive_s_hard_cases(archive):
    data, notes = read(archive["10.1016/j.jct.2012.03.001.json"], dataset=1)
    assert (len(data), data.pressures[0], data.uncertainties[0, 0, 1]) == (26, 11_200, 0.004)
    assert "pressures" in notes
    assert "forms three liquids" in read(archive["10.1021/je101281x.json"])[1]
    with pytest.raises(InputError, match="Molality"):
        read(archive["10.1016/j.fluid.2016.02.039.json"])
