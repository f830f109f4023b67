"""Export a workspace to a file, or add such a file to a workspace."""

import argparse
import getpass
import shutil
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tieline.settings import Settings
    from tieline.store.database import Database
    from tieline.store.workspaces import Workspace


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "In shared mode the workspace's key is asked for, or read from standard input."
    parser.add_argument("action", choices=["export", "import"])
    parser.add_argument("file", metavar="FILE", type=Path, help="such as workspace.jsonl.gz")
    parser.add_argument(
        "--share-links", action="store_true", help="carry the share links too; give it both times"
    )


def run(arguments: argparse.Namespace) -> int:
    from sqlalchemy.exc import OperationalError

    from tieline.archive import import_workspace
    from tieline.errors import InputError, TielineError
    from tieline.settings import load_settings
    from tieline.store.database import Database, cause_of
    from tieline.store.disk import DISK_FULL, is_disk_full
    from tieline.store.migration import migrate

    settings, path = load_settings(), arguments.file
    with closing(Database(settings)) as database:
        migrate(database)
        workspace = _workspace(settings, database)
        try:
            if arguments.action == "export":
                _export(workspace, path, arguments.share_links)
                print(f"Wrote {path}", file=sys.stderr)
                return 0
            # The size of a workspace is limited for a shared server's users, not its operator.
            settings = settings.model_copy(update={"mode": "personal"})
            with path.open("rb") as file:
                new = import_workspace(workspace, file, settings, share_links=arguments.share_links)
        except OSError as error:
            raise InputError(f"{path}: {error.strerror or error}") from None
        except OperationalError as error:
            cause = DISK_FULL if is_disk_full(error) else f"the database: {cause_of(error)}"
            raise TielineError(cause) from None
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    counts = f"systems: {new.systems}, jobs: {new.jobs}, share links: {new.share_links}"
    counts += f", pairs: {new.pairs}" * bool(new.pairs)
    print(f"Imported {counts}", file=sys.stderr)
    if new.already_here:
        print(new.summary, file=sys.stderr)
    return 0


def _export(workspace: "Workspace", path: Path, share_links: bool) -> None:
    from tieline.archive import export_workspace

    with tempfile.TemporaryFile() as whole:
        export_workspace(workspace, whole, share_links=share_links)
        whole.seek(0)
        # Never over an existing file: `export` typed for `import` would destroy the archive.
        with path.open("xb") as file:
            shutil.copyfileobj(whole, file)


def _workspace(settings: "Settings", database: "Database") -> "Workspace":
    from tieline.errors import InputError
    from tieline.store.workspaces import UNKNOWN_KEY, find_workspace, personal_workspace

    if settings.mode == "personal":
        return personal_workspace(database)
    # Not a flag, which would show in the list of processes and the shell's history.
    key = getpass.getpass("Workspace key: ") if sys.stdin.isatty() else sys.stdin.readline()
    workspace = find_workspace(database, key.strip())
    if workspace is None:
        raise InputError(f"standard input (TIELINE_MODE=shared): {UNKNOWN_KEY}")
    return workspace
