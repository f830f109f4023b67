"""Add a copy of NIST's ThermoML Archive to Tieline, or search it."""

import argparse
import json
import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING

from tieline.cli.common.inputs import number

if TYPE_CHECKING:
    from tieline.published.indexing import IndexingCounts
    from tieline.store.database import Database

KINDS = ("tie-lines", "vle", "gamma-infinity", "excess-enthalpy")
# Between lines of progress: on a terminal, where one rewrites itself, and in a log.
TERMINAL_SECONDS, LOG_SECONDS = 0.2, 5.0


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(title="actions", dest="action", required=True)
    about = "index the archive; it can be stopped, and goes on when it is run again"
    add = actions.add_parser("add", help=about, description=about, allow_abbrev=False)
    add.add_argument("path", metavar="PATH", type=Path, help="the .tgz file, or a folder")
    about = "list the data sets on these components or any two of them"
    find = actions.add_parser("find", help=about, description=about, allow_abbrev=False)
    find.add_argument("names", nargs="+", metavar="NAME", help="a name, a CAS number or a DOI")
    find.add_argument("--kind", choices=KINDS)
    find.add_argument("--coldest", type=number, metavar="K", help="only sets that reach above this")
    find.add_argument("--hottest", type=number, metavar="K", help="only sets that reach below this")
    find.add_argument("--json", action="store_true", help="print a list of objects")
    about = "write one data set to standard output, as a clean file"
    get = actions.add_parser("get", help=about, description=about, allow_abbrev=False)
    get.add_argument("id", metavar="ID", help="as `find` lists it")


def run(arguments: argparse.Namespace) -> int:
    from tieline.cli.common.library import opened_library

    with opened_library() as database:
        {"add": _add, "find": _find, "get": _get}[arguments.action](database, arguments)
    return 0


def _add(database: "Database", arguments: argparse.Namespace) -> None:
    from tieline.published.indexing import Indexer

    line = _ProgressLine()
    indexer = Indexer(database, line.show, line.say)
    try:
        indexer.add(arguments.path)
    except KeyboardInterrupt:
        line.say(f"Stopped. {_summary(indexer.tally)} Run the same command to go on.")
        raise
    finally:
        line.clear()
    line.say(_summary(indexer.tally))


def _summary(tally: "IndexingCounts") -> str:
    from tieline.wording import counted

    words = f"Added {counted(tally.articles, 'article')} with {counted(tally.sets, 'data set')}."
    words += f" Already there: {counted(tally.known, 'article')}." * bool(tally.known)
    return words + f" Skipped: {counted(tally.skipped, 'file')}." * bool(tally.skipped)


class _ProgressLine:
    def __init__(self) -> None:
        self._is_terminal, self._width, self._due = sys.stderr.isatty(), 0, 0.0

    def show(self, done: float, tally: "IndexingCounts") -> None:
        if (now := time.monotonic()) < self._due:
            return
        self._due = now + (TERMINAL_SECONDS if self._is_terminal else LOG_SECONDS)
        line = f"{done:4.0%} read, {tally.articles + tally.known:,} articles in the index"
        self._width = len(line) if self._is_terminal else 0
        print(line, end="\r" if self._is_terminal else "\n", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width:
            print(" " * self._width, end="\r", file=sys.stderr)
        self._width = 0

    def say(self, text: str) -> None:
        self.clear()
        print(text, file=sys.stderr)


def _find(database: "Database", arguments: argparse.Namespace) -> None:
    from tieline.cli.common.text import describe
    from tieline.published import HOW_TO_GET
    from tieline.published.finding import inquiry_of, unknown_sentence
    from tieline.published.summary import SetSummary
    from tieline.report.joint_tables import span
    from tieline.report.tables import Cell, Table
    from tieline.store.published import find_sets, has_index

    inquiry = inquiry_of(arguments.names, arguments.kind, arguments.coldest, arguments.hottest)
    literature = inquiry.literature(database)
    sets = find_sets(database, wanted) if (wanted := inquiry.wanted(literature)) else []
    remarks = [unknown_sentence(database, name) for name in literature.unknown]
    for remark in remarks if has_index(database) else [HOW_TO_GET]:
        print(remark, file=sys.stderr)
    if arguments.json:
        print(json.dumps([SetSummary.of(each).model_dump() for each in sets], ensure_ascii=False))
        return
    rows: list[list[Cell]] = [
        [" + ".join(e.names), e.extent, span(*e.temperatures), e.label, e.doi, e.id] for e in sets
    ]
    table = Table("Published data", ["Components", "Data", "T / K", "Article", "DOI", "ID"], rows)
    print(describe([], [table], []) or "No data set was found.")


def _get(database: "Database", arguments: argparse.Namespace) -> None:
    from tieline.errors import InputError
    from tieline.published.sets import load_sets
    from tieline.store.errors import NotFoundError
    from tieline.store.published import get_set

    try:
        (loaded,) = load_sets(database, [get_set(database, arguments.id)])
    except NotFoundError as error:
        raise InputError(f"{arguments.id}: {error}") from None
    sys.stdout.write(loaded.clean_file().decode())
