"""The `tieline` command.

Every module beside this one is a command of its own name, with its help as the docstring,
`configure(parser)` and `run(arguments) -> int`. Only the chosen one is imported, so that the list
of commands is instant. It imports the numerics inside `run`, once the input is known to be good.
"""

import argparse
import ast
import atexit
import gc
import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from tieline.cli.common.interrupts import INTERRUPTED

NO_RESULT, BAD_INPUT = 1, 2
NEW_OBJECTS_PER_COLLECTION = 100_000


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:  # the process is ours
        # Imports make many objects and no garbage. Searching them takes a fifth of a short run.
        gc.set_threshold(NEW_OBJECTS_PER_COLLECTION)
        atexit.register(gc.freeze)
    try:
        return _run(list(sys.argv[1:] if argv is None else argv))
    except KeyboardInterrupt:
        return INTERRUPTED


def _run(words: list[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Redirected output on Windows is in a code page that has no τ.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    arguments = _parser(next((word for word in words if word[:1] != "-"), None)).parse_args(words)

    from tieline.errors import InputError, TielineError

    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except TielineError as error:
        for line in str(error).splitlines():
            print(f"tieline: {line}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else NO_RESULT
    except BrokenPipeError:
        # The reader has left, as `head` does. Python would complain when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return NO_RESULT
    return status


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    from importlib.metadata import version  # slow, and Ctrl+C is quiet only from `main` on

    parser = argparse.ArgumentParser(
        prog="tieline",
        description="Sound activity-coefficient parameters from liquid-liquid tie lines.",
        epilog="`tieline COMMAND --help` describes a command.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"tieline {version('tieline')}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for stem in (found.name for found in pkgutil.iter_modules(__path__) if not found.ispkg):
        name, source = stem.replace("_", "-"), Path(__file__).with_name(f"{stem}.py").read_bytes()
        text = ast.get_docstring(ast.parse(source))
        command = commands.add_parser(name, help=text, description=text, allow_abbrev=False)
        if name == chosen:
            module = import_module(f"{__name__}.{stem}")
            module.configure(command)
            command.set_defaults(run=module.run)
    return parser
