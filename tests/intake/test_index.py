"""The compound index, against the libraries that it is made from."""

import os
import random
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from subprocess import check_output

import pytest

from tieline.intake.lookup import index
from tieline.intake.lookup.compounds import UnknownCompoundError, identify
from tieline.kernel_cache import KEPT_SECONDS

NEW_PROCESS = """
import sys
from tieline import Component
from tieline.intake.lookup.substances import substances_of
names = "nonan-2-one", "glycerol", "1-butyl-3-methylimidazolium hexafluorophosphate", "our solvent"
print([bool(one.groups) for one in substances_of([*map(Component, names)])])
print({"chemicals", "thermo", "pandas", "rdkit"} & sys.modules.keys())
"""


@pytest.mark.slow
def test_names_and_numbers_lead_where_the_library_says():
    from chemicals.identifiers import ChemicalMetadataDB

    database = ChemicalMetadataDB()
    database.autoload_main_db()
    names = [name for name in database.name_index if name.islower()]
    for name in random.Random(0).sample(names, 500):
        record = database.search_name(name)
        assert index.named(name)[0] == record.CAS
        record = database.search_CAS(record.CAS)
        if record.CASs.count("-") == 2 and record.CAS < 10**10:
            assert index.entry("compound", record.CAS)[1:3] == [record.formula, record.MW]


@pytest.mark.parametrize("name", ["64-17-4", "9999999-99-5", "\ud800 acetate", "x" * 9999])
def test_what_is_no_compound_is_refused(name):
    with pytest.raises(UnknownCompoundError):
        identify(name)


def test_a_new_process_loads_none_of_the_libraries():
    index.prepare_index()
    printed = check_output([sys.executable, "-c", NEW_PROCESS], text=True)
    assert printed.splitlines() == ["[True, True, False, False]", "set()"]


@pytest.mark.slow
def test_a_damaged_index_is_built_anew_once_and_old_ones_go(tmp_path, monkeypatch, caplog):
    path = tmp_path / "present.sqlite"
    monkeypatch.setattr(index, "index_path", lambda: path)
    for name in ("old.sqlite", "old.used", "recent.sqlite", "recent.used", "present.draft"):
        (tmp_path / name).write_text("not a database")
    os.utime(tmp_path / "old.used", (time.time() - KEPT_SECONDS - 60,) * 2)
    path.write_text("not a database" * 99)

    def look_up_after(delay):
        time.sleep(delay)
        return identify("ethanol").cas, path.stat().st_ino

    with ThreadPoolExecutor() as pool:
        ((cas, _),) = set(pool.map(look_up_after, [0, 0.5, 1]))
    assert cas == "64-17-5"
    assert index.INDEXING in caplog.text
    assert {left.stem for left in tmp_path.iterdir()} - {"lock"} == {"present", "recent"}
