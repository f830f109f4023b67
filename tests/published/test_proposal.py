"""The proposed joint fit, and results against what was published."""

import io
import json
import sys
import zipfile
from contextlib import closing
from functools import cache

import numpy as np
import pytest
from thermo.nrtl import NRTL_gammas_binaries

from tests.article.articles import made_up
from tests.intake.articles import T, data_set, fractions
from tests.published.library import add, binary, database_in, packed, record
from tests.support import referee, shared
from tieline import FitOptions, fit, fit_joint, read
from tieline.intake.examples import template
from tieline.intake.lookup.volatility import vapour_curve
from tieline.intake.reading import read_bytes
from tieline.measurements import Component, Measurements
from tieline.published.finding import Literature
from tieline.published.judging import with_published
from tieline.published.proposal import for_joint_fit, proposal_for
from tieline.regression.joint.matching import matched
from tieline.regression.joint.options import JointOptions
from tieline.regression.joint.result import JointResult
from tieline.regression.joint.vetting import vetted
from tieline.report.exports import formats_of

PAIR = {"water": "H2O", "acetone": "C3H6O"}
X = ("Mole fraction", "Liquid", 1)


def gammas(x, taus):
    return NRTL_gammas_binaries([x, 1 - x], *taus, 0.3, 0.3)


def bubble_points(temperature, taus=(1.2, 0.6), scale=1.0):
    pure = [np.exp(vapour_curve(name).equation().ln_kilopascals(temperature)) for name in PAIR]
    rows = [
        (temperature, x, scale * np.dot(np.multiply([x, 1 - x], gammas(x, taus)), pure))
        for x in np.linspace(0, 1, 12).tolist()
    ]
    return binary([T, X], "Vapor or sublimation pressure, kPa", rows, ("Liquid", "Gas"))


def dilute(temperature, value):
    """Of acetone in water."""
    return binary([T, X], "Activity coefficient", [(temperature, 1, value)], of=2)


@pytest.fixture
def library(tmp_path):
    """Takes data sets on water + acetone by the last part of their DOIs."""
    with closing(database_in(tmp_path)) as database:

        def fill(compounds=PAIR, **sets):
            files = {
                f"{key}.json": record(f"10.1000/{key}", each, compounds=compounds, author=key)
                for key, each in sets.items()
            }
            assert add(database, packed(tmp_path / "a.tgz", files))[0].sets == len(sets)
            return database

        yield fill


def proposed(database):
    data = read_bytes(template(), "a.csv")
    literature = Literature(database, data.components)
    proposal, authors = (
        proposal_for(literature, data),
        {e.id: e.first_author for e in literature.sets},
    )
    return {authors[key] for key in proposal.chosen}, {authors[key] for key in proposal.flaws}


def test_an_outlier_is_not_proposed_although_it_is_the_nearest(library):
    database = library(
        wrong=bubble_points(298.15, taus=(0.4, 0.2)),
        bar=bubble_points(298.15, scale=0.5),
        near=bubble_points(305.0),
        warm=bubble_points(318.0),
        boiling=bubble_points(335.0),
        pressed=bubble_points(450.0),
        odd=dilute(298.15, 40.0),
        trace=dilute(303.0, 7.0),
        other=dilute(313.0, 7.5),
        far=dilute(420.0, 7.5),
    )
    chosen, flawed = proposed(database)
    assert chosen == {"near", "boiling", "trace"}
    assert flawed == {"wrong", "bar", "pressed", "odd", "far"}


def test_of_two_that_contradict_each_other_only_one_is_proposed(library):
    database = library(one=bubble_points(300.0, taus=(0.2, 0.1)), two=bubble_points(335.0))
    assert len(proposed(database)[0]) == 1


@pytest.mark.parametrize("name", ["odd ketone", "Odd-Ketone", "acetone"])
def test_a_name_that_only_the_archive_knows_gets_its_vapour_pressure(library, name):
    database = library({"water": "H2O", "odd ketone|propanone": "C3H6O"}, vle=bubble_points(330.0))
    data = read_bytes(template().replace(b"acetone", name.encode()), "a.csv")
    literature = Literature(database, data.components)
    (taken,) = for_joint_fit(literature, proposal_for(literature, data).sets)
    both = matched([data, taken.data], JointOptions())
    assert vetted(both, JointOptions()).names == data.names
    assert both.components[1].cas == "67-64-1"


def test_measured_solubilities_tell_whether_a_pair_splits(library):
    def solubilities(x):
        return data_set([T], fractions(compounds=(1,)), [(298.15, x, 1 - x)], size=2)

    result = closest()
    mixing, splitting = result.binaries[:2]
    assert (mixing.solubilities, splitting.components) == (None, ("water", "toluene"))
    library(apart=solubilities(0.1))
    water, toluene = splitting.solubilities
    line = data_set([T], fractions(compounds=(1,)), [(298.15, 1 - 2 * toluene, 2 * water)], size=2)
    database = library({"water": "H2O", "toluene": "C7H8"}, twice=line)
    mixing, splitting, _ = with_published(database, result).binaries
    assert mixing.doubts[0] == "The model mixes this pair, which apart 2020 found to split."
    assert [check.miss for check in splitting.published] == [pytest.approx(2, rel=1e-3)]


@cache
def closest():
    return fit(read_bytes(template(), "a.csv"), FitOptions())


