"""The index of published data. Every workspace reads it; only `tieline published add` writes."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Row, Select, Table, and_, bindparam, case, func, or_, select
from sqlalchemy.dialects import postgresql, sqlite

from tieline.binary_data import DataKind, extent
from tieline.store.database import Database
from tieline.store.errors import NotFoundError
from tieline.store.listing import Listing
from tieline.store.tables import (
    matches,
    published_articles,
    published_names,
    published_sets,
    systems,
)
from tieline.store.workspaces import Workspace

Values = dict[str, Any]
# Of a `KnownName`: its spelling, its substance and whether it is preferred.
NameKey = tuple[str, str, bool]


class PublishedComponent(NamedTuple):
    """Under the article's name for it."""

    name: str
    substance: str
    molar_mass: float | None


@dataclass(frozen=True)
class PublishedSet:
    """What a list shows of a published data set. Pressures are in kPa, if any is stated."""

    id: str
    kind: DataKind
    components: tuple[PublishedComponent, ...]
    points: int
    temperatures: tuple[float, float]
    pressures: tuple[float, float] | None
    doi: str
    first_author: str
    year: str
    title: str
    citation: str

    @property
    def names(self) -> list[str]:
        return [component.name for component in self.components]

    @property
    def substances(self) -> list[str]:
        return [component.substance for component in self.components]

    @property
    def label(self) -> str:
        return f"{self.first_author} {self.year}".strip() or self.doi

    @property
    def extent(self) -> str:
        return extent(self.kind, self.points)


class KnownName(NamedTuple):
    spelling: str
    substance: str
    is_preferred: bool
    name: str
    formula: str


@dataclass(frozen=True)
class Wanted:
    """Sets of one of the `mixtures`, or with all that they are to be `containing`.

    With neither, any mixture will do. A set must have a point between the temperatures, or on
    either side of them.
    """

    mixtures: Sequence[Collection[str]] = ()
    containing: Collection[str] = ()
    size: int | None = None
    doi: str | None = None
    kind: DataKind | None = None
    coldest: float | None = None
    hottest: float | None = None


@dataclass
class ArticleRows:
    """All that the index keeps of one article."""

    article: Values
    sets: list[Values] = field(default_factory=list)
    names: list[KnownName] = field(default_factory=list)


def mixture_of(substances: Iterable[str]) -> str:
    return " ".join(sorted(substances))


def add_articles(database: Database, batch: Sequence[ArticleRows]) -> None:
    """Each article wholly or not at all. A row that is there already stays as it is."""
    names = {name[:3]: name for each in batch for name in each.names}
    rows: dict[Table, list[Values]] = {
        published_articles: [each.article for each in batch],
        published_names: [name._asdict() for name in names.values()],
        published_sets: [row for each in batch for row in each.sets],
    }
    insert = sqlite.insert if database.is_sqlite else postgresql.insert
    with database.writing() as connection:
        for table, values in rows.items():
            # In one order, or two runs at once could each wait for a row of the other.
            values.sort(key=lambda row: [row[column.name] for column in table.primary_key])
            if values:
                connection.execute(insert(table).on_conflict_do_nothing(), values)


def remove_articles(database: Database, ids: Collection[str], names: Collection[NameKey]) -> None:
    """With their sets, and with these names."""
    articles = [(each,) for each in ids]
    doomed: list[tuple[Table, Sequence[str], Collection[tuple[object, ...]]]] = [
        (published_sets, ["article_id"], articles),
        (published_articles, ["id"], articles),
        (published_names, KnownName._fields[:3], names),
    ]
    with database.writing() as connection:
        for table, columns, keys in doomed:
            if values := [dict(zip(columns, key, strict=True)) for key in keys]:
                same = (table.c[name] == bindparam(name) for name in columns)
                connection.execute(table.delete().where(*same), values)


def indexed_names(database: Database) -> set[NameKey]:
    with database.reading() as connection:
        rows = connection.execute(select(*published_names.c[KnownName._fields[:3]]))
        return {(row.spelling, row.substance, row.is_preferred) for row in rows}


def indexed_articles(database: Database) -> dict[str, str]:
    """The digest of each, by its id."""
    with database.reading() as connection:
        rows = connection.execute(select(*published_articles.c["id", "digest"]))
        return {row.id: row.digest for row in rows}


def has_index(database: Database) -> bool:
    with database.reading() as connection:
        return connection.scalar(select(published_articles.c.id).limit(1)) is not None


def index_size(database: Database) -> tuple[int, int]:
    """How many articles, and how many data sets."""
    with database.reading() as connection:
        articles, sets = (
            connection.scalar(select(func.count()).select_from(table)) or 0
            for table in (published_articles, published_sets)
        )
    return articles, sets


def article_title(database: Database, doi: str) -> str | None:
    query = select(published_articles.c.title).where(published_articles.c.id == doi.lower())
    with database.reading() as connection:
        title: str | None = connection.scalar(query)
    return title


def known_names(
    database: Database, spellings: Collection[str] = (), substances: Collection[str] = ()
) -> list[KnownName]:
    columns = published_names.c
    wanted = or_(columns.spelling.in_(spellings), columns.substance.in_(substances))
    query = select(published_names).where(wanted).order_by(columns.substance, columns.spelling)
    with database.reading() as connection:
        return [KnownName(*row) for row in connection.execute(query)]


def names_like(database: Database, spelling: str, most: int) -> list[str]:
    """The preferred names of substances with this in one of their names, the shortest first."""
    own, other = published_names.c, published_names.alias().c
    alike = select(other.substance).where(other.spelling.contains(spelling, autoescape=True))
    name = func.min(own.name)
    query = select(name).where(own.is_preferred, own.substance.in_(alike)).group_by(own.substance)
    with database.reading() as connection:
        return list(connection.scalars(query.order_by(func.length(name), name).limit(most)))


