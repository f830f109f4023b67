"""Data other than tie lines are stored, listed and archived like systems."""

import io

import pytest

from tests.binary_samples import ISOBAR, SAMPLES
from tieline.archive import export_workspace, import_workspace
from tieline.binary_data import BinaryData
from tieline.store import systems
from tieline.store.workspaces import personal_workspace


@pytest.fixture
def workspace(api, services):
    return personal_workspace(services.database)


def page(api, path):
    return api.get(api.base_url.copy_with(path=path)).raise_for_status().text


def test_each_kind_comes_back_whole_from_the_store_the_api_and_an_archive(api, workspace, services):
    for data in SAMPLES:
        system = systems.add_system(workspace, data, "a.csv", b"\xff")
        assert (system.kind, system.point_count) == (data.kind, len(data))
        assert system.temperature_range == (min(data.T), max(data.T))
        shown = api.get(f"/systems/{system.id}").json()
        assert (shown["kind"], shown["tie_line_count"], shown["tie_lines"]) == (data.kind, 0, [])
        assert BinaryData(**shown["binary"]) == data
        text = page(api, f"/systems/{system.id}")
        assert f"/joint?with={system.id}" in text
        assert "<b>ethanol" not in text

    export_workspace(workspace, archive := io.BytesIO())
    for system in systems.list_systems(workspace):
        api.delete(f"/systems/{system.id}").raise_for_status()
    archive.seek(0)
    import_workspace(workspace, archive, services.settings)
    stored = reversed(systems.list_systems(workspace))
    assert [systems.load_data_set(workspace, each.id) for each in stored] == SAMPLES


def test_what_needs_tie_lines_refuses_another_kind(api, workspace, system):
    other = systems.add_system(workspace, ISOBAR, "a.csv", b"")
    refused = api.post(f"/systems/{other.id}/fits", json={})
    assert refused.status_code == 422
    assert "these are vapour-liquid data, and this needs tie lines" in refused.text
    form = page(api, "/studies")
    assert system["id"] in form
    assert other.id not in form
    assert "4 vapour-liquid points" in page(api, "/")


@pytest.mark.parametrize("kind", ["vle", "gamma-infinity", "excess-enthalpy"])
def test_a_template_is_uploaded_with_nothing_assumed(api, kind):
    content = api.get("/template", params={"kind": kind}).content
    system = api.post("/systems", files={"file": ("a.csv", content)}).raise_for_status().json()
    assert (system["kind"], system["components"], system["notes"]) == (
        kind,
        ["ethanol", "water"],
        [],
    )
