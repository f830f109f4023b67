"""Where the kernels' machine code is kept, and how it gets there once for all processes."""

import ast
import atexit
import hashlib
import logging
import os
import re
import shutil
import stat
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

import platformdirs

# Compiled apart, so that a first fit does not wait for the calculator.
FITS, CALCULATOR = "fits", "calculator"
KEPT_SECONDS = 30 * 24 * 3600
_PACKAGE = Path(__file__).parent
# Far quicker than parsing whole files, which every process would wait for.
_IMPORT = re.compile(rb"^(?:from|import) tieline\b(?:[^(\n]*\([^)]*\)|.*)", re.MULTILINE)
# Fewer garbage collections save a good part of the compiler's time.
_CALL = (
    "import gc, sys; gc.set_threshold(200_000); sys.path[0] = sys.argv[1]; "
    "import {} as module; module.{}()"
)

logger = logging.getLogger(__name__)


def source_key(package: Path) -> str:
    """A digest of the files with kernels and of all that they import, wherever they lie.

    Numba looks at a kernel's own file only, and so misses a changed callee or constant.
    """
    import llvmlite.binding  # slow, and reading a file needs only `cache_place`

    sources = {
        ".".join((*path.parts[len(package.parts) - 1 : -1], path.stem)): path.read_bytes()
        for path in package.rglob("*.py")
    }
    found = [module for module, source in sources.items() if b"tieline.compiled" in source]
    for importer in found:  # it grows meanwhile
        modules = {name + end for name in _imports(sources[importer]) for end in ("", ".__init__")}
        found += (modules & sources.keys()) - {*found}
    digests = sorted((module, hashlib.sha256(sources[module]).digest()) for module in found)
    host = llvmlite.binding.get_host_cpu_name(), llvmlite.binding.get_host_cpu_features().flatten()
    tools = sys.version, version("numba"), version("llvmlite")
    return hashlib.sha256(repr((digests, host, tools)).encode()).hexdigest()[:16]


def _imports(source: bytes) -> Iterator[str]:
    for node in ast.parse(b"\n".join(_IMPORT.findall(source))).body:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (str(node.module), *(f"{node.module}.{alias.name}" for alias in node.names))


@cache
def cache_directory() -> Path:
    return cache_place(Path("kernels", source_key(_PACKAGE)))


def cache_place(entry: Path) -> Path:
    """A directory in the user's cache or, if that cannot be written to, in a temporary one."""
    root = os.environ.get("TIELINE_CACHE_DIR") or platformdirs.user_cache_dir("tieline")
    try:
        return _writable(root / entry)
    except OSError as error:
        spare = os.environ["TIELINE_CACHE_DIR"] = _private_directory()  # for child processes
        logger.warning(
            "Cannot write to %s (%s). Compiled code goes to %s.", root, error.strerror, spare
        )
        return _writable(spare / entry)


def _writable(directory: Path) -> Path:
    directory.mkdir(parents=True, exist_ok=True)
    (directory / "used").touch()
    tempfile.TemporaryFile(dir=directory).close()
    return directory


def _private_directory() -> str:
    """The same one each time, unless others could write to it: what it holds is run as code."""
    with suppress(OSError, AttributeError):  # Windows has no `getuid`
        path = Path(tempfile.gettempdir(), f"tieline-{os.getuid()}")
        path.mkdir(mode=0o700, exist_ok=True)
        found = path.lstat()
        if stat.S_ISDIR(found.st_mode) and found.st_uid == os.getuid() and not found.st_mode & 0o77:
            return str(path)
    return tempfile.mkdtemp(prefix="tieline-")


def is_compiled(part: str) -> bool:
    """Asking counts as use, so the kernels of a server that runs for months are not pruned."""
    with suppress(OSError):
        (cache_directory() / "used").touch()
    return (cache_directory() / part).exists()


def build(part: str, *exercises: Callable[[], None]) -> None:
    """Compile the kernels that `exercises` call, each in a process, or wait for whoever does.

    The first calls them all, and finds on disk those that the others have finished.
    """
    if is_compiled(part):
        return
    from filelock import FileLock

    with FileLock(_writable(cache_directory()) / "lock"):
        if is_compiled(part):
            return
        _prune()
        quiet, root = subprocess.DEVNULL, str(_PACKAGE.parent)
        calls = [_CALL.format(exercise.__module__, exercise.__name__) for exercise in exercises]
        commands = [[sys.executable, "-c", call, root] for call in calls]
        children = [subprocess.Popen(c, stdin=quiet, stdout=quiet, stderr=quiet) for c in commands]
        for child in children:
            atexit.register(child.kill)  # the program may end first, as it does on bad input
        for child in children:
            child.wait()
        exercises[0]()  # this compiles whatever they could not
        (cache_directory() / part).touch()


def _prune() -> None:
    for entry in cache_directory().parent.glob("[0-9a-f]" * 16):
        with suppress(OSError):
            used = max(path.stat().st_mtime for path in (entry, *entry.iterdir()))
            if time.time() - used > KEPT_SECONDS:
                shutil.rmtree(entry)
