"""The records of a copy of the ThermoML Archive, one at a time. Nothing is written to disk."""

import lzma
import os
import tarfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from tieline.errors import InputError

# In bytes. Parsing takes about ten times as much memory.
LARGEST_RECORD = 25_000_000
JSON, XML = ".json", ".xml"


@dataclass(frozen=True)
class ArchiveFile:
    """`done` is the share of the archive that lies before it. Read it before taking the next."""

    name: str
    size: int
    done: float
    _read: Callable[[], bytes]

    @property
    def form(self) -> str:
        return self.name[self.name.rfind(".") :].lower()

    @property
    def stem(self) -> str:
        """The same for an article's XML and JSON."""
        return self.name[: self.name.rfind(".")]

    def content(self) -> bytes:
        """Raises InputError if this file is at fault, and DamagedArchiveError if the whole is."""
        if self.size > LARGEST_RECORD:
            raise InputError(f"it has over {LARGEST_RECORD // 10**6} MB")
        return self._read()


class DamagedArchiveError(Exception):
    """Nothing after this place can be read.

    Unless it `is_cut_short`, what came before is in doubt too: changed bytes often unpack as other
    digits, and only the checksum at the very end shows it.
    """

    def __init__(self, cause: Exception) -> None:
        super().__init__(str(cause))
        self.is_cut_short = isinstance(cause, EOFError) or str(cause) == "unexpected end of data"


_DAMAGE = (tarfile.TarError, EOFError, zlib.error, lzma.LZMAError, OSError, ValueError)


def archive_files(path: Path) -> Iterator[ArchiveFile]:
    """The XML and JSON files of a tar file, packed or not, or of a folder at any depth."""
    if path.is_dir():
        found = (Path(folder, name) for folder, _, names in os.walk(path) for name in names)
        return _loose(path, sorted(file for file in found if _is_record(file.name)))
    return _loose(path.parent, [path]) if _is_record(path.name) and path.exists() else _packed(path)


def _is_record(name: str) -> bool:
    """macOS keeps a file's attributes beside it, under its name after "._"."""
    return name.lower().endswith((JSON, XML)) and not name.rpartition("/")[2].startswith("._")


def _loose(folder: Path, files: list[Path]) -> Iterator[ArchiveFile]:
    def read(file: Path) -> bytes:
        try:
            return file.read_bytes()
        except OSError as error:
            raise InputError(f"it cannot be opened: {error.strerror}") from None

    for number, file in enumerate(files):
        if file.is_file():
            name = file.relative_to(folder).as_posix()
            yield ArchiveFile(name, file.stat().st_size, number / len(files), partial(read, file))


def _packed(path: Path) -> Iterator[ArchiveFile]:
    try:
        packed = path.open("rb")
    except OSError as error:
        raise InputError(f"{path}: cannot be opened: {error.strerror}") from None
    with packed:
        total = os.fstat(packed.fileno()).st_size
        try:
            # Without ignore_zeros, a damaged header would pass for the end of the archive.
            archive = tarfile.open(fileobj=packed, mode="r:*", ignore_zeros=True)  # noqa: SIM115
            member = archive.next()
        except _DAMAGE:
            member = None
        if member is None:
            raise InputError(f"{path}: this is neither a .tgz file nor a folder")
        with archive:
            while member:
                if member.isreg() and _is_record(member.name):
                    read = partial(_member, archive, member)
                    yield ArchiveFile(member.name, member.size, packed.tell() / total, read)
                try:
                    member = archive.next()
                except _DAMAGE as error:
                    raise DamagedArchiveError(error) from None


def _member(archive: tarfile.TarFile, member: tarfile.TarInfo) -> bytes:
    try:
        file = archive.extractfile(member)
        return file.read() if file else b""
    except _DAMAGE as error:
        raise DamagedArchiveError(error) from None
