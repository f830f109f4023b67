"""A quick pass over XML, before a parser that builds it in memory."""

from collections.abc import Iterable, Iterator
from xml.parsers import expat

from tieline.errors import InputError

DEEPEST_NESTING = 50
LONGEST_TAG = 1_000_000
CHUNK = 65_536
TOO_LARGE = "the file is too large; copy the table to a file of its own"


def pieces(text: str) -> Iterator[str]:
    return (text[offset : offset + CHUNK] for offset in range(0, len(text), CHUNK))


def count_elements(chunks: Iterable[bytes | str], limit: int) -> int:
    """Refuses entities, deep nesting, endless tags and more than `limit` elements."""
    count = depth = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal count, depth
        count, depth = count + 1, depth + 1
        if depth > DEEPEST_NESTING:
            raise InputError(f"line {parser.CurrentLineNumber}: the XML is nested too deeply")
        if count > limit:
            raise InputError(TOO_LARGE)

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1

    def refuse_doctype(*declaration: object) -> None:
        raise InputError(
            f"line {parser.CurrentLineNumber}: XML with a DOCTYPE or entities is not read"
        )

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.StartDoctypeDeclHandler = refuse_doctype
    try:
        for number, chunk in enumerate(chunks):
            parser.Parse(chunk)
            if number * CHUNK - parser.CurrentByteIndex > LONGEST_TAG:
                raise InputError(f"line {parser.CurrentLineNumber}: an XML tag is far too long")
        parser.Parse(b"", True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise InputError(f"the XML is damaged: {error}") from None
    return count
