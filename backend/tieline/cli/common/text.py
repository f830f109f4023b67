"""Plain-text tables. Components are numbered, because their names can fill a line."""

from collections.abc import Iterable, Sequence


def table(rows: Iterable[Sequence[str]]) -> str:
    """Columns aligned on the right. Every row has the same number of cells."""
    cells = list(rows)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(("  " + "  ".join(map(str.rjust, row, widths))).rstrip() for row in cells)


def legend(names: Sequence[str]) -> str:
    return "\n".join(["Components", *(f"  {k}  {name}" for k, name in enumerate(names, 1))])


def fraction(x: float) -> str:
    """A small solubility keeps two digits instead of rounding to nothing."""
    return f"{x:.1e}" if 0 < x < 1e-3 else f"{x:.4f}"


def pair_headings(size: int) -> list[str]:
    return [f"x{k} ({phase})" for phase in ("I", "II") for k in range(1, size + 1)]


def pair_cells(phases: Iterable[Iterable[float]]) -> list[str]:
    return [fraction(x) for phase in phases for x in phase]
