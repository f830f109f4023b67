"""Adds a copy of the archive to the index, article by article."""

import gc
import hashlib
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from tieline.binary_data import DataKind
from tieline.errors import InputError
from tieline.intake.findings import NoTieLinesError
from tieline.intake.thermoml.archive import (
    JSON,
    XML,
    ArchiveFile,
    DamagedArchiveError,
    archive_files,
)
from tieline.intake.thermoml.binaries import binary_sets
from tieline.intake.thermoml.record import LONGEST_NAME, Article, RecordedCompound, read_article
from tieline.intake.thermoml.tie_lines import RecordedLines, recorded_lines
from tieline.published.identity import names_in, substance_in
from tieline.store.database import Database
from tieline.store.published import (
    ArticleRows,
    NameKey,
    Values,
    add_articles,
    indexed_articles,
    indexed_names,
    mixture_of,
    remove_articles,
)

# A transaction takes at most so many articles or points, so that it holds up no other writer.
BATCH_ARTICLES, BATCH_POINTS = 100, 20_000
# In K, as for binary data.
COLDEST, HOTTEST = 50, 2000


@dataclass
class IndexingCounts:
    """`articles` and `sets` are new, and `known` articles were in the index already."""

    articles: int = 0
    sets: int = 0
    known: int = 0
    skipped: int = 0


class Indexer:
    """`progress` is told the share that is done, and `note` each record that is passed over."""

    def __init__(
        self,
        database: Database,
        progress: Callable[[float, IndexingCounts], None] = lambda *_: None,
        note: Callable[[str], None] = lambda _: None,
    ) -> None:
        self.tally, self._database, self._progress, self._note = (
            IndexingCounts(),
            database,
            progress,
            note,
        )
        indexed = indexed_articles(database)
        self._articles, self._digests = {*indexed}, {*indexed.values()}
        self._batch: list[ArticleRows] = []
        self._names: set[NameKey] = set()

    def add(self, path: Path) -> None:
        """What was read is kept, however this ends, unless the file's bytes prove changed."""
        articles, names = {*self._articles}, indexed_names(self._database)
        try:
            with _rare_collections():
                self._read(path)
        except DamagedArchiveError as error:
            fault, kept = "cut short", "The articles before that place are kept"
            if not error.is_cut_short:
                fault, kept = "damaged", "Any of its numbers may have changed, so none is kept"
                self._batch = []
                remove_articles(self._database, self._articles - articles, self._names - names)
            raise InputError(
                f"{path}: the file is {fault} ({error}). {kept}; download it again, and repeat "
                "this command"
            ) from None
        finally:
            self._store()
        if not self.tally.articles + self.tally.known:
            raise InputError(f"{path}: it holds no ThermoML record that can be read")

    def _read(self, path: Path) -> None:
        """Each article comes as JSON and as XML. XML is slow to parse, and so a last resort."""
        as_xml, read = set(), set()
        try:
            for file in archive_files(path):
                if file.form == XML:
                    as_xml.add(file.stem)
                elif file.form == JSON and self._take(file):
                    read.add(file.stem)
        except DamagedArchiveError as error:
            if error.is_cut_short:
                self._read_xml(path, as_xml - read)
            raise
        self._read_xml(path, as_xml - read)

    def _read_xml(self, path: Path, stems: set[str]) -> None:
        for file in archive_files(path) if stems else ():
            if file.form == XML and file.stem in stems:
                self._take(file)

    def _take(self, file: ArchiveFile) -> bool:
        """Whether its article is now in the index."""
        self._progress(file.done, self.tally)
        shown = "".join(filter(str.isprintable, file.name))[-LONGEST_NAME:]
        try:
            content = file.content()
            digest = hashlib.sha256(content).hexdigest()[:32]
            article = None if digest in self._digests else _article(content)
            if article is None or article.doi.lower() in self._articles:
                self.tally.known += 1
                return True
            rows = _rows(article, digest, lambda cause: self._note(f"{shown}: {cause}"))
        # One record with absurd numbers must not end the run for thousands.
        except (ValueError, ArithmeticError) as error:
            self.tally.skipped += 1
            self._note(f"{shown}: skipped: {error}")
            return False
        self._articles.add(rows.article["id"])
        self._names.update(name[:3] for name in rows.names)
        self._batch.append(rows)
        points = sum(row["points"] for each in self._batch for row in each.sets)
        if len(self._batch) >= BATCH_ARTICLES or points >= BATCH_POINTS:
            self._store()
        return True

    def _store(self) -> None:
        batch, self._batch = self._batch, []
        if batch:
            add_articles(self._database, batch)
            self.tally.articles += len(batch)
            self.tally.sets += sum(len(each.sets) for each in batch)


