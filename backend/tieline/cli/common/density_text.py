"""Density results for a terminal, and the NAME=VALUE flags that their commands share."""

import argparse
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tieline.report.tables import Table


def named_number(text: str) -> tuple[str, float]:
    name, _, value = text.rpartition("=")
    try:
        if name.strip():
            return name.strip(), float(value)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a name, an equals sign and a number")


def add_named_numbers(parser: "argparse._ActionsContainer", flag: str, help: str) -> None:
    parser.add_argument(
        flag, type=named_number, action="append", default=[], metavar="NAME=VALUE", help=help
    )


def describe(heading: Iterable[str], tables: "Iterable[Table]", warnings: Iterable[str]) -> str:
    parts = ["\n".join(heading), *(_text(table) for table in tables if table.rows)]
    parts.append("\n".join(f"Warning: {warning}" for warning in warnings))
    return "\n\n".join(filter(None, parts))


def _text(table: "Table") -> str:
    """Words are aligned on the left and numbers on the right."""
    columns = []
    for heading, *cells in zip(table.header, *table.rows, strict=True):
        texts = [heading, *map(table.shown, cells)]
        align = str.ljust if all(isinstance(cell, str) for cell in cells) else str.rjust
        width = max(map(len, texts))
        columns.append([align(text, width) for text in texts])
    rows = (f"  {'  '.join(row)}".rstrip() for row in zip(*columns, strict=True))
    return "\n".join([table.title, *rows])