def test_a_measurement_outranks_the_estimate_both_ways(library):
    result = closest()
    pair = result.binaries[0]
    assert pair.components == ("water", "acetone")
    doubt = "γ∞ of acetone in water is 1, but modified UNIFAC gives 9."
    other = "γ∞ of water in acetone is 1, but modified UNIFAC gives 9."
    doubted = result.model_copy(
        update={"binaries": [pair.model_copy(update={"doubts": [doubt, other]})]}
    )
    gamma = pair.gamma_infinity[1]
    database = library(near=dilute(pair.T, 1.2 * gamma))
    (report,) = with_published(database, doubted).binaries
    assert report.doubts == [other]
    assert "published measurements outrank that" in report.remarks[0]
    assert [(c.miss, c.is_met) for c in report.published] == [(pytest.approx(1.2), True)]

    database = library(one=dilute(pair.T, 5 * gamma), two=dilute(pair.T, 5.5 * gamma))
    plausible = result.model_copy(update={"binaries": [pair.model_copy(update={"doubts": []})]})
    judged = with_published(database, plausible)
    assert "misses the published γ∞ of acetone in water by 5" in judged.binaries[0].doubts[0]
    assert (plausible.verdict.limit != "doubted", judged.verdict.limit) == (True, "doubted")
    assert b"doi:10.1000/two" in formats_of(type(judged))["aspen"].render(judged)


def test_the_fits_of_an_article_are_judged_as_any_other(library):
    result, article = closest(), made_up(read_bytes(template(), "a.csv"))
    database = library(far=dilute(result.binaries[0].T, 5 * result.binaries[0].gamma_infinity[1]))
    (system,) = article.systems
    system.fits[:] = [system.fits[0].model_copy(update={"result": r}) for r in (result, None)]
    judged = [each.result for each in with_published(database, article).systems[0].fits]
    assert judged == [with_published(database, result), None]
    assert judged[0].binaries[0].published


def test_the_miss_in_bubble_pressure_is_that_of_an_independent_calculation(library):
    result = closest()
    taus = np.array(result.parameters.b)[[0, 1], [1, 0]] / 330
    pure = [np.exp(vapour_curve(name).equation().ln_kilopascals(330)) for name in PAIR]
    misses = []
    for x in np.linspace(0, 1, 12)[1:-1]:
        partial = np.multiply([x, 1 - x], pure)
        model = NRTL_gammas_binaries([x, 1 - x], *taus, 0.2, 0.2)
        misses.append(np.log(partial @ model / (partial @ gammas(x, (1.2, 0.6)))))
    (check,) = with_published(library(vle=bubble_points(330.0)), result).binaries[0].published
    assert np.log(check.miss) == pytest.approx(np.sqrt(np.mean(np.square(misses))), rel=1e-6)


def test_without_an_index_or_data_a_result_is_as_it_was(tmp_path):
    with closing(database_in(tmp_path)) as database:
        assert with_published(database, closest()) is closest()
        others = {"benzene": "C6H6", "ethanol": "C2H6O", "hexane": "C6H14"}
        add(database, packed(tmp_path / "a.tgz", {"a.json": record("10.1000/a", compounds=others)}))
        assert with_published(database, closest()) == closest()


def text_of(content):
    if not content.startswith(b"PK"):
        return content.decode()
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return " ".join(archive.read(name).decode(errors="replace") for name in archive.namelist())


@pytest.mark.parametrize("process", ["ethanol_ethyl-acetate_water", "sulfolane_heptane_toluene"])
def test_the_proposed_fit_meets_the_limits_and_cites_every_source(sample, process, monkeypatch):
    """Under private labels, which only their CAS numbers explain."""
    monkeypatch.setitem(sys.modules, "referee", referee())
    monkeypatch.syspath_prepend(shared("tools"))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    import beyond

    given = read(shared(f"data/joint/process_{process}/tie-lines.csv"))
    numbers = [vapour_curve(name, unconfirmed=True).compound.cas for name in given.names]
    labelled = tuple(Component(f"liquid {k}", cas=cas) for k, cas in enumerate(numbers))
    data = Measurements(labelled, given.temperatures, given.compositions, source=given.source)
    literature = Literature(sample, data.components)
    taken = for_joint_fit(literature, proposal_for(literature, data).sets)
    assert 4 <= len(taken) <= 8
    result = fit_joint([data, *(each.data for each in taken)], JointOptions(aim="simulation"))
    result = with_published(sample, result)
    assert result.components == data.names
    assert all(check.is_met for binary in result.binaries for check in binary.published)
    assert ("each binary meets published" in result.verdict.use.detail) == ("ethanol" in process)

    stored = json.loads(result.model_dump_json())
    verdict = referee().judge(data.temperatures, data.compositions, "nrtl", stored["parameters"])
    evidence = json.loads(beyond.EVIDENCE.read_text(encoding="utf-8"))
    own = next(found for name, found in evidence.items() if name.startswith(f"{process}_"))
    errors = beyond.errors(
        stored | {"tie_lines": stored["data_sets"][0]["tie_lines"]["tie_lines"]}, own
    )
    assert verdict["sound"]
    assert verdict["rmsd"] <= 0.015
    assert max(errors["bubble"]) <= 0.05
    assert max(errors["gamma"]) <= np.log(1.5)

    uncited = {
        name
        for name, export in formats_of(JointResult).items()
        if export.needs_result
        and not all(each.about.doi in text_of(export.render(result)) for each in taken)
    }
    assert uncited == set()
