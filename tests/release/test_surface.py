"""A program written against any release still finds all that it used."""

import json

import pytest

from tests.release.surface import RELEASES, breaches, library, whole_surface


@pytest.mark.parametrize("version", sorted(path.name for path in RELEASES.iterdir()))
def test_the_surface_of_a_release_is_kept(version):
    released = json.loads((RELEASES / version / "surface.json").read_text(encoding="utf-8"))
    found = list(breaches(released, whole_surface(version)))
    assert not found, "\n".join(found)


@pytest.mark.parametrize(
    ("later", "breach"),
    [
        (lambda data, seed=1, *, threads=None: 0, None),
        (lambda data, seed=1, threads=None, more=0: 0, None),
        (lambda data=None, seed=1, *, threads=None: 0, None),
        (lambda data, seed=1: 0, "threads is gone"),
        (lambda table, seed=1, *, threads=None: 0, "data is gone"),
        (lambda data, seed=2, *, threads=None: 0, "seed has lost: default 1"),
        (lambda data, more=0, seed=1, *, threads=None: 0, "seed has lost: position 2"),
        (lambda data, *, seed=1, threads=None: 0, "seed has lost: position 2"),
        (lambda data, /, seed=1, *, threads=None: 0, "data has lost: keyword"),
        (lambda data, seed=1, *, threads=None, more: 0, "more is now required"),
    ],
)
def test_additions_pass_and_other_changes_do_not(later, breach):
    released = library({"fit": lambda data, seed=1, *, threads=None: 0})
    found = list(breaches(released, library({"fit": later, "new": lambda needed: 0})))
    assert found[:1] == ([f"tieline.fit > {breach}"] if breach else [])