def find_sets(
    database: Database, wanted: Wanted, limit: int | None = None, offset: int = 0
) -> list[PublishedSet]:
    """In the order of the `mixtures`, then by size and kind, and the newest first."""
    sets, articles = published_sets.c, published_articles.c
    places = {mixture_of(each): k for k, each in enumerate(wanted.mixtures)}
    order = [case(places, value=sets.mixture, else_=len(places))] if places else []
    query = _summaries().where(*_conditions(wanted))
    query = query.order_by(*order, sets.size, sets.kind != "tie-lines", sets.kind.desc())
    query = query.order_by(articles.year.desc(), sets.article_id, sets.position)
    with database.reading() as connection:
        return [_summary(row) for row in connection.execute(query.limit(limit).offset(offset))]


def set_listing(database: Database, wanted: Wanted) -> Listing[PublishedSet]:
    """After the `mixtures` come the others: the smallest first, and of those the most measured."""
    mixture = published_sets.c.mixture
    query = select(mixture, func.count()).where(*_conditions(wanted)).group_by(mixture)
    with database.reading() as connection:
        counts: dict[str, int] = {row[0]: row[1] for row in connection.execute(query)}
    places = {mixture_of(each): k for k, each in enumerate(wanted.mixtures)}

    def rank(mixture: str) -> tuple[int, int, int, str]:
        return (
            places.get(mixture, len(places)),
            mixture.count(" "),
            -counts.get(mixture, 0),
            mixture,
        )

    def fetch(start: int, limit: int | None) -> list[PublishedSet]:
        """Only the sets of the mixtures on a page are read, as water alone has thousands."""
        if limit is None:
            every = find_sets(database, wanted)
            return sorted(every, key=lambda each: rank(mixture_of(each.substances)))[start:]
        passed, before, shown = 0, 0, []
        for each in sorted(counts, key=rank):
            if passed + counts[each] <= start:
                before += counts[each]
            elif passed < start + limit:
                shown.append(each.split())
            passed += counts[each]
        on_page = replace(wanted, mixtures=shown, containing=())
        return find_sets(database, on_page, limit, start - before) if shown else []

    return Listing(
        lambda: sum(counts.values()),
        fetch,
        lambda sets: ([*each.names, each.citation, each.title, each.extent] for each in sets),
        {
            "newest": lambda each: -int(each.year) if each.year.isdecimal() else 0,
            "temperature": lambda each: each.temperatures,
            "points": lambda each: -each.points,
        },
        usual="match",
    )


def get_set(database: Database, set_id: str) -> PublishedSet:
    with database.reading() as connection:
        row = connection.execute(_summaries().where(matches(published_sets.c.id, set_id))).first()
    if row is None:
        raise NotFoundError("there is no such published data set")
    return _summary(row)


def numbers_of(database: Database, sets: Sequence[PublishedSet]) -> Mapping[str, Values]:
    """By the id of each set."""
    columns = published_sets.c
    query = select(columns.id, columns.numbers).where(columns.id.in_([each.id for each in sets]))
    with database.reading() as connection:
        return {row.id: row.numbers for row in connection.execute(query)}


def names_by_substance(database: Database, substances: Collection[str]) -> dict[str, list[str]]:
    found = defaultdict(list)
    for known in known_names(database, substances=substances):
        found[known.substance].append(known.name)
    return found


def _summaries() -> "Select[*tuple[Any, ...]]":
    sets, articles = published_sets.c, published_articles.c
    return select(
        *(column for column in sets if column.name != "numbers"),
        *articles["doi", "first_author", "year", "title", "citation"],
    ).join_from(published_sets, published_articles, sets.article_id == articles.id)


def _summary(row: "Row[*tuple[Any, ...]]") -> PublishedSet:
    pressures = row.lowest_pressure, row.highest_pressure
    return PublishedSet(
        row.id,
        row.kind,
        tuple(PublishedComponent(*each) for each in row.components),
        row.points,
        (row.lowest_temperature, row.highest_temperature),
        None if None in pressures else pressures,
        *row[-5:],
    )


def _conditions(wanted: Wanted) -> list[ColumnElement[bool]]:
    sets = published_sets.c
    ways: list[ColumnElement[bool]] = []
    if wanted.mixtures:
        ways.append(sets.mixture.in_([*map(mixture_of, wanted.mixtures)]))
    if wanted.containing:
        # A pass over the mixtures' index is quicker than a join, for a common substance.
        ways.append(and_(*map(sets.mixture.contains, wanted.containing)))
    conditions = [or_(*ways)] if ways else []
    if wanted.size is not None:
        conditions.append(sets.size == wanted.size)
    if wanted.doi is not None:
        conditions.append(sets.article_id == wanted.doi.lower())
    if wanted.kind is not None:
        conditions.append(sets.kind == wanted.kind)
    if wanted.coldest is not None:
        conditions.append(sets.highest_temperature >= wanted.coldest)
    if wanted.hottest is not None:
        conditions.append(sets.lowest_temperature <= wanted.hottest)
    return conditions


def system_with_file(workspace: Workspace, filename: str, content: bytes) -> str | None:
    """The id of the workspace's system that is this very file, read without answers or edits."""
    same = systems.c.filename == filename, systems.c.upload == content
    query = select(*systems.c["id", "answers"]).where(systems.c.workspace_id == workspace.id, *same)
    with workspace.database.reading() as connection:
        rows = connection.execute(query.order_by(systems.c.created_at))
        return next((row.id for row in rows if not row.answers), None)
