"""What was published on some components, and what a typed search asks for."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from urllib.parse import unquote

import numpy as np

from tieline.binary_data import DataKind
from tieline.errors import InputError
from tieline.intake.thermoml.record import LONGEST_NAME
from tieline.intake.thermoml.tie_lines import MAX_COMPONENTS
from tieline.measurements import Component, Measurements
from tieline.published.identity import SHORTEST_NAME, spelling_of, substance_of
from tieline.published.sets import load_sets
from tieline.store.database import Database
from tieline.store.published import PublishedSet, Wanted, find_sets, names_like
from tieline.wording import listed

DOI = re.compile(r"(?:doi:\s*|(?:https?://)?(?:dx\.)?doi\.org/)?(10\.\d{4,9}/\S+)", re.IGNORECASE)
# A comma within a name has no space after it, as in 1,2-ethanediol.
BETWEEN_NAMES = re.compile(r"\s\+\s|;|,\s|(?<=[A-Za-z\]]{2})[+,](?=[\w\[])")
MOST_SUGGESTED = 6
MOST_DRAWN = 6


@dataclass(frozen=True)
class Literature:
    """The archive, as it concerns some components. One that it lacks has no substance."""

    database: Database
    components: Sequence[Component]

    @cached_property
    def substances(self) -> list[str | None]:
        return [substance_of(self.database, component) for component in self.components]

    @cached_property
    def by_substance(self) -> dict[str, Component]:
        pairs = zip(self.substances, self.components, strict=True)
        return {substance: component for substance, component in pairs if substance}

    @property
    def unknown(self) -> list[str]:
        pairs = zip(self.substances, self.components, strict=True)
        return [component.name for substance, component in pairs if not substance]

    @property
    def mixtures(self) -> list[tuple[str, ...]]:
        """The whole, and then each pair."""
        known = tuple(self.by_substance)
        return [known] * (len(known) > 2 and not self.unknown) + [*itertools.combinations(known, 2)]

    @cached_property
    def sets(self) -> list[PublishedSet]:
        """On these components, or on any two of them."""
        return find_sets(self.database, Wanted(self.mixtures)) if self.mixtures else []

    def on(self, components: Sequence[Component]) -> list[PublishedSet]:
        """On exactly these, which are among its own."""
        own = dict(zip(self.components, self.substances, strict=True))
        wanted = {own[component] for component in components}
        if len(wanted) < len(components):
            return []
        return [each for each in self.sets if {*each.substances} == wanted]

    def earlier_tie_lines(
        self, own: Measurements, within: float
    ) -> list[tuple[PublishedSet, Measurements]]:
        """The nearest few `within` so many K, in the order of `own`, which is not among them."""
        others = (each for each in self._tie_lines(own, within) if not _repeats(own, each[1]))
        return [*itertools.islice(others, MOST_DRAWN)]

    def repeating(self, own: Measurements) -> set[str]:
        """The ids of the sets that these tie lines were taken from."""
        return {about.id for about, data in self._tie_lines(own, 0.1) if _repeats(own, data)}

    def _tie_lines(
        self, own: Measurements, within: float
    ) -> Iterator[tuple[PublishedSet, Measurements]]:
        def distance(each: PublishedSet) -> float:
            nearest = own.temperatures.clip(*each.temperatures)
            return float(np.abs(nearest - own.temperatures).min())

        if len(self.by_substance) < len(self.components):
            return
        lines = find_sets(self.database, Wanted([[*self.by_substance]], kind="tie-lines"))
        near = sorted((each for each in lines if distance(each) <= within), key=distance)
        for each in load_sets(self.database, near[: 2 * MOST_DRAWN], identified=False):
            assert isinstance(each.data, Measurements)
            order = [each.about.substances.index(str(substance)) for substance in self.substances]
            compositions = each.data.compositions[:, :, order]
            yield each.about, Measurements(own.components, each.data.temperatures, compositions)


def _repeats(own: Measurements, other: Measurements) -> bool:
    """Whether most of the one are tie lines of the other, within the rounding of a copy."""
    apart = np.abs(own.midpoints[:100, None] - other.midpoints).max(axis=2)
    return bool(np.mean(apart.min(axis=1) < 1e-4) > 0.5)


@dataclass(frozen=True)
class Inquiry:
    """Names or CAS numbers, a DOI, or both; and what narrows them. Temperatures are in K."""

    names: Sequence[str] = ()
    doi: str | None = None
    kind: DataKind | None = None
    coldest: float | None = None
    hottest: float | None = None

    def wanted(self, literature: Literature, larger: bool = False) -> Wanted | None:
        """None if nothing can match. With `larger`, or one name, sets may have other components."""
        wanted = Wanted(doi=self.doi, kind=self.kind, coldest=self.coldest, hottest=self.hottest)
        if not self.names:
            return wanted if self.doi else None
        known = [*literature.by_substance]
        containing = known if not literature.unknown and (larger or len(known) == 1) else []
        if not (containing or literature.mixtures):
            return None
        return replace(wanted, mixtures=literature.mixtures, containing=containing)

    def literature(self, database: Database) -> Literature:
        return Literature(database, [Component(name) for name in self.names])


def inquiry_of(
    words: Sequence[str],
    kind: DataKind | None = None,
    coldest: float | None = None,
    hottest: float | None = None,
) -> Inquiry:
    """Each word is a name, a CAS number or a DOI."""
    texts = [" ".join("".join(c if c.isprintable() else " " for c in w).split()) for w in words]
    dois = [unquote(found[1]) for text in texts if (found := DOI.fullmatch(text))]
    names = [*dict.fromkeys(text for text in texts if text and not DOI.fullmatch(text))]
    if len(dois) > 1:
        raise InputError("Search for one DOI at a time")
    if len(names) > MAX_COMPONENTS or max(map(len, texts), default=0) > LONGEST_NAME:
        raise InputError(f"Give at most {MAX_COMPONENTS} names, of {LONGEST_NAME} characters each")
    if coldest is not None and hottest is not None and coldest > hottest:
        raise InputError(f"The lowest temperature, {coldest:g} K, is above the highest")
    doi = "".join(filter(str.isprintable, dois[0])) if dois else None
    return Inquiry(names, doi, kind, coldest, hottest)


def words_in(text: str) -> list[str]:
    """Of one line, such as "water + 1,2-ethanediol; toluene"."""
    return [text] if DOI.fullmatch(text.strip()) else BETWEEN_NAMES.split(text)


def suggestions(database: Database, name: str) -> list[str]:
    """For a name that the archive lacks: those that it has, and that contain this one."""
    spelling = spelling_of(name)
    return names_like(database, spelling, MOST_SUGGESTED) if len(spelling) >= SHORTEST_NAME else []


def unknown_sentence(database: Database, name: str) -> str:
    others = suggestions(database, name)
    return f"The archive has no data on “{name}”." + (
        f" It has {listed(others)}." if others else ""
    )
