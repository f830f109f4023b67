"""Files for the browser to save, under names that users' text cannot make dangerous."""

import base64
import re
import unicodedata
import zlib
from typing import Any
from urllib.parse import quote

from fastapi import Response

from tieline.jobs.job_kind import Saved
from tieline.report.exports import ExportFormat, export_format

# File systems allow 255 bytes, and Windows little more for a whole path.
MAX_STEM_BYTES = 140
# A longer stem loses its middle, since its end says the format.
KEPT_END_BYTES = 48


def job_download(saved: Saved[Any, Any], format_name: str) -> Response:
    kind, chosen = saved.kind, export_format(saved.kind.result, format_name)
    content = saved.required_result() if chosen.needs_result else saved.request
    subject = kind.file_stem(content) if kind.file_stem else kind.title(saved)
    stem = f"{saved.job.name or ''} {subject} {mark_of(saved.job.id)} {kind.name.replace('_', ' ')}"
    return export_download(content, format_name, chosen, stem)


def mark_of(identity: str) -> str:
    """Tells apart results of one system and model, without giving a share link's reader an id."""
    return f"{zlib.crc32(identity.encode()) & 0xFFFFFF:06x}"


def export_download(content: Any, name: str, chosen: ExportFormat[Any], stem: str) -> Response:
    """The file's name ends with that of its format, unless the extension says it."""
    media_type, extension = chosen.file_type(content)
    stem = stem if name == extension else f"{stem} {name}"
    return download(chosen.render(content), stem, extension, media_type)


def download(content: bytes, stem: str, extension: str, media_type: str) -> Response:
    name = _filename(stem, extension)
    plain = _filename(_to_ascii(stem), _to_ascii(extension))
    disposition = f'attachment; filename="{plain}"'
    if name != plain:
        disposition += f"; filename*=UTF-8''{quote(name)}"
    headers = {
        "Content-Disposition": disposition,
        "X-Content-Type-Options": "nosniff",
        "Cache-Control": "no-store",
    }
    return Response(content, media_type=media_type, headers=headers)


def embedded_csv(content: bytes, stem: str) -> dict[str, str]:
    """The attributes of a link that holds its file, for a table that is stored nowhere."""
    address = f"data:text/csv;charset=utf-8;base64,{base64.b64encode(content).decode()}"
    return {"href": address, "download": _filename(stem, "csv")}


def _filename(stem: str, extension: str) -> str:
    parts = _shortened(_words(stem)) or "tieline", _words(extension)[:7].rstrip("-")
    return ".".join(filter(None, parts))


def _words(text: str) -> str:
    return "-".join(re.findall(r"\w+", text))


def _shortened(stem: str) -> str:
    """A checksum stands for what is cut, so that different stems stay different."""
    whole = stem.encode()
    if len(whole) <= MAX_STEM_BYTES:
        return stem
    checksum = f" {zlib.crc32(whole):08x} ".encode()
    start = whole[: MAX_STEM_BYTES - KEPT_END_BYTES - len(checksum)]
    return _words((start + checksum + whole[-KEPT_END_BYTES:]).decode(errors="ignore"))


def _to_ascii(text: str) -> str:
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
