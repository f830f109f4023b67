"""Reads and checks an archive, which may be damaged or made by hand."""

import gzip
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO, Annotated

from pydantic import Field, TypeAdapter, ValidationError

from tieline.archive.records import (
    FORMAT,
    BinaryRecord,
    End,
    Header,
    JobRecord,
    PairRecord,
    SystemRecord,
)
from tieline.errors import InputError
from tieline.jobs.kinds import KINDS
from tieline.refusals import describe_invalid
from tieline.settings import Settings
from tieline.store.errors import TooLargeError
from tieline.store.limits import require_data_within_limits

_GZIP_MAGIC = b"\x1f\x8b"
_ESCAPED_NUL = re.compile(rb"(?<!\\)(?:\\\\)*\\u0000")
_MAX_CAUSE_LENGTH = 400

_RECORD: TypeAdapter[SystemRecord | BinaryRecord | JobRecord | PairRecord | End] = TypeAdapter(
    Annotated[
        SystemRecord | BinaryRecord | JobRecord | PairRecord | End, Field(discriminator="record")
    ]
)


@dataclass
class Contents:
    """By the ids that they have in the archive."""

    systems: dict[str, SystemRecord | BinaryRecord] = field(default_factory=dict)
    jobs: dict[str, JobRecord] = field(default_factory=dict)
    pairs: list[PairRecord] = field(default_factory=list)
    is_whole: bool = False


def read_archive(file: IO[bytes], settings: Settings) -> Contents:
    lines = _lines(file, settings.max_archive_bytes)
    _check_header(next(lines, b""))
    contents = Contents()
    for number, line in enumerate(lines, start=2):
        try:
            _add(line, contents, settings)
        except ValueError as error:
            cause = describe_invalid(error) if isinstance(error, ValidationError) else str(error)
            raise InputError(f"line {number} of the archive: {cause[:_MAX_CAUSE_LENGTH]}") from None
    if not contents.is_whole:
        raise InputError("the archive is damaged: its end is missing")
    return contents


def _lines(file: IO[bytes], limit: int) -> Iterator[bytes]:
    is_packed = file.read(len(_GZIP_MAGIC)) == _GZIP_MAGIC
    file.seek(0)
    stream = gzip.GzipFile(fileobj=file, mode="rb") if is_packed else file
    left = limit
    try:
        while line := stream.readline(left + 1):
            left -= len(line)
            if left < 0:
                raise TooLargeError("the unpacked archive", limit, "TIELINE_MAX_ARCHIVE_BYTES")
            yield line
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"the archive is damaged: {error}") from None


def _check_header(line: bytes) -> None:
    try:
        header = Header.model_validate_json(line)
    except ValidationError:
        raise InputError("this file is not an exported Tieline workspace") from None
    if header.format != FORMAT:
        raise InputError(
            f"the archive has format {header.format} and this version of Tieline reads format "
            f"{FORMAT}; upgrade Tieline"
        )


def _add(line: bytes, contents: Contents, settings: Settings) -> None:
    if contents.is_whole:
        raise ValueError("there is more after the end")
    if b"\\u0000" in line and _ESCAPED_NUL.search(line):
        raise ValueError("text holds a NUL character")
    record = _RECORD.validate_json(line)
    if isinstance(record, End):
        contents.is_whole = True
    elif isinstance(record, PairRecord):
        contents.pairs.append(record)
    elif record.id in contents.systems or record.id in contents.jobs:
        raise ValueError("its id is used twice")
    elif isinstance(record, SystemRecord | BinaryRecord):
        _check_system(record, settings)
        contents.systems[record.id] = record
    else:
        _check_job(record, contents, settings)
        contents.jobs[record.id] = record


def _check_system(system: SystemRecord | BinaryRecord, settings: Settings) -> None:
    if len(system.upload) > settings.max_upload_bytes:
        raise TooLargeError("its file", settings.max_upload_bytes, "TIELINE_MAX_UPLOAD_BYTES")
    require_data_within_limits(data := system.data_set(), settings)
    for component in data.components:
        constants = component.molar_mass, component.r, component.q
        if not all(value is None or value > 0 for value in constants):
            raise ValueError(f"the molar mass, r and q of {component.name} must be positive")
    if isinstance(system, BinaryRecord):
        return
    for name in ("feeds", "source_rows", "sums"):
        if len(getattr(system, name)) not in (0, len(system.temperatures)):
            raise ValueError(f"{name} must be empty or have one entry for each tie line")
    points = [point.composition for point in system.cloud_points]
    for point in (*points, *(feed for feed in system.feeds if feed is not None)):
        if len(point) != len(system.components) or not all(0 <= x <= 1 for x in point):
            raise ValueError("a feed or cloud point must have a fraction for each component")
    for component in system.components:
        if system.basis == "mass" and component.molar_mass is None:
            raise ValueError(f"the basis is mass, but {component.name} has no molar mass")


def _check_job(job: JobRecord, contents: Contents, settings: Settings) -> None:
    if job.kind not in KINDS:
        raise ValueError(f"this version of Tieline has no job of kind {job.kind!r}; upgrade it")
    kind, inputs = KINDS[job.kind], job.inputs
    if not set(inputs) <= contents.systems.keys() or (kind.inputs == "one" and len(inputs) != 1):
        raise ValueError("the job's system is not in the archive")
    if kind.inputs == "none" and inputs:
        raise ValueError("a job of this kind belongs to no system")
    parent = contents.jobs.get(job.parent_id or "")
    if (job.parent_id or kind.part_of) and not (parent and parent.kind == kind.part_of):
        raise ValueError("a run, and no other job, belongs to a study that comes before it")
    if parent:  # in an archive of version 0.1, only its runs name a study's systems
        parent.other_system_ids += [each for each in inputs if each not in parent.inputs]
    kind.check_archived(job.options, job.result, job.status == "done", settings)
    if job.status != "done" and (job.result is not None or job.share_token is not None):
        raise ValueError("only a job that is done can have a result or a share link")
    if kind.part_of and job.share_token:
        raise ValueError("a run has no share link of its own")
