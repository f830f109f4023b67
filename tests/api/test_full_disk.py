"""A database on a small disk of its own, which its users or another program fill."""

import random
import subprocess
import tempfile
from contextlib import contextmanager, suppress

import pytest

from tests.api.labs import Lab, add_fit, add_system, bearer, key_of
from tests.jobs.test_runner import deliver
from tests.support import unavailable
from tieline.intake.examples import template
from tieline.store import jobs
from tieline.store.workspaces import find_workspace


@contextmanager
def small_disk(folder, megabytes):
    folder.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", f"size={megabytes}m", "tmpfs", folder]
    try:
        subprocess.run(mount, check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        unavailable("a tmpfs cannot be mounted; that takes root on Linux")
    try:
        yield folder
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


def fill(disk):
    """As another program would, to the last byte."""
    with suppress(OSError), (disk / "other").open("ab", buffering=0) as file:
        while True:
            file.write(bytes(4096))


def padded(size):
    """A good file of about that size, which does not compress."""
    noise = random.Random(size).randbytes(size // 2).hex("\n", 5000)
    return "".join(f"# remark: {line}\n" for line in noise.split()).encode() + template()


def upload(api, size):
    return api.post("/systems", files={"file": ("a.csv", padded(size))})


def upload_until_refused(api, size):
    for _ in range(200):
        if not (answer := upload(api, size)).is_success:
            return answer
    pytest.fail("the disk never filled")


def names_the_disk(answer):
    return answer.status_code == 507 and "disk" in answer.text and "is full" in answer.text


def health(api):
    answer = api.get("/health")
    assert answer.json()["database"]
    return answer.status_code, answer.json()["disk_full"]


def delete_systems(api, count):
    for system in api.get("/systems").json()[:count]:
        assert api.delete(f"/systems/{system['id']}").status_code == 204


@pytest.mark.parametrize("size", [60_000, 400_000])
def test_users_who_fill_the_disk_are_told_and_delete_to_recover(tmp_path, size):
    with small_disk(tmp_path / "disk", 3) as disk, Lab.running("sqlite", disk) as lab:
        api = lab.visitor()
        assert health(api) == (200, False)
        for _ in range(2):
            assert names_the_disk(upload_until_refused(api, size))
            assert health(api) == (503, True)
            assert api.get(f"{lab.url}/").status_code == 200
            delete_systems(api, 3)
            assert health(api) == (200, False)
            assert upload(api, size).status_code == 201


def test_a_disk_that_another_program_fills(tmp_path):
    with small_disk(tmp_path / "disk", 8) as disk:
        with Lab.running("sqlite", disk) as lab:
            api = lab.visitor()
            key, kept = key_of(api), [add_system(api, padded(400_000)) for _ in range(5)]
            fill(disk)
            assert health(api) == (503, True)
            assert names_the_disk(upload(api, 400_000))
            assert [system["id"] for system in api.get("/systems").json()] == kept[::-1]
        fill(disk)

        with Lab.running("sqlite", disk) as lab:
            api = lab.visitor(headers=bearer(key))
            for _ in range(3):  # more than the reserve, and whatever comes free is taken again
                delete_systems(api, 1)
                fill(disk)
            assert upload(api, 400_000).status_code == 201
            assert names_the_disk(upload_until_refused(api, 400_000))
            assert health(api) == (503, True)
            (disk / "other").unlink()
            assert health(api) == (200, False)
            assert upload(api, 400_000).status_code == 201


def test_a_result_that_finds_no_room_fails_its_job_with_the_cause(tmp_path, monkeypatch):
    with small_disk(tmp_path / "disk", 3) as disk, Lab.running("sqlite", disk) as lab:
        api = lab.visitor()
        fit = add_fit(api, add_system(api))
        fill(disk)
        monkeypatch.setattr("tieline.jobs.runner._compute", lambda *_: {"large": "x" * 50_000})
        deliver(lab.services.settings, "worker")
        failed = jobs.get_job(find_workspace(lab.services.database, key_of(api)), "fit", fit)
        assert (failed.status, "disk is full" in failed.error) == ("failed", True)


def test_a_full_folder_for_temporary_files_is_named(lab, tmp_path, monkeypatch):
    api = lab.visitor()
    add_system(api)
    with small_disk(tmp_path / "disk", 1) as disk:
        fill(disk)
        monkeypatch.setattr(tempfile, "tempdir", str(disk))
        large = {"file": ("a.csv", bytes(1_100_000))}
        for answer in (
            api.get("/workspace/export"),
            api.post("/systems", files=large),
            api.post(f"{lab.url}/import/reading", files=large),
        ):
            assert names_the_disk(answer)
            assert "temporary files" in answer.text


def test_a_refusal_by_postgresql_is_named_until_something_is_deleted(tmp_path, monkeypatch):
    """The server's own error for a full disk, without filling the disk that other tests use."""
    with Lab.running("postgresql", tmp_path) as lab:
        api, database = lab.visitor(), lab.services.database
        add_system(api)
        with database.writing() as connection:
            connection.exec_driver_sql(
                "CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS "
                "'BEGIN RAISE disk_full; END';"
                "CREATE TRIGGER full_disk BEFORE INSERT ON systems EXECUTE FUNCTION refuse()"
            )
        assert names_the_disk(upload(api, 10))
        with monkeypatch.context() as patch:
            patch.setattr(database.disk, "_is_relieved", lambda: False)
            assert health(api) == (503, True)
            delete_systems(api, 1)
            assert health(api) == (200, False)
        assert names_the_disk(upload(api, 10))
        assert health(api) == (200, False)  # its trial finds room
