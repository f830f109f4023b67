"""An import doubles nothing, holds nobody up, and arrives wholly or not at all."""

import gzip
import io
import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from sqlalchemy import update

from tests.api.labs import Lab, add_fit, add_pair, add_study, add_system, key_of
from tests.api.test_archive import contents, send
from tests.databases import BACKENDS
from tests.kinds.running import sample, start, work
from tests.servers import environment
from tieline.archive import import_workspace, importing
from tieline.jobs.kinds import OFFERED
from tieline.jobs.queue import Caretaker
from tieline.store.errors import ConflictError
from tieline.store.leases import claim
from tieline.store.tables import staging_areas
from tieline.store.workspaces import workspace_of

# The command, in a process that is killed as it stores its third job.
DYING = """
import os, signal, sys
from tieline.archive import importing
from tieline.cli import main
importing.BATCH_ROWS, insert, left = 1, importing.insert_jobs, iter(range(2, -1, -1))
def dying(*arguments):
    insert(*arguments)
    next(left) or os.kill(os.getpid(), signal.SIGKILL)
importing.insert_jobs = dying
main(sys.argv[1:])
"""


def exported(api):
    return api.get("/workspace/export").raise_for_status().content


def summary(api, archive):
    return send(api, archive).raise_for_status().json()["summary"]


def furnished(lab, fits=3):
    api = lab.visitor()
    api.system = add_system(api)
    for _ in range(fits):
        lab.add_result(api, api.system)
    return api


class Interrupted(io.BytesIO):
    """An archive that calls `meanwhile` when all is staged and only its end is left to read."""

    def __init__(self, archive, meanwhile):
        super().__init__(gzip.decompress(archive))
        self.meanwhile = meanwhile

    def readline(self, size):
        if b'"record":"end"' in (line := super().readline(size)):
            self.meanwhile()
        return line


@pytest.fixture
def interrupt(lab, monkeypatch):
    def interrupt(api, archive, meanwhile):
        workspace = workspace_of(lab.services.database, key_of(api))
        file = Interrupted(archive, meanwhile)
        return import_workspace(workspace, file, lab.services.settings, share_links=True)

    monkeypatch.setattr(importing, "BATCH_ROWS", 1)
    return interrupt


def test_no_kind_of_job_is_doubled_on_any_way_back(lab):
    source, target = lab.visitor(), lab.visitor()
    for kind in OFFERED:
        work(lab.services.database, start(source, kind, sample(kind, api=source)))
        start(source, kind, sample(kind, api=source))  # and is still waiting
    add_pair(source)
    first = send(target, exported(source)).json()
    assert (first["pairs"], first["already_here"]) == (1, 0)
    before = lab.rows()
    for receiver, sender in ((target, source), (source, source), (source, target)):
        again = send(receiver, exported(sender)).json()
        assert again["already_here"] == first["systems"] + 2 * len(OFFERED) + 1
        assert again["summary"].startswith("Nothing was added. ")
    assert lab.rows() == before


def test_a_later_export_adds_what_is_new_and_says_so(lab):
    source, target = furnished(lab, 2), lab.visitor()
    assert summary(target, exported(target)).endswith("The file holds an empty workspace.")
    assert summary(target, exported(source)) == "Added 1 system and 2 fits."
    (system,) = target.get("/systems").json()
    target.patch(f"/systems/{system['id']}", json={"name": "Mine"}).raise_for_status()
    target.delete(f"/fits/{target.get('/fits').json()[0]['id']}").raise_for_status()
    lab.add_result(source, source.system)
    for _ in range(2):
        lab.add_finished_study(source, add_system(source), source.system)

    said = "Added 2 systems, 2 fits and 2 studies. 1 system and 1 fit were here already."
    assert summary(target, exported(source)) == said
    assert len(target.get(f"/systems/{system['id']}/fits").json()) == 3
    assert target.get(f"/systems/{system['id']}").json()["name"] == "Mine"
    for study in target.get("/studies").json():
        assert target.get(f"/studies/{study['id']}").json()["request"]["systems"][1] == system["id"]


def test_names_notes_and_roles_given_since_fill_blanks_and_replace_nothing(lab):
    source, target = furnished(lab, 1), lab.visitor()
    send(target, exported(source)).raise_for_status()

    def first(api, collection, **changes):
        path = f"/{collection}/{api.get(f'/{collection}').json()[0]['id']}"
        answer = api.patch(path, json=changes) if changes else api.get(path)
        return answer.raise_for_status().json()

    roles = {"solute": 2, "carrier": 3, "solvent": 1}
    theirs = first(source, "systems", name="Theirs", note="Row 3 is doubtful", roles=roles)
    first(source, "fits", name="The best")
    first(target, "systems", note="Mine")
    rest = "1 system and 1 fit were here already. The file differs in 1 note; yours were kept."
    assert summary(target, exported(source)) == f"Added 2 names and 1 role choice. {rest}"
    here = first(target, "systems")
    assert (here["name"], here["note"], here["roles"]) == ("Theirs", "Mine", theirs["roles"])
    assert first(target, "fits")["name"] == "The best"
    assert summary(target, exported(source)) == f"Nothing was added. {rest}"


def test_an_original_that_comes_back_from_a_backup_is_still_superseded(lab):
    api = furnished(lab, 0)
    file = {"file": ("b.csv", api.get("/template").content)}
    copy = api.post("/systems", files=file, data={"corrects": api.system}).json()["id"]
    backup = exported(api)
    api.delete(f"/systems/{api.system}").raise_for_status()
    send(api, backup).raise_for_status()
    assert [each["corrected_by"] for each in api.get("/systems").json()] == [None, copy]


