"""The kernel cache, in a small copy of the package whose only kernel is tiny."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest

from tests.servers import PATIENCE_SECONDS, environment
from tieline import kernel_cache
from tieline.kernel_cache import KEPT_SECONDS, source_key

FILES = {
    "__init__.py": "",
    "origin.py": "FACTOR = 2\n",
    "values/__init__.py": "import tieline.origin\nFACTOR = tieline.origin.FACTOR\n",
    "values/offsets.py": "OFFSET = 1\n",
    "callee.py": """
from tieline.compiled import inner
from tieline.values import (
    FACTOR,
    offsets,
)
@inner
def line(x):
    return FACTOR * x + offsets.OFFSET
""",
    "caller.py": """
from tieline.callee import line
from tieline.compiled import kernel
@kernel
def answer(x):
    return line(x) + 0
""",
    "use.py": """
from tieline.caller import answer
from tieline.kernel_cache import FITS, build
def exercise():
    answer(10)
def main():
    build(FITS, exercise)
    print(answer(10), "compiled here" if answer.stats.cache_misses else "loaded")
""",
}


@pytest.fixture
def package(tmp_path):
    package = tmp_path / "first" / "tieline"
    (package / "values").mkdir(parents=True)
    for name, source in FILES.items():
        (package / name).write_text(source)
    for name in ("compiled.py", "kernel_cache.py"):
        shutil.copy(Path(kernel_cache.__file__).with_name(name), package)
    return package


def use(package, cache, **variables):
    return subprocess.run(
        [sys.executable, "-B", "-c", "from tieline.use import main; main()"],
        cwd=package.parent,
        env=environment(TIELINE_CACHE_DIR=cache, PYTHONDONTWRITEBYTECODE=1, **variables),
        capture_output=True,
        text=True,
        timeout=PATIENCE_SECONDS,
        check=True,
    )


def machine_code(cache):
    return {path: path.stat().st_mtime_ns for path in cache.rglob("*.nbc")}


def test_the_same_code_elsewhere_is_not_compiled_again_but_a_new_constant_is(package, tmp_path):
    cache = tmp_path / "cache"
    assert use(package, cache).stdout == "21 loaded\n"
    before = machine_code(cache)
    assert len(before) == 1

    other = tmp_path / "second" / "tieline"
    shutil.copytree(package, other, copy_function=shutil.copy)  # with new times
    shutil.rmtree(package)
    assert use(other, cache).stdout == "21 loaded\n"
    assert machine_code(cache) == before

    (other / "origin.py").write_text("FACTOR = 3\n")
    assert use(other, cache).stdout == "31 loaded\n"


def test_a_kernel_that_was_loaded_can_be_called_by_a_new_one(package, tmp_path):
    use(package, tmp_path / "cache")
    (package / "use.py").write_text(
        "import numba\nfrom tieline.caller import answer\ndef main():\n"
        "    print(answer(10), numba.njit(lambda x: answer(x) + 1)(10), *answer.stats.cache_misses)"
    )
    assert use(package, tmp_path / "cache").stdout == "21 22\n"


@pytest.mark.parametrize("name", sorted({*FILES, "compiled.py"} - {"__init__.py", "use.py"}))
def test_the_key_follows_every_file_that_a_kernel_draws_on(package, name):
    before = source_key(package)
    with (package / name).open("a") as file:
        file.write("MORE = 1\n")
    assert source_key(package) != before


def test_the_key_ignores_other_files(package):
    before = source_key(package)
    (package / "use.py").write_text("")
    (package / "new.py").write_text("from tieline.caller import answer\n")
    assert source_key(package) == before


@pytest.mark.parametrize("tool", ["numba", "llvmlite"])
def test_the_key_follows_the_compiler(package, monkeypatch, tool):
    before, version = source_key(package), kernel_cache.version
    monkeypatch.setattr(kernel_cache, "version", lambda name: version(name) + "1" * (name == tool))
    assert source_key(package) != before


def test_an_unwritable_directory_gives_way_to_a_temporary_one(package, tmp_path):
    blocked, temporary = tmp_path / "a file" / "cache", tmp_path / "temporary"
    blocked.parent.touch()  # permissions would not stop root
    temporary.mkdir()
    first = use(package, blocked, TMPDIR=temporary)
    assert first.stdout == "21 loaded\n"  # so the child that compiled used the same directory
    (spare,) = temporary.iterdir()
    (notice,) = first.stderr.splitlines()
    assert str(blocked) in notice
    assert str(spare) in notice

    before = machine_code(spare)
    assert use(package, blocked, TMPDIR=temporary).stdout == "21 loaded\n"
    assert machine_code(temporary) == before


@pytest.mark.parametrize("fault", ["open to all", "a link", "a file", "another user's"])
def test_a_temporary_directory_that_others_control_is_not_used(tmp_path, monkeypatch, fault):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    if fault == "another user's":
        monkeypatch.setattr(os, "getuid", lambda: os.geteuid() + 1)
    usual = tmp_path / f"tieline-{os.getuid()}"
    if fault == "a file":
        usual.touch(0o600)
    elif fault == "a link":
        (tmp_path / "elsewhere").mkdir(0o700)
        usual.symlink_to(tmp_path / "elsewhere")
    else:
        usual.mkdir()
        usual.chmod(0o777 if fault == "open to all" else 0o700)
    chosen = Path(kernel_cache._private_directory())
    assert chosen != usual
    assert chosen.parent == tmp_path
    assert chosen.stat().st_mode & 0o777 == 0o700


def age(entry, seconds):
    for path in (*entry.iterdir(), entry):
        os.utime(path, (time.time() - seconds,) * 2)


def test_a_build_prunes_only_entries_that_are_long_unused(package, tmp_path, monkeypatch):
    kernels = tmp_path / "cache" / "kernels"
    old, recent, serving = (kernels / (digit * 16) for digit in "0af")
    foreign = kernels / "notes"
    for entry in (old, recent, serving, foreign):
        entry.mkdir(parents=True)
        (entry / "used").touch()
        age(entry, KEPT_SECONDS * (0.9 if entry is recent else 1.1))
    monkeypatch.setattr(kernel_cache, "cache_directory", lambda: serving)
    kernel_cache.is_compiled(kernel_cache.FITS)

    use(package, kernels.parent)
    assert set(kernels.iterdir()) == {recent, serving, foreign, kernels / source_key(package)}
