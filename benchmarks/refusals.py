"""The processor time and the memory that it takes to refuse a table with too many rows."""

import time
import tracemalloc
from collections.abc import Callable, Iterator
from contextlib import suppress

from tests.intake.spreadsheets import WRITERS
from tieline import InputError
from tieline.intake import read_bytes
from tieline.intake.densities.reading import read_density_bytes

SIZE = 9_900_000
# A longer xlsx or ods is refused sooner, for its size alone.
WORKBOOK_ROWS = {"xlsx": 30_000, "xls": 65_000, "ods": 6_100}
READERS: dict[str, Callable[[bytes], object]] = {
    "tie lines": lambda content: read_bytes(content, "file", max_tie_lines=2000),
    "densities": lambda content: read_density_bytes(content, "file", max_points=5000),
    "no server": lambda content: read_bytes(content, "file"),
}


def tables() -> Iterator[tuple[str, bytes]]:
    for separator, codec, width in (
        (",", "utf-8", 7),
        (";", "gbk", 7),
        ("\t", "utf-16", 7),
        (" ", "utf-8", 499),
        (",", "utf-8", 1),
    ):
        line = separator.join(["0.2512"] * width) + "\n"
        text = "温度\n" + line * (SIZE // len(line.encode(codec)))
        yield f"{codec}, {width} columns", text.encode(codec)
    for write in WRITERS:
        count = WORKBOOK_ROWS[write.__name__]
        yield f"{write.__name__}, {count:,} rows", write({"a": [[0.2512] * 7] * count})


def cost(read: Callable[[bytes], object], content: bytes) -> str:
    """Tracing is slow, and so has a run of its own. It does not see the tree of an ods."""
    started = time.process_time()
    with suppress(InputError):
        read(content)
    seconds = time.process_time() - started
    tracemalloc.start()
    with suppress(InputError):
        read(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{seconds:.2f} s, {peak / 1e6:.0f} MB"


def main() -> None:
    for name, content in tables():
        # Without a server's limit, these workbooks are read.
        readers = list(READERS.items())[: 2 if "rows" in name else None]
        print(
            f"{name}: " + "; ".join(f"{k} {cost(read, content)}" for k, read in readers), flush=True
        )


if __name__ == "__main__":
    main()
