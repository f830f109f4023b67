"""The compound index. The libraries' own tables take seconds and 300 MB in every process."""

import hashlib
import json
import logging
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from tieline.intake.lookup import indexing
from tieline.kernel_cache import KEPT_SECONDS, cache_place

INDEXING = "Indexing the compound database. This happens once and takes some seconds"
_CALL = (
    "import gc, sys; gc.disable(); sys.path[0] = sys.argv[1]; "
    f"from {indexing.__name__} import write_index; write_index(sys.argv[2])"
)

logger = logging.getLogger(__name__)


def entry(kind: str, key: object) -> Any:
    """What `indexing` has filed under this kind and key, or None."""
    row = _row("SELECT value FROM entries WHERE digest = ?", indexing.digest(kind, key))
    return row and json.loads(row[0])


def named(name: str) -> tuple[int, bool] | None:
    """The CAS number's digits, and whether the name is one of a common compound."""
    row = _row("SELECT cas, is_common FROM names WHERE digest = ?", indexing.digest("name", name))
    return (row[0], bool(row[1])) if row else None


def _row(query: str, digest: int) -> Any:
    """A connection for each query costs little, and suits threads and forks."""

    def ask() -> Any:
        with closing(sqlite3.connect(f"{prepare_index().as_uri()}?immutable=1", uri=True)) as index:
            return index.execute(query, (digest,)).fetchone()

    try:
        return ask()
    except sqlite3.DatabaseError:  # the file is damaged
        index_path().unlink(missing_ok=True)
        return ask()


@cache
def index_path() -> Path:
    made_from = version("chemicals"), version("thermo"), Path(indexing.__file__).read_bytes()
    key = hashlib.sha256(repr(made_from).encode()).hexdigest()[:16]
    return cache_place(Path("compounds")).absolute() / f"{key}.sqlite"


def prepare_index() -> Path:
    """Of several processes one builds it, and the others wait."""
    path = index_path()
    if not path.exists():
        _build(path)
    with suppress(OSError):
        path.with_suffix(".used").touch()
    return path


def _build(path: Path) -> None:
    from filelock import FileLock

    logger.warning("%s.", INDEXING)
    path.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(path.with_name("lock")):
        if path.exists():
            return
        _prune(path.parent)
        # In another process, which takes the memory with it when it ends.
        draft, root = path.with_suffix(".draft"), Path(__file__).parents[3]
        command = [sys.executable, "-c", _CALL, str(root), str(draft)]
        if subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True).returncode:
            draft.unlink(missing_ok=True)
            indexing.write_index(str(draft))
        draft.replace(path)


def _prune(directory: Path) -> None:
    """Indexes of other versions that nobody uses, and what an interrupted build has left."""
    stale = [*directory.glob("*.draft*")]
    for used in directory.glob("*.used"):
        if time.time() - used.stat().st_mtime > KEPT_SECONDS:
            stale += [used.with_suffix(".sqlite"), used]
    for path in stale:
        with suppress(OSError):
            path.unlink()
