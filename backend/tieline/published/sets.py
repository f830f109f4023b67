"""A published set as the data that fits and figures take, and as a system of a workspace."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tieline.arrays import Array
from tieline.binary_data import BinaryData, DataSet
from tieline.intake.binary.writing import clean_table
from tieline.intake.thermoml.tie_lines import tie_line_cells
from tieline.measurements import CloudPoint, Component, Measurements, mole_uncertainties
from tieline.published import ARCHIVE_DOI
from tieline.published.identity import cas_of
from tieline.store.database import Database
from tieline.store.published import PublishedSet, Values, names_by_substance, numbers_of

CREDIT = f"These data are from NIST’s ThermoML Archive, doi:{ARCHIVE_DOI}."


@dataclass(frozen=True, eq=False)
class LoadedSet:
    """`components` are in the order of the article."""

    about: PublishedSet
    components: tuple[Component, ...]
    numbers: Values

    @cached_property
    def data(self) -> DataSet:
        notes = [CREDIT, *self.numbers["notes"]]
        if self.about.kind == "tie-lines":
            return self._tie_lines(notes)
        own = {"kind": self.about.kind, "components": self.components, "notes": notes}
        return BinaryData.model_validate(self.numbers | own | {"source": self.about.citation})

    @property
    def sums(self) -> Array | None:
        """Of each liquid of each tie line, as the article has them."""
        return self._fractions().sum(axis=2) if self.about.kind == "tie-lines" else None

    @property
    def filename(self) -> str:
        stem = re.sub(r"[^\w.]+", "-", f"{self.about.label} {self.about.kind}")
        return f"{stem[:100]}-{self.about.id[:6]}.csv"

    def clean_file(self) -> bytes:
        if isinstance(self.data, BinaryData):
            cells = clean_table(self.data)
        else:
            basis, rows = self.numbers["basis"], self.numbers["rows"]
            cells = tie_line_cells(self.components, basis, self.about.citation, rows)
        text = io.StringIO()
        # A comment is a whole line, which takes no quotes.
        text.writelines(f"{row[0]}\n" for row in cells if len(row) == 1)
        csv.writer(text, lineterminator="\n").writerows(row for row in cells if len(row) > 1)
        return text.getvalue().encode()

    def renamed(self, components: Mapping[str, Component]) -> "LoadedSet":
        """With the names of these and any CAS number of theirs, which are by substance."""
        renamed, notes = [], []
        for substance, own in zip(self.about.substances, self.components, strict=True):
            new = components.get(substance, own)
            renamed.append(replace(own, name=new.name, cas=new.cas or own.cas))
            notes += [f"The archive’s name for {new.name} is {own.name}."] * (new.name != own.name)
        numbers = self.numbers | {"notes": [*notes, *self.numbers["notes"]]}
        return LoadedSet(self.about, tuple(renamed), numbers)

    def _fractions(self) -> Array:
        lines = np.array(self.numbers["rows"][: self.about.points])
        return lines[:, 1:].reshape(len(lines), 2, -1)

    def _tie_lines(self, notes: list[str]) -> Measurements:
        basis, rows, count = self.numbers["basis"], self.numbers["rows"], self.about.points
        fractions, stated = self._fractions(), np.array(self.numbers["uncertainties"], dtype=float)
        masses = np.array([c.molar_mass if basis == "mass" else 1.0 for c in self.components])
        if basis == "mass":
            stated = mole_uncertainties(fractions, stated, masses)
        clouds = [(row[0], row[1:] / masses) for row in rows[count:]]
        return Measurements(
            self.components,
            np.array([row[0] for row in rows[:count]]),
            fractions / masses,
            basis,
            self.about.citation,
            tuple(notes),
            tuple(CloudPoint(t, tuple((x / x.sum()).tolist())) for t, x in clouds),
            pressures=np.array(self.numbers["pressures"], dtype=float),
            uncertainties=stated,
        )


def load_sets(
    database: Database, sets: Sequence[PublishedSet], identified: bool = True
) -> list[LoadedSet]:
    """If `identified`, components have their CAS numbers, by which a fit finds their constants."""
    if not sets:
        return []
    numbers = numbers_of(database, sets)
    every = {component for each in sets for component in each.components}
    names = names_by_substance(database, {c.substance for c in every}) if identified else {}
    components = {
        c: Component(
            c.name,
            c.molar_mass,
            cas=cas_of(c.substance, [c.name, *names.get(c.substance, ())]) if identified else None,
        )
        for c in every
    }
    return [
        LoadedSet(each, tuple(components[c] for c in each.components), numbers[each.id])
        for each in sets
    ]