@contextmanager
def _rare_collections() -> Iterator[None]:
    """A parsed record is many thousand objects in no cycle. Searching them doubles the time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(500_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def _article(content: bytes) -> Article:
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise InputError("it is not text in UTF-8") from None
    article = read_article(text)
    if not 0 < len(article.doi) <= LONGEST_NAME:
        raise InputError("it has no DOI to cite it by")
    return article


def _rows(article: Article, digest: str, note: Callable[[str], None]) -> ArticleRows:
    """An article without data for us is recorded too, so that it is not read again."""
    rows = ArticleRows(
        {
            "id": article.doi.lower(),
            "doi": article.doi,
            "digest": digest,
            "first_author": next(iter(article.surnames), "")[:LONGEST_NAME],
            "year": article.year[:4],
            "title": article.title,
            "citation": article.citation,
        }
    )
    try:
        systems = recorded_lines(article)
    except NoTieLinesError:
        systems = []
    except InputError as error:
        note(f"its tie lines are skipped: {error}")
        systems = []
    for system in systems:
        if fault := _fault(system):
            note(f"{' + '.join(c.name for c in system.compounds)} is skipped: {fault}")
        elif lines := system.lines:
            table, pressures = system.rows(), [line.pressure for line in lines]
            numbers = {
                "basis": system.basis,
                "rows": table,
                "pressures": pressures,
                "uncertainties": [[x.uncertainties for x in p.liquids.values()] for p in lines],
                "notes": system.notes,
            }
            temperatures = [row[0] for row in table[: len(lines)]]
            _add_set(rows, "tie-lines", system.compounds, temperatures, pressures, numbers)
    named = {(c.name, c.molar_mass): c for c in article.compounds.values()}
    for data in binary_sets(article, lambda error: note(f"a table is skipped: {error}")):
        compounds = [named[each.name, each.molar_mass] for each in data.components]
        numbers = data.model_dump(exclude={"kind", "components", "source"})
        pressures = [*data.values] if data.kind == "vle" else []
        _add_set(rows, data.kind, compounds, data.T, pressures, numbers)
    return rows


def _fault(system: RecordedLines) -> str:
    names = [compound.name for compound in system.compounds]
    if len(set(names)) < len(names):
        return "two of its components have one name"
    if system.basis == "mass" and not all(compound.molar_mass for compound in system.compounds):
        return "it has mass fractions, and a component without a formula"
    for temperature, *fractions in system.rows():
        liquids = fractions[: len(names)], fractions[-len(names) :]
        if not COLDEST <= temperature <= HOTTEST:
            return f"it has a point at {temperature:g} K"
        if not all(min(x) >= 0 and 0.5 < sum(x) < 1.5 for x in liquids):
            return f"at {temperature:g} K the fractions of a liquid are negative or far from sum 1"
    return ""


def _add_set(
    rows: ArticleRows,
    kind: DataKind,
    compounds: list[RecordedCompound],
    temperatures: list[float],
    pressures: list[float | None],
    numbers: Values,
) -> None:
    substances = [*map(substance_in, compounds)]
    if len(set(substances)) < len(substances):
        return  # two forms of one substance, such as isotopes, which no search tells apart
    article, position = rows.article["id"], len(rows.sets) + 1
    stated = [pressure for pressure in pressures if pressure and math.isfinite(pressure)]
    rows.names += [name for compound in compounds for name in names_in(compound)]
    rows.sets.append(
        {
            "id": hashlib.sha256(f"{article} {position}".encode()).hexdigest()[:32],
            "article_id": article,
            "position": position,
            "kind": kind,
            "mixture": mixture_of(substances),
            "size": len(substances),
            "points": len(temperatures),
            "lowest_temperature": min(temperatures),
            "highest_temperature": max(temperatures),
            "lowest_pressure": min(stated, default=None),
            "highest_pressure": max(stated, default=None),
            "components": [
                (compound.name, substance, compound.molar_mass)
                for compound, substance in zip(compounds, substances, strict=True)
            ],
            "numbers": numbers,
        }
    )
