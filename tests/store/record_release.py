"""Writes this version's database, with one finished job of each kind, to `releases/`.

Run `python -m tests.store.record_release` whenever the schema or the kinds of job change. The file
of a version that has been released is never written again: later versions must open it as it is.
"""

import sqlite3
from contextlib import closing
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.kinds.running import SELF_CONTAINED, sample, start
from tests.servers import Server

RELEASES = Path(__file__).with_name("releases")
CURRENT = RELEASES / f"{version('tieline')}.sql"


def run_one_job_of_each_kind(server):
    system = server.api.post("/examples/binary").raise_for_status().json()
    fit = server.api.post(f"/systems/{system['id']}/fits", json={}).raise_for_status().json()
    assert server.finished(fit["id"])["status"] == "done"
    server.api.post(f"/fits/{fit['id']}/share").raise_for_status()
    server.api.patch(f"/fits/{fit['id']}", json={"name": "The first"}).raise_for_status()
    design = {"systems": [system["id"]], "compare": {"model": ["nrtl", "margules2"]}}
    study = server.api.post("/studies", json=design).raise_for_status().json()
    assert server.finished(study["id"], "studies")["status"] == "done"
    server.api.post(f"/studies/{study['id']}/share").raise_for_status()
    together = server.api.post("/joint-fits", json={"systems": [system["id"]]}).raise_for_status()
    assert server.finished(together.json()["id"], "joint-fits")["status"] == "done"
    server.api.post(f"/joint-fits/{together.json()['id']}/share").raise_for_status()
    asked = {"systems": [system["id"]], "models": ["margules2"]}
    article = server.api.post("/articles", json=asked).raise_for_status().json()
    assert server.finished(article["id"], "articles")["status"] == "done"
    server.api.post(f"/articles/{article['id']}/share").raise_for_status()
    for kind in SELF_CONTAINED:
        job = start(server.api, kind, sample(kind))
        assert server.finished(job, kind.collection)["status"] == "done"
        server.api.post(f"/{kind.collection}/{job}/share").raise_for_status()


def main():
    with TemporaryDirectory() as directory:
        with Server(directory) as server:
            run_one_job_of_each_kind(server)
        with closing(sqlite3.connect(Path(directory, "data", "tieline.db"))) as database:
            lines = ["-- Simulated data, written by tests/store/record_release.py."]
            lines += database.iterdump()
    CURRENT.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
