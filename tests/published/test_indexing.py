"""Adding an archive: in any form, twice, interrupted and damaged."""

import gzip
import io
import json
import random
import tarfile
from contextlib import closing

import pytest

from tests.published.library import add, database_in, packed, record, ternary
from tieline.archive import export_workspace
from tieline.errors import InputError
from tieline.published import indexing
from tieline.published.finding import inquiry_of
from tieline.store.published import find_sets, index_size, indexed_names
from tieline.store.workspaces import personal_workspace


def found(database, *words, **filters):
    inquiry = inquiry_of(words, **filters)
    wanted = inquiry.wanted(inquiry.literature(database))
    return [each.doi for each in find_sets(database, wanted)] if wanted else []


def twins(count):
    return {
        f"10.1000/{k}.{form}": record(f"10.1000/{k}", ternary(290.0 + k), form=form)
        for k in range(count)
        for form in ("xml", "json")
    }


@pytest.fixture
def library(tmp_path):
    with closing(database_in(tmp_path / "library")) as database:
        yield database


def test_nothing_is_added_twice_in_whatever_form_it_comes(database, tmp_path):
    files = twins(3)
    assert add(database, packed(tmp_path / "a.tgz", files))[0].articles == 3
    (tmp_path / "folder/deep").mkdir(parents=True)
    for name, content in files.items():
        if name.endswith("xml"):
            (tmp_path / "folder/deep" / name.replace("/", "_")).write_bytes(content)
    (tmp_path / "folder/loud.json").write_bytes(record("10.1000/NEW"))
    (tmp_path / "folder/quiet.json").write_bytes(record("10.1000/new"))
    for path, new in (("a.tgz", 0), ("folder", 1), ("folder", 0), ("folder/quiet.json", 0)):
        tally, notes = add(database, tmp_path / path)
        assert (tally.articles, notes) == (new, [])
    assert index_size(database) == (4, 4)
    assert len(found(database, "H2O", "propanone", "108-88-3")) == 4
    assert found(database, "water", coldest=291.5, hottest=295) == ["10.1000/2"]
    assert found(database, "https://doi.org/10.1000/New") == ["10.1000/NEW"]
    assert found(database, "water", kind="vle") == found(database, "wa\0ter", "%", "'\ud800") == []

    export_workspace(personal_workspace(database), exported := io.BytesIO())
    assert b"10.1000" not in gzip.decompress(exported.getvalue())


@pytest.mark.parametrize("stop", [1, 3, 6])
def test_an_interrupted_run_keeps_its_articles_and_parses_none_again(
    library, tmp_path, monkeypatch, stop
):
    path, seen = packed(tmp_path / "a.tgz", twins(7)), []

    def interrupt(done, _):
        if len(seen) == stop:
            raise KeyboardInterrupt
        seen.append(done)

    monkeypatch.setattr(indexing, "BATCH_ARTICLES", 2)
    with pytest.raises(KeyboardInterrupt):
        indexing.Indexer(library, interrupt).add(path)
    assert index_size(library) == (stop, stop)
    parsed, read_article = [], indexing.read_article
    monkeypatch.setattr(indexing, "read_article", lambda t: parsed.append(t) or read_article(t))
    tally, _ = add(library, path)
    assert (tally.known, tally.articles, len(parsed)) == (stop, 7 - stop, 7 - stop)
    assert index_size(library) == (7, 7)


def test_two_runs_at_once_add_each_article_once(database, tmp_path):
    path = packed(tmp_path / "a.tgz", twins(3))
    both = [indexing.Indexer(database) for _ in range(2)]
    for indexer in both:
        indexer.add(path)
    assert index_size(database) == (3, 3)


def test_a_damaged_record_is_named_and_spoils_no_other(library, tmp_path):
    good = record("10.1000/good")
    cold = record("10.1000/cold", ternary(-5.0))
    damaged = {
        "cut.json": good[:200],
        "empty.json": b"",
        "list.json": b"[1, 2]",
        "bytes.json": b"\xff\xfe\x00",
        "deep.json": b"[" * 100_000,
        "anonymous.json": record(""),
        "cut.xml": record("10.1000/cut", form="xml")[:300],
        "entities.xml": b'<!DOCTYPE a [<!ENTITY b "c">]><DataReport>&b;</DataReport>',
        "word.json": record("10.1000/word").replace(b"0.05", b'"much"'),
        "cold.json": cold,
    }
    twin = {"twin.json": good[:-1], "twin.xml": record("10.1000/twin", form="xml")}
    others = {"good.json": good, "README.txt": b"hello", "._good.json": b"\0\5"}
    tally, notes = add(library, packed(tmp_path / "a.tgz", damaged | twin | others))
    assert sorted(note.split(":")[0] for note in notes) == sorted([*damaged, "twin.json"])
    assert tally.skipped == len(damaged) - 1
    assert found(library, "water") == ["10.1000/good", "10.1000/twin"]