def test_what_has_ended_since_an_earlier_export_is_not_lost(lab):
    source, target = furnished(lab, 1), lab.visitor()
    (done,) = source.get("/fits").json()
    result = source.get(f"/fits/{done['id']}").json()["result"]
    fit, study = add_fit(source, source.system), add_study(source, source.system)
    early = exported(source)
    send(target, early).raise_for_status()
    claim(lab.services.database, fit, "the test").finish(result, [])
    lab.end_runs(lab.runs_of(study)[:1])
    assert summary(target, exported(source)).startswith("Added 1 fit and 1 study. ")
    assert summary(source, early).startswith("Nothing was added.")


def test_entries_of_one_age_are_told_apart_by_their_content(lab):
    api = furnished(lab, 1)
    header, system, fit, end = map(json.loads, gzip.decompress(exported(api)).splitlines())
    other = system | {"id": "1" * 32, "temperatures": [300.0] * len(system["temperatures"])}
    fits = [
        fit | {"id": "2" * 32, "result": fit["result"] | {"rmsd": 0.5}},
        fit | {"id": "3" * 32, "system_id": other["id"]},
        fit,
        fit | {"id": "4" * 32},
    ]
    archive = "\n".join(map(json.dumps, [header, other, system, *fits, end]))
    said = "Added 1 system and 3 fits. 1 system and 1 fit were here already."
    assert summary(api, archive) == said
    assert summary(api, archive) == "Nothing was added. 2 systems and 4 fits were here already."


def test_a_released_archive_is_not_doubled(lab):
    api, path = lab.visitor(), Path(__file__).with_name("workspace-format-1.jsonl.gz")
    assert summary(api, path.read_bytes()) == "Added 1 system and 1 fit."
    assert summary(api, path.read_bytes()).startswith("Nothing was added.")


def test_others_write_during_an_import_and_nobody_sees_a_part_of_it(lab, interrupt):
    source, target, other = furnished(lab, 1), lab.visitor(), lab.visitor()
    send(target, exported(source)).raise_for_status()
    fit = lab.add_result(source, source.system)
    add_system(source), add_pair(source)
    lines = gzip.decompress(exported(source)).replace(
        b'"share_token":null', f'"share_token":"{fit}"'.encode()
    )

    def seen():
        return contents(target), target.get("/pairs").json(), target.get(f"{lab.url}/").text

    def meanwhile():
        assert len(lab.rows()["jobs"]) == jobs + 1
        add_system(other)
        assert seen() == before
        assert other.get(f"/shared/{fit}").status_code == 404

    before, jobs = seen(), len(lab.rows()["jobs"])
    assert interrupt(target, gzip.compress(lines), meanwhile).share_links == 1
    assert other.get(f"/shared/{fit}").status_code == 200
    assert len(other.get("/systems").json()) == 1


def test_of_two_imports_at_once_only_one_arrives(lab, interrupt):
    source, target = furnished(lab), lab.visitor()
    archive = exported(source)
    with pytest.raises(ConflictError, match="taken over"):
        interrupt(target, archive, lambda: send(target, archive).raise_for_status())
    assert contents(target) == contents(source)
    assert lab.rows()["staging_areas"] == []


def test_deleting_a_system_that_an_import_needs_leaves_no_part_of_it(lab, interrupt):
    source, target = furnished(lab, 0), lab.visitor()
    send(target, exported(source)).raise_for_status()
    (system,) = target.get("/systems").json()
    lab.add_result(source, source.system), add_system(source)
    with pytest.raises(ConflictError, match="deleted meanwhile"):
        interrupt(target, exported(source), lambda: target.delete(f"/systems/{system['id']}"))
    assert contents(target) == []


def test_an_error_at_the_very_end_leaves_nothing(lab, interrupt):
    def fail():
        raise OSError("the file is gone")

    source, target = furnished(lab), lab.visitor()
    add_pair(source), key_of(target)
    archive, before = exported(source), lab.rows()
    with pytest.raises(OSError, match="gone"):
        interrupt(target, archive, fail)
    assert lab.rows() == before


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_process_that_dies_midway_leaves_nothing_in_view_and_is_cleared_up(backend, tmp_path):
    with Lab.running(backend, tmp_path) as lab:
        source, target, settings = furnished(lab, 4), lab.visitor(), lab.services.settings
        (path := tmp_path / "workspace").write_bytes(exported(source))
        key, before = key_of(target), lab.rows()
        ended = subprocess.run(
            [sys.executable, "-c", DYING, "workspace", "import", path],
            input=key.encode(),
            env=environment(
                TIELINE_MODE="shared",
                TIELINE_DATA_DIR=settings.data_dir,
                TIELINE_DATABASE_URL=settings.database_url or "",
            ),
        )
        assert ended.returncode == -signal.SIGKILL
        Caretaker(lab.services.database).make_round()
        assert len(lab.rows()["jobs"]) == len(before["jobs"]) + 2
        assert contents(target) == []

        with lab.services.database.writing() as connection:
            connection.execute(update(staging_areas).values(expires=staging_areas.c.expires - 3600))
        while lab.rows()["staging_areas"]:
            Caretaker(lab.services.database).make_round()
        assert lab.rows() == before
        assert summary(target, path.read_bytes()) == "Added 1 system and 4 fits."
