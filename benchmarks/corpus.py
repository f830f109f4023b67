"""The published data sets and the referee, which lie in `../shared` beside the checkout."""

import argparse
import importlib
import os
import sys
from functools import cache
from pathlib import Path
from types import ModuleType

SHARED = Path(__file__).resolve().parents[2] / "shared"


def parser_with_sample(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--sample", type=int, help="sets to take from each folder (default: all)")
    return parser


def files(folder: str, sample: int | None) -> list[Path]:
    """The sets of a folder, or a `sample` spread evenly over it."""
    found = sorted((SHARED / "data" / folder).glob("*.csv"))
    if not found:
        sys.exit(f"{SHARED / 'data' / folder} has no data sets")
    count = min(sample or len(found), len(found))
    return [found[int((k + 0.5) * len(found) / count)] for k in range(count)]


@cache
def tool(name: str) -> ModuleType:
    """`score` or `referee`. The former runs the `tieline` command of this environment."""
    sys.path.append(str(SHARED / "tools"))
    sys.dont_write_bytecode = True
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    return importlib.import_module(name)


def share(count: int, total: int) -> str:
    return f"{count} of {total} ({100 * count / max(total, 1):.1f} %)"
