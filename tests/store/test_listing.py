"""The one mechanism of search, order and pages, on plain texts."""

import random

import pytest

from tieline.errors import InputError
from tieline.store.listing import Browsing, Listing, natural


def listing(texts, reads=None):
    def fetch(offset, limit):
        found = texts[offset:][:limit]
        if reads is not None:
            reads.append(len(found))
        return found

    return Listing(lambda: len(texts), fetch, lambda all_: ([t] for t in all_), {"name": natural})


NAMES = [
    "water + methanol + toluene",
    "Water + Ethanol + toluene, 298.15 K",
    "α-Pinène + [C₄mim][NTf₂]",
    "2,2′-oxydiethanol + heptane, 100 % pure_",
    "run 217",
    "run 17",
    "水 + 乙醇",
]


@pytest.mark.parametrize(
    ("search", "found"),
    [
        ("ETHANOL", [1]),
        ("toluene + water", [0, 1]),
        ("water, ethanol", [1]),
        ("thanol", [0, 1, 3]),
        ("heptane ethanol", []),
        ("298", [1]),
        ("run 17", [5]),
        ("Α-pinene", [2]),
        ("[c4mim]", [2]),
        ("2,2'–oxy", [3]),
        ("%", [3]),
        ("_", [3]),
        ("醇", [6]),
        (".*", []),
        ("\0", []),
        (" + ", range(7)),
    ],
)
def test_a_search_finds_words_as_a_chemist_types_them(search, found):
    assert listing(NAMES).browse(Browsing(search)).entries == [NAMES[k] for k in found]


def test_names_sort_with_their_numbers_as_numbers():
    names = ["run 10", "Run 9", "éther", "run 009b", "zinc", "acid", "9" * 5000]
    assert sorted(names, key=natural) == [
        *("9" * 5000, "acid", "éther", "Run 9", "run 009b", "run 10", "zinc")
    ]


@pytest.mark.parametrize("seed", range(20))
def test_the_pages_add_up_to_the_whole(seed):
    draw = random.Random(seed)
    texts = [f"{draw.choice(NAMES)} {draw.randrange(30)}" for _ in range(draw.randrange(60))]
    search, sort = draw.choice(["", "water", "1"]), draw.choice(["newest", "oldest", "name"])
    whole, length = listing(texts).browse(Browsing(search, sort)), draw.randint(1, 25)
    last = listing(texts).browse(Browsing(search, sort, 1, length)).last
    pages = [listing(texts).browse(Browsing(search, sort, k + 1, length)) for k in range(last + 1)]
    assert [entry for page in pages for entry in page.entries] == whole.entries
    assert {page.total for page in pages} == {len(whole.entries)}
    assert not pages[-1].entries


def test_the_usual_page_reads_no_other():
    reads = []
    listing(NAMES * 100, reads).browse(Browsing(page=3))
    assert reads == [20]


def test_an_unknown_order_is_refused_with_the_known_ones():
    with pytest.raises(InputError, match="sort: choose from newest, oldest, name"):
        listing(NAMES).browse(Browsing(sort="colour"))
