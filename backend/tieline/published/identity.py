"""Which substance of the archive a name stands for. A substance is its InChIKey."""

import hashlib
import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache

from tieline.intake.lookup.blends import PLUS
from tieline.intake.lookup.compounds import (
    NOT_ONE_COMPOUND,
    SUBSCRIPTS,
    Compound,
    UnknownCompoundError,
    identify,
)
from tieline.intake.lookup.ionic_liquids import salt_named
from tieline.intake.thermoml.record import LONGEST_NAME, RecordedCompound
from tieline.measurements import Component
from tieline.store.database import Database
from tieline.store.published import KnownName, known_names

INCHI_KEY = re.compile(r"[A-Z]{14}-[A-Z]{10}-[A-Z]")
# The middle of the key of a compound whose stereochemistry is left open, or that has none.
NO_STEREO = "UHFFFAOYSA"
# A label shorter than this could stand for anything.
SHORTEST_NAME = 3
_GREEK = str.maketrans(
    {"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon", "′": "'", "’": "'"}
)
_SEPARATORS = re.compile(r"[-‐‑–−_.()\[\]{}\s]")
_ABBREVIATION = re.compile(r"(?<= )\[[^\[\]]+\]\[[^\[\]]+\]$")


def spelling_of(name: str) -> str:
    """The same for names that differ only in case, brackets, hyphens and spaces."""
    text = unicodedata.normalize("NFKC", name[:LONGEST_NAME]).casefold().translate(_GREEK)
    text = _SEPARATORS.sub("", re.sub(r"\([-−]\)", "minus", text))
    return "".join(filter(str.isprintable, text))[:LONGEST_NAME]


@lru_cache(maxsize=8192)
def _looked_up(name: str) -> Compound | None:
    try:
        return identify(name) if name.isprintable() else None
    except UnknownCompoundError:
        return None


def substance_in(compound: RecordedCompound) -> str:
    """For a record without a key, the look-up's. A name that it lacks stands for itself."""
    if INCHI_KEY.fullmatch(compound.inchi_key):
        return compound.inchi_key
    for found in map(_looked_up, (compound.name, *compound.other_names)):
        if found and found.inchi_key and compound.formula in ("", found.formula):
            return found.inchi_key
    return hashlib.blake2b(spelling_of(compound.name).encode(), digest_size=16).hexdigest()


@lru_cache(maxsize=8192)
def names_in(compound: RecordedCompound) -> list[KnownName]:
    substance = substance_in(compound)
    return [
        KnownName(spelling, substance, name == compound.name, name, compound.formula)
        for name in (*compound.other_names, compound.name)
        for spelling in _spellings(name)
    ]


def _spellings(name: str) -> Iterator[str]:
    """The archive writes some abbreviations after the name, as in "… chloride [BMIM][Cl]"."""
    short = _ABBREVIATION.search(name)
    for each in (name, short and short[0], salt_named(name)):
        if each and (spelling := spelling_of(each)):
            yield spelling


def substance_of(database: Database, component: Component) -> str | None:
    """None if the archive has no data on it, or if the name could mean several substances.

    A CAS number outranks the name, which may be a private label.
    """
    name = component.name.strip()[:LONGEST_NAME].translate(SUBSCRIPTS)
    if PLUS in name and not component.cas:
        return None
    by_cas = _looked_up(component.cas) if component.cas else None
    compound = by_cas or _looked_up(name)
    key = name if INCHI_KEY.fullmatch(name) else (compound and compound.inchi_key) or ""
    open_key = key and f"{key[:15]}{NO_STEREO}{key[-2:]}"
    own, salt = spelling_of(name), spelling_of(salt_named(name) or "")
    known = known_names(database, [own, salt], [key, open_key])
    named = [each for each in known if each.spelling == own]
    if by_cas:
        named = [each for each in named if _agrees(by_cas, each.substance, each.formula)]
    is_telling = len(own) >= SHORTEST_NAME and not NOT_ONE_COMPOUND.search(name.lower())
    by_key = [each for each in known if each.substance == key]
    for found in (
        by_key if by_cas else [],
        [each for each in named if each.is_preferred],
        by_key,
        [each for each in known if each.spelling == salt],
        [e for e in named if is_telling and (not compound or compound.formula == e.formula)],
        [each for each in known if each.substance == open_key],
    ):
        if len(substances := {each.substance for each in found}) == 1:
            return substances.pop()
    return None


def _agrees(compound: Compound, substance: str, formula: str) -> bool:
    """The first part of a key stands for the atoms and their bonds."""
    if compound.inchi_key and INCHI_KEY.fullmatch(substance):
        return compound.inchi_key[:14] == substance[:14]
    return compound.formula == formula


def cas_of(substance: str, names: Iterable[str]) -> str | None:
    """From the first of its names that the look-up knows, and does not take for another."""
    for name in names:
        if (found := _looked_up(name)) and found.cas and _agrees(found, substance, ""):
            return found.cas
    return None
