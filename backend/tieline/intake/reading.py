"""The entry points of every reader."""

import os
from dataclasses import replace
from pathlib import Path

from tieline.errors import InputError
from tieline.intake.decoding import decode
from tieline.intake.delimited import split_cells
from tieline.intake.table import interpret
from tieline.measurements import Basis, Measurements


def read(
    path: str | os.PathLike[str], *, temperature: float | None = None, basis: Basis | None = None
) -> Measurements:
    """The tie lines of a file, in mole fractions.

    `temperature` (K) and `basis` supply what the file leaves open; they may not contradict it.
    Whatever was assumed or looked up is in the result's `notes`.
    """
    return read_bytes(file_content(path), os.fspath(path), temperature=temperature, basis=basis)


def read_bytes(
    content: bytes,
    filename: str,
    *,
    temperature: float | None = None,
    basis: Basis | None = None,
    max_tie_lines: int | None = None,
) -> Measurements:
    """As `read`, for an upload. `filename` appears in messages only.

    A file far beyond `max_tie_lines` is refused without being read to its end.
    """
    try:
        text, notes = decode(content)
        measurements = interpret(
            split_cells(text, max_tie_lines), temperature=temperature, basis=basis
        )
    except InputError as error:
        raise InputError(f"{filename}: {error}") from None
    return replace(measurements, notes=(*notes, *measurements.notes))


def file_content(path: str | os.PathLike[str]) -> bytes:
    """The bytes of a file that the user named."""
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: cannot be opened: {error.strerror}") from None
