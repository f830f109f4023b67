"""Export and import of a workspace."""

import gzip
import json
import subprocess
from pathlib import Path

import pytest

from tests.api.labs import Lab, add_fit, add_system, key_of, share
from tests.intake.articles import with_everything_stated
from tests.servers import TIELINE, environment
from tieline.intake.examples import EXAMPLES, template
from tieline.store.leases import claim

ARCHIVE_LIMIT = 300_000
NEW = {"id": None, "system_id": None, "share_url": None}


def renewed(job):
    return job | NEW | {"request": job["request"] | {"systems": None}}


def contents(api):
    """All that the API shows, less what an import renews."""
    return [
        (
            api.get(f"/systems/{system['id']}").json() | NEW | {"title": None},
            api.get(f"/systems/{system['id']}/file").content,
            [
                renewed(api.get(f"/fits/{fit['id']}").json())
                for fit in api.get(f"/systems/{system['id']}/fits").json()
            ],
        )
        for system in api.get("/systems").json()
    ]


def send(api, archive):
    return api.post("/workspace/import", files={"file": ("w.jsonl.gz", archive)})


@pytest.fixture(scope="module")
def laptop(tmp_path_factory):
    """Personal mode on SQLite, with a shared result, a failed fit and a cancelled one."""
    with Lab.running("sqlite", tmp_path_factory.mktemp("data"), mode="personal") as lab:
        api = lab.visitor()
        first = add_system(api, template().decode().encode("utf-16"), "水 \\u0000.csv")
        second = add_system(api, EXAMPLES["acetic-acid"].content())
        lab.token = share(api, lab.add_result(api, first, ("水", "a\\u0000", "c")))
        claim(lab.services.database, add_fit(api, second), "the test").fail("no split")
        api.post(f"/fits/{add_fit(api, second)}/cancel")
        lab.contents, lab.archive = contents(api), api.get("/workspace/export").content
        yield lab


def test_pressures_and_uncertainties_travel(lab):
    first, second = lab.visitor(), lab.visitor()
    add_system(first, with_everything_stated())
    send(second, first.get("/workspace/export").content).raise_for_status()
    ((system, _, _),) = contents(second)
    stated = [(line["P"], line["uncertainties"]) for line in system["tie_lines"]]
    assert stated == [(200, [[None, 0.002, None], [None] * 3])] * 3


def test_a_workspace_moves_whole_and_overwrites_nothing(laptop, lab):
    api, other = lab.visitor(), lab.visitor()
    moved = send(api, laptop.archive)
    assert (moved.status_code, moved.json()) == (
        201,
        {"systems": 2, "jobs": 3, "share_links": 0, "pairs": 0, "already_here": 0}
        | {"summary": "Added 2 systems and 3 fits."},
    )
    assert contents(api) == laptop.contents
    assert laptop.token.encode() not in gzip.decompress(laptop.archive)

    # Some browsers unpack what they download.
    unpacked = gzip.decompress(api.get("/workspace/export").content)
    add_system(other)
    own = contents(other)
    assert send(other, unpacked).status_code == 201
    assert contents(other) == own + laptop.contents
    assert contents(api) == laptop.contents


def test_options_that_hold_pairs_move_too(lab):
    source, target = lab.visitor(), lab.visitor()
    system, options = add_system(source), {"bounds": [-5, 9], "miscible": [[1, 2]]}
    source.post(f"/systems/{system}/fits", json=options).raise_for_status()
    study = {"systems": [system], "fit": options, "compare": {"bounds": [[0, 5], [0, 9]]}}
    source.post("/studies", json=study).raise_for_status()
    assert send(target, source.get("/workspace/export").content).json()["jobs"] == 4
    assert options.items() <= target.get("/fits").json()[0]["options"].items()


def test_an_unfinished_job_arrives_cancelled(lab):
    source, target = lab.visitor(), lab.visitor()
    add_fit(source, add_system(source))
    send(target, source.get("/workspace/export").content).raise_for_status()
    statuses = [fit["status"] for api in (source, target) for fit in contents(api)[0][2]]
    assert statuses == ["queued", "cancelled"]


def test_an_archive_of_format_1_still_opens(lab):
    api = lab.visitor()
    send(api, Path(__file__).with_name("workspace-format-1.jsonl.gz").read_bytes())
    ((system, upload, (fit,)),) = contents(api)
    assert system["components"] == fit["result"]["components"] == ["water", "acetone", "toluene"]
    assert b"T/K" in upload


