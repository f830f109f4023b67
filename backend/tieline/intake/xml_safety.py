"""A quick pass over XML, before a parser that builds it in memory."""

from xml.parsers import expat

from tieline.errors import InputError

DEEPEST_NESTING = 50
LONGEST_TAG = 1_000_000
CHUNK = 65_536


def count_elements(content: bytes | str, limit: int) -> int:
    """Refuses entities, deep nesting, endless tags and more than `limit` elements."""
    count = depth = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal count, depth
        count, depth = count + 1, depth + 1
        if depth > DEEPEST_NESTING:
            raise InputError(f"line {parser.CurrentLineNumber}: the XML is nested too deeply")
        if count > limit:
            raise InputError("the file is too large; copy the tie lines to a file of their own")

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
        for offset in range(0, len(content), CHUNK):
            parser.Parse(content[offset : offset + CHUNK])
            if offset - parser.CurrentByteIndex > LONGEST_TAG:
                raise InputError(f"line {parser.CurrentLineNumber}: an XML tag is far too long")
        parser.Parse(content[:0], True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise InputError(f"the XML is damaged: {error}") from None
    return count
