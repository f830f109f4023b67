"""Files for the browser to save, under names that users' text cannot make dangerous."""

import re
import unicodedata
from urllib.parse import quote

from fastapi import Response

from tieline.regression.result import FitResult
from tieline.regression.studies.result import StudyResult
from tieline.report.exports import export_format

# At four bytes a character, this stays within the 255 bytes that file systems allow.
MAX_STEM_LENGTH = 56


def result_download(result: FitResult | StudyResult, format_name: str) -> Response:
    if isinstance(result, StudyResult):
        count = len(result.systems)
        stem = "study " + (result.systems[0].name if count == 1 else f"of {count} systems")
    else:
        stem = f"{result.model} {' '.join(result.components)}"
    chosen = export_format(type(result), format_name)
    media_type, extension = chosen.file_type(result)
    return download(chosen.render(result), stem, extension, media_type)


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
