"""Files for the browser to save, under names that users' text cannot make dangerous."""

import re
import unicodedata
from typing import Any
from urllib.parse import quote

from fastapi import Response

from tieline.jobs.job_kind import Saved
from tieline.report.exports import export_format

# At four bytes a character, this stays within the 255 bytes that file systems allow.
MAX_STEM_LENGTH = 56


def job_download(saved: Saved[Any, Any], format_name: str) -> Response:
    kind, chosen = saved.kind, export_format(saved.kind.result, format_name)
    content = saved.required_result() if chosen.needs_result else saved.request
    stem = f"{kind.name if format_name == chosen.extension else format_name} {saved.title}"
    if kind.file_stem and not saved.job.name:
        stem = kind.file_stem(content)
    media_type, extension = chosen.file_type(content)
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


def _filename(stem: str, extension: str) -> str:
    parts = _words(stem, MAX_STEM_LENGTH) or "tieline", _words(extension, 7)
    return ".".join(filter(None, parts))


def _words(text: str, length: int) -> str:
    return "-".join(re.findall(r"\w+", text))[:length].rstrip("-")


def _to_ascii(text: str) -> str:
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