def test_whatever_stands_in_place_of_a_value_the_run_goes_on(library, tmp_path):
    def places(node):
        for key, value in node.items() if isinstance(node, dict) else enumerate(node):
            yield node, key
            yield from places(value) if isinstance(value, dict | list) else ()

    odd = [None, [], {}, "", "x\0", "\ud800", -1, 0, 1e308, 10**400, float("nan"), True, "é" * 9000]
    choose, files = random.Random(1), {}
    for k in range(300):
        document = json.loads(record(f"10.1000/{k}"))
        for node, key in choose.sample([*places(document)], 2):
            node[key] = choose.choice(odd)
        files[f"{k}.json"] = json.dumps(document).encode()
    tally, _ = add(library, packed(tmp_path / "a.tar", files, "w"))
    assert tally.articles + tally.known + tally.skipped == 300
    assert 50 < tally.sets < 300


def test_no_member_is_written_or_followed(library, tmp_path, monkeypatch):
    (inner := tmp_path / "inner").mkdir()
    monkeypatch.chdir(inner)
    (outside := tmp_path / "outside.json").write_bytes(record("10.1000/outside"))
    names = "../up.json", f"{tmp_path}/absolute.json", "here.json"
    path = packed(tmp_path / "a.tar", {n: record(f"10.1000/{k}") for k, n in enumerate(names)}, "w")
    with tarfile.open(path, "a") as archive:
        link = tarfile.TarInfo("link.json")
        link.type, link.linkname = tarfile.SYMTYPE, str(outside)
        archive.addfile(link)
    assert add(library, path)[0].articles == 3
    assert [*tmp_path.rglob("*.json")] == [outside]


@pytest.mark.parametrize("form", ["json", "xml"])
@pytest.mark.parametrize("mode", ["w:gz", "w"])
def test_a_download_that_was_cut_short_keeps_its_beginning_and_says_so(
    library, tmp_path, form, mode
):
    noise, files = random.Random(1).randbytes, {}
    for k in range(6):
        files |= {f"{k}.{form}": record(f"10.1000/{k}", form=form), f"{k}.bin": noise(50_000)}
    whole = packed(tmp_path / "whole.tgz", files, mode).read_bytes()
    (tmp_path / "cut.tgz").write_bytes(whole[: len(whole) * 6 // 10])
    with pytest.raises(InputError, match=r"cut.tgz: the file is cut short"):
        add(library, tmp_path / "cut.tgz")
    assert index_size(library) == (4, 4)
    add(library, tmp_path / "whole.tgz")
    assert index_size(library) == (6, 6)


def test_a_download_with_changed_bytes_leaves_no_changed_number(database, tmp_path, monkeypatch):
    monkeypatch.setattr(indexing, "BATCH_ARTICLES", 2)
    add(database, packed(tmp_path / "earlier.tgz", twins(1)))
    names = indexed_names(database)
    # Stored without compression, so that the changes can be aimed.
    whole = gzip.compress(packed(tmp_path / "a.tar", twins(4), "w").read_bytes(), 0)
    changed = whole.replace(b"0.05", b"0.06").replace(b"toluene", b"tolueme")
    for content in (changed, changed[:-8] + bytes(8)):
        (tmp_path / "a.tgz").write_bytes(content)
        with pytest.raises(InputError, match=r"a.tgz: the file is damaged .* none is kept"):
            add(database, tmp_path / "a.tgz")
        assert (index_size(database), indexed_names(database)) == ((1, 1), names)
    (tmp_path / "a.tgz").write_bytes(whole)
    assert add(database, tmp_path / "a.tgz")[0].articles == 3
    assert len(found(database, "water", "acetone", "toluene")) == 4


def test_the_command_line(tieline, tmp_path, monkeypatch):
    monkeypatch.setenv("TIELINE_DATA_DIR", str(tmp_path / "data"))
    before = tieline("published find water acetone --json")
    assert (before.json_lines(), "tieline published add PATH" in before.err) == ([[]], True)
    assert "published add" in tieline("joint acetone.csv --published").refusal()
    (tmp_path / "nothing").mkdir()
    assert "missing.tgz: cannot be opened" in tieline("published add missing.tgz").refusal()
    assert "neither a .tgz file nor a folder" in tieline("published add acid.csv").refusal()
    assert "no ThermoML record" in tieline("published add nothing").refusal()

    packed(tmp_path / "a.tgz", twins(2))
    added = tieline("published add a.tgz")
    assert (added.status, added.out) == (0, "")
    assert "Added 2 articles with 2 data sets." in added.err
    [[first, _]] = tieline("published find toluene water 67-64-1 --json").json_lines()
    assert {key: first[key] for key in ("doi", "kind", "components", "points")} == {
        "doi": "10.1000/0",
        "kind": "tie-lines",
        "components": ["water", "acetone", "toluene"],
        "points": 3,
    }
    assert "no data on “tolu”. It has toluene." in tieline("published find water tolu").err
    (tmp_path / "got.csv").write_text(tieline(f"published get {first['id']}").out)
    assert "Doe, J. Simul. Data 1 (2020) 2-3, doi:10.1000/0" in (tmp_path / "got.csv").read_text()
    [read] = tieline("read got.csv --json").json_lines()
    assert read["tie_lines"][0]["measured"][0] == pytest.approx([0.97, 0.02, 0.01])
    assert "no such published data set" in tieline("published get 1").refusal()
