"""Result files that a release wrote open whole, and can still be used."""

import json

import numpy as np
import pytest

import tieline
from tests.release.surface import RELEASES, run_command

CLASSES = {
    "fit": tieline.FitResult,
    "study": tieline.StudyResult,
    "equilibrium": tieline.EquilibriumResult,
    "equilibrium_study": tieline.EquilibriumStudyResult,
    "density": tieline.DensityResult,
}
ONLY_NRTL_AND_UNIQUAC = {"aspen", "dwsim", "chemsep", "clapeyron", "thermo", "phasepy"}


def stored(*kinds):
    paths = sorted(path for kind in kinds for path in RELEASES.glob(f"*/{kind}.json"))
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda p: f"{p.parent.name}/{p.stem}")


def opened(path):
    return CLASSES[path.stem.partition("-")[0]].model_validate_json(path.read_bytes())


def formats(path, collection):
    names, start = json.loads(path.with_name("surface.json").read_bytes()), "download of "
    return [n.rpartition(" ")[2] for n in names if n.startswith(f"{start}{collection} >")]


def losses(old, new, place=""):
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            yield from losses(value, new.get(key, "nothing"), f"{place}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for k, pair in enumerate(zip(old, new, strict=True)):
            yield from losses(*pair, f"{place}/{k}")
    elif old != new:
        yield f"{place}: {old} became {new}"


@stored("fit-*", "study", "equilibrium", "equilibrium_study", "density-*")
def test_a_result_opens_whole(path):
    again = json.loads(opened(path).model_dump_json())
    assert list(losses(json.loads(path.read_bytes()), again)) == []


@stored("fit-*")
def test_a_fit_exports_in_every_format_of_its_release(path):
    result = opened(path)
    for name in formats(path, "fits"):
        if name in ONLY_NRTL_AND_UNIQUAC and result.model.startswith("margules"):
            with pytest.raises(tieline.InputError, match=r"(?i)margules"):
                tieline.export(result, name)
        else:
            assert tieline.export(result, name), name
    again = json.loads(run_command("export", path, "--format", "json"))
    assert list(losses(json.loads(path.read_bytes()), again)) == []


@stored("fit-*")
def test_stored_parameters_still_give_their_tie_lines(path):
    result = opened(path)
    for line in result.tie_lines:
        phases = tieline.flash(result, np.mean(line.measured, axis=0).tolist(), line.T)
        found = sorted(list(phase.x) for phase in phases)
        np.testing.assert_allclose(found, sorted(map(list, line.calculated)), atol=1e-7)


@stored("density-*")
def test_a_density_fit_exports_in_every_format_of_its_release(path):
    exports = {
        name: tieline.export_density(opened(path), name) for name in formats(path, "densities")
    }
    assert all(exports.values())
    assert list(losses(json.loads(path.read_bytes()), json.loads(exports["json"]))) == []
