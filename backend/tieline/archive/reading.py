"""Reads and checks an archive, which may be damaged or made by hand."""

import gzip
import math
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
    StoredEntry,
    SystemRecord,
)
from tieline.errors import InputError
from tieline.jobs.kinds import KINDS
from tieline.refusals import describe_invalid
from tieline.settings import Settings
from tieline.store.errors import TooLargeError
from tieline.store.limits import require_data_within_limits
from tieline.store.usage import WorkspaceFullError

_GZIP_MAGIC = b"\x1f\x8b"
_ESCAPED_NUL = re.compile(rb"(?<!\\)(?:\\\\)*\\u0000")
_MAX_CAUSE_LENGTH = 400
# A line is held in memory whole. The longest that we write is an upload, in base64.
_LONGEST_LINE_BYTES = 64_000_000

_RECORD: TypeAdapter[StoredEntry | End] = TypeAdapter(
    Annotated[StoredEntry | End, Field(discriminator="record")]
)


@dataclass
class _Earlier:
    """What the lines so far have held, by the ids that they have in the archive."""

    systems: set[str] = field(default_factory=set)
    kinds_of_jobs: dict[str, str] = field(default_factory=dict)
    is_whole: bool = False


def archive_limit(settings: Settings) -> tuple[float, TooLargeError]:
    """The most bytes, packed or unpacked, and the refusal. By default any export is within it."""
    if limit := settings.max_archive_bytes:
        return limit, TooLargeError("the archive", limit, "TIELINE_MAX_ARCHIVE_BYTES")
    refusal = WorkspaceFullError(settings.max_workspace_bytes)
    # Written out, a workspace is up to a third larger, and it may be somewhat past its limit.
    return 2 * settings.max_workspace_bytes if settings.mode == "shared" else math.inf, refusal


def read_archive(file: IO[bytes], settings: Settings) -> Iterator[tuple[StoredEntry, int]]:
    """Each entry, with the length of its line. The header is checked at once, the rest in turn."""
    lines = _lines(file, settings)
    _check_header(next(lines, b""))
    return _entries(lines, settings)


def _entries(lines: Iterator[bytes], settings: Settings) -> Iterator[tuple[StoredEntry, int]]:
    earlier = _Earlier()
    for number, line in enumerate(lines, start=2):
        try:
            record = _checked(line, earlier, settings)
        except ValueError as error:
            cause = describe_invalid(error) if isinstance(error, ValidationError) else str(error)
            raise InputError(f"line {number} of the archive: {cause[:_MAX_CAUSE_LENGTH]}") from None
        if not isinstance(record, End):
            yield record, len(line)
    if not earlier.is_whole:
        raise InputError("the archive is damaged: its end is missing")


def _lines(file: IO[bytes], settings: Settings) -> Iterator[bytes]:
    is_packed = file.read(len(_GZIP_MAGIC)) == _GZIP_MAGIC
    file.seek(0)
    stream = gzip.GzipFile(fileobj=file, mode="rb") if is_packed else file
    left, refusal = archive_limit(settings)
    longest = max(_LONGEST_LINE_BYTES, 4 * settings.max_upload_bytes)
    try:
        while line := stream.readline(int(min(left, longest)) + 1):
            left -= len(line)
            if left < 0:
                raise refusal
            if len(line) > longest:
                raise TooLargeError("a line of the archive", longest, "TIELINE_MAX_UPLOAD_BYTES")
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


def _checked(line: bytes, earlier: _Earlier, settings: Settings) -> StoredEntry | End:
    if earlier.is_whole:
        raise ValueError("there is more after the end")
    if b"\\u0000" in line and _ESCAPED_NUL.search(line):
        raise ValueError("text holds a NUL character")
    record = _RECORD.validate_json(line)
    if isinstance(record, End):
        earlier.is_whole = True
    elif isinstance(record, PairRecord):
        pass
    elif record.id in earlier.systems or record.id in earlier.kinds_of_jobs:
        raise ValueError("its id is used twice")
    elif isinstance(record, SystemRecord | BinaryRecord):
        _check_system(record, settings)
        earlier.systems.add(record.id)
    else:
        _check_job(record, earlier, settings)
        earlier.kinds_of_jobs[record.id] = record.kind
    return record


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


def _check_job(job: JobRecord, earlier: _Earlier, settings: Settings) -> None:
    if job.kind not in KINDS:
        raise ValueError(f"this version of Tieline has no job of kind {job.kind!r}; upgrade it")
    kind, inputs = KINDS[job.kind], job.inputs
    if not set(inputs) <= earlier.systems or (kind.inputs == "one" and len(inputs) != 1):
        raise ValueError("the job's system is not in the archive")
    if kind.inputs == "none" and inputs:
        raise ValueError("a job of this kind belongs to no system")
    parent_kind = earlier.kinds_of_jobs.get(job.parent_id or "")
    if (job.parent_id or kind.part_of) and not (parent_kind and parent_kind == kind.part_of):
        raise ValueError("a run, and no other job, belongs to a study that comes before it")
    kind.check_archived(job.options, job.result, job.status == "done", settings)
    if job.status != "done" and (job.result is not None or job.share_token is not None):
        raise ValueError("only a job that is done can have a result or a share link")
    if kind.part_of and job.share_token:
        raise ValueError("a run has no share link of its own")