def test_a_study_in_a_released_archive_finds_its_systems(lab):
    source = lab.visitor()
    systems = [add_system(source, filename=name) for name in ("a.csv", "b.csv", "c.csv")]
    lab.add_finished_study(source, systems[1], systems[2], systems[0])
    lines = gzip.decompress(source.get("/workspace/export").content).splitlines()
    records = [json.loads(line) for line in lines]
    for job in (record for record in records if record["record"] == "job"):
        del job["name"], job["other_system_ids"]
        if job["kind"] == "study":
            job["system_id"] = None
    for archive in (lines, [json.dumps(record).encode() for record in records]):
        target = lab.visitor()
        send(target, b"\n".join(archive)).raise_for_status()
        (study,) = target.get("/studies").json()
        ids = target.get(f"/studies/{study['id']}").json()["request"]["systems"]
        names = [target.get(f"/systems/{each}").json()["filename"] for each in ids]
        assert names == ["b.csv", "c.csv", "a.csv"]


def test_a_damaged_or_oversized_archive_is_refused_and_changes_nothing(laptop, tmp_path):
    packed, plain = laptop.archive, gzip.decompress(laptop.archive)
    lines = plain.splitlines(keepends=True)

    def edited(number, **changes):
        line = json.dumps(json.loads(lines[number - 1]) | changes).encode() + b"\n"
        return b"".join([*lines[: number - 1], line, *lines[number:]])

    result = json.loads(lines[3])["result"]
    cases = [
        (b"", 422, "not an exported Tieline workspace"),
        (template(), 422, "not an exported Tieline workspace"),
        (packed[:-20], 422, "damaged"),
        (packed[:-8] + bytes(8), 422, "damaged"),
        (b"".join(lines[:-1]), 422, "its end is missing"),
        (plain + lines[1], 422, "after the end"),
        (b"".join([*lines[:2], *lines[1:]]), 422, "line 3 of the archive: its id is used twice"),
        (edited(1, format=2), 422, "format 2"),
        (edited(2, filename="a\0"), 422, "NUL"),
        (edited(2, temperatures=[300]), 422, "line 2 of the archive: compositions"),
        (edited(2, created_at="0001-01-01T00:00:00+14:00"), 422, "created_at"),
        (edited(2, components=[{"name": name, "r": -1} for name in "abc"]), 422, "positive"),
        (edited(4, kind="oracle"), 422, "no job of kind 'oracle'"),
        (edited(4, system_id="0" * 32), 422, "system is not in the archive"),
        (edited(4, options={"model": "guess"}), 422, "model"),
        (edited(4, result=None), 422, "line 4"),
        (edited(4, result=result | {"rmsd": float("nan")}), 422, "line 4"),
        (edited(4, result=result | {"sound": "on"}), 422, "sound"),
        (gzip.compress(lines[0] + b" " * 20 * ARCHIVE_LIMIT), 413, "TIELINE_MAX_ARCHIVE_BYTES"),
        (edited(2, upload="A" * 8000), 422, "TIELINE_MAX_UPLOAD_BYTES"),
        (b" " * 2 * ARCHIVE_LIMIT, 413, "TIELINE_MAX_ARCHIVE_BYTES"),
    ]
    limits = {"max_archive_bytes": ARCHIVE_LIMIT, "max_upload_bytes": 5000}
    with Lab.running("sqlite", tmp_path, mode="personal", **limits) as lab:
        api, before = lab.visitor(), lab.rows()
        for archive, status, cause in cases:
            refused = send(api, archive)
            assert (refused.status_code, cause in refused.text) == (status, True), refused.text
        assert lab.rows() == before
        # An archive has a limit of its own, above that of an upload.
        assert send(api, plain).status_code == 201


def test_the_command_line_moves_share_links_from_sqlite_to_postgresql(laptop, tmp_path):
    def command(server, action, key=""):
        settings = server.services.settings
        variables = environment(
            TIELINE_DATA_DIR=settings.data_dir,
            TIELINE_DATABASE_URL=settings.database_url or "",
            TIELINE_MODE=settings.mode,
        )
        words = [*TIELINE, "workspace", action, path, "--share-links"]
        ended = subprocess.run(words, env=variables, input=key, capture_output=True, text=True)
        return ended.returncode, ended.stderr

    path = tmp_path / "workspace.jsonl.gz"
    assert command(laptop, "export") == (0, f"Wrote {path}\n")
    assert command(laptop, "export") == (2, f"tieline: {path}: File exists\n")
    with Lab.running("postgresql", tmp_path) as lab:
        api, stranger = lab.visitor(), lab.visitor()
        send(stranger, path.read_bytes()).raise_for_status()
        assert api.get(f"/shared/{laptop.token}").status_code == 404

        report = "Imported systems: 2, jobs: 3, share links: 1\n"
        assert command(lab, "import", f"{key_of(api)}\n") == (0, report)
        assert contents(api) == laptop.contents
        assert stranger.get(f"/shared/{laptop.token}").json() == laptop.contents[1][2][0]["result"]
