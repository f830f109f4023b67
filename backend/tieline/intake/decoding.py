"""Bytes to text: byte-order marks, UTF-16, code pages and line endings."""

import codecs
import re
import string
import unicodedata

from tieline.errors import InputError
from tieline.intake.code_pages import find_code_page

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
OTHER_FORMATS = (
    (b"PK\x03\x04", "a zip archive"),
    (b"\xd0\xcf\x11\xe0", "an old or password-protected Excel or Word document"),
    (b"%PDF", "a PDF document"),
    (b"\x1f\x8b", "a compressed file"),
)
# Python's csv module on Windows writes "\r\r\n" unless told otherwise.
LINE_ENDINGS = ("\r\r\n", "\r\n", "\r")
CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1f]")
# Byte-order marks, zero-width spaces, direction marks and soft hyphens arrive with pasted text.
INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\u00ad]")
# East Asian keyboards type full-width signs. Separators stay, as they may be part of a name.
FULL_WIDTH = {ord(sign) + 0xFEE0: sign for sign in string.ascii_letters + string.digits + "().%/-"}
HAS_FULL_WIDTH = re.compile("[\uff01-\uff5e]")
BEGINNING = 4096


def beginning(content: bytes, remedy: str) -> str:
    """Roughly, to tell the kind of text. Refuses what is plainly no text."""
    for signature, kind in OTHER_FORMATS:
        if content.startswith(signature):
            raise InputError(f"this is {kind}, not a text file; {remedy}")
    text = content[:BEGINNING].decode(_marked_encoding(content) or "utf-8", errors="replace")
    return _as_text(text, remedy)


def decode(content: bytes, remedy: str = "save the table as CSV") -> tuple[str, list[str]]:
    """The text with "\\n" for every line ending, and a note if its encoding had to be assumed."""
    beginning(content, remedy)
    marked = _marked_encoding(content)
    try:
        text, notes = content.decode(marked or "utf-8"), []
    except UnicodeDecodeError as error:
        if marked:
            raise InputError(
                f"byte {error.start + 1}: the file is binary or damaged; {remedy}"
            ) from None
        page = find_code_page(content)
        text, notes = content.decode(page.codec, errors="replace"), [page.note]
    return _as_text(text, remedy), notes


def _as_text(text: str, remedy: str) -> str:
    text = text.rstrip("\x1a")  # the end-of-file mark of DOS programs
    if CONTROL_CHARACTER.search(text):
        raise InputError(f"this is a binary file, not text; {remedy}")
    for ending in LINE_ENDINGS:
        text = text.replace(ending, "\n")
    return normalized(text)


def normalized(text: str) -> str:
    if text.isascii():
        return text
    text = INVISIBLE.sub("", text)
    if HAS_FULL_WIDTH.search(text):
        text = text.translate(FULL_WIDTH)
    return unicodedata.normalize("NFC", text)


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # A table is mostly ASCII, so in UTF-16 without a mark every second byte is zero.
    first = content[:BEGINNING]
    for encoding, high_bytes in (("utf-16-le", first[1::2]), ("utf-16-be", first[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    return None
