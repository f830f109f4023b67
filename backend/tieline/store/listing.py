"""Search, order and pages, the same for every list and on either database."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from tieline.errors import InputError

Entry = TypeVar("Entry")

PER_PAGE = 20
MOST_PER_PAGE = 500
LONGEST_SEARCH = 200

_LOOKALIKES = str.maketrans("‐‑‒–—−′’", "------''")


@dataclass(frozen=True)
class Browsing:
    """What is asked of a list. Pages count from 1; without one, the answer is every match."""

    search: str = ""
    sort: str = "newest"
    page: int | None = None
    per_page: int = PER_PAGE


@dataclass(frozen=True)
class Page(Generic[Entry]):
    """`total` counts the matches on all pages."""

    entries: Sequence[Entry]
    total: int
    browsing: Browsing

    @property
    def last(self) -> int:
        return max(1, math.ceil(self.total / self.browsing.per_page))


@dataclass(frozen=True)
class Listing(Generic[Entry]):
    count: Callable[[], int]
    # In the `usual` order, given an offset and a limit or None.
    fetch: Callable[[int, int | None], Sequence[Entry]]
    # What a search looks through, for each of the entries.
    texts: Callable[[Sequence[Entry]], Iterable[Iterable[str]]]
    # The key of each other order. Where the newest are usually first, oldest needs none.
    keys: Mapping[str, Callable[[Entry], Any]]
    usual: str = "newest"

    @property
    def sorts(self) -> list[str]:
        return [self.usual, *["oldest"] * (self.usual == "newest"), *self.keys]

    def browse(self, asked: Browsing) -> Page[Entry]:
        if asked.sort not in self.sorts:
            raise InputError(f"sort: choose from {', '.join(self.sorts)}")
        start = ((asked.page or 1) - 1) * asked.per_page
        # The usual request reads one page. Any other is answered here and not in SQL, where the
        # databases differ in case and order beyond ASCII, and know nothing of a job's title.
        if asked.page and asked.sort == self.usual and not asked.search.strip():
            total = self.count()
            return Page(self.fetch(start, asked.per_page) if start < total else [], total, asked)
        entries = list(self.fetch(0, None))
        if asked.search.strip():
            entries = [entries[k] for k in matching(asked.search, self.texts(entries))]
        if asked.sort in self.keys:
            entries.sort(key=self.keys[asked.sort])
        elif asked.sort == "oldest":
            entries.reverse()
        shown = entries[start : start + asked.per_page] if asked.page else entries
        return Page(shown, len(entries), asked)


def matching(search: str, texts: Iterable[Iterable[str]]) -> list[int]:
    """The positions of those that have every word, in any case and with or without accents.

    A word counts inside another only if it starts none, so that ethanol does not find methanol.
    """
    folded = [_folded("\n".join(each)) for each in texts]
    found: Iterable[int] = range(len(folded))
    words = [word.strip(",;") for word in _folded(search).split() if word != "+"]
    for word in dict.fromkeys(filter(None, words)):
        alike = r"\d" if word[0].isdigit() else r"[^\W\d_]"
        pattern = re.compile(f"(?<!{alike}){re.escape(word)}")
        inside = {k for k, text in enumerate(folded) if word in text}
        hits = {k for k in inside if pattern.search(folded[k])} or inside
        found = [k for k in found if k in hits]
    return list(found)


def natural(text: str) -> list[tuple[int, str]]:
    """The key of an alphabetical order in which run 9 comes before run 10."""
    parts = re.split(r"([0-9]+)", _folded(text))
    return [
        (len(part.lstrip("0")), part.lstrip("0")) if k % 2 else (0, part)
        for k, part in enumerate(parts)
    ]


def _folded(text: str) -> str:
    if text.isascii():
        return text.lower()
    plain = unicodedata.normalize("NFKD", text.casefold()).translate(_LOOKALIKES)
    return "".join(character for character in plain if not unicodedata.combining(character))
