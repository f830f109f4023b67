"""Copies what a look-up needs from `chemicals` and `thermo` into one SQLite file.

It holds their facts and none of our rules, since any change to this file builds it anew.
"""

import hashlib
import json
import math
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from typing import Any

# Group contributions give a number for almost any structure; the user is asked instead.
ESTIMATES = ("JOBACK", "WILSON_JASPERSON", "FEDORS")
PERRY = "Perry’s Handbook, table 2-8"
POLING = "Poling et al., The Properties of Gases and Liquids"
LANDOLT = "Landolt-Börnstein"
_SCHEMA = """
CREATE TABLE entries (digest INTEGER PRIMARY KEY, value TEXT);
CREATE TABLE names (digest INTEGER PRIMARY KEY, cas INTEGER, is_common INTEGER);
"""


def digest(kind: str, key: object) -> int:
    """It stands for the key, which makes the file a third of the size."""
    text = f"{kind} {key}".encode(errors="replace")
    return int.from_bytes(hashlib.blake2b(text, digest_size=8).digest(), signed=True)


def without_stereo(inchi: str) -> str:
    return re.sub(r"/[btms][^/]*", "", inchi.removeprefix("InChI=1S/"))


def write_index(path: str) -> None:
    from chemicals.identifiers import ChemicalMetadataDB

    database = ChemicalMetadataDB()
    common = set(database.name_index)
    database.autoload_main_db()
    names = sorted(
        (digest("name", name), record.CAS, name in common)
        for name, record in database.name_index.items()
        if name == name.lower()
    )
    entries = sorted(
        (digest(kind, key), json.dumps(value, separators=(",", ":")))
        for source in (_compounds(database), _groups(database), _unifac(), _vapour())
        for kind, key, value in source
    )
    with closing(sqlite3.connect(path)) as index, index:
        index.executescript(_SCHEMA)
        index.executemany("INSERT INTO names VALUES (?, ?, ?)", names)
        index.executemany("INSERT INTO entries VALUES (?, ?)", entries)


def _compounds(database: Any) -> Iterator[tuple[str, object, object]]:
    for number, one in database.CAS_index.items():
        facts = [one.common_name, one.formula, one.MW, one.CASs, one.smiles, one.InChI_key]
        yield "compound", number, facts
    for formula, one in database.formula_index.items():
        if not re.match(r"C\d*H\d", formula):
            yield "formula", formula, one.CAS


def _groups(database: Any) -> Iterator[tuple[str, object, object]]:
    """Groups are blind to stereochemistry, so a compound that has none takes an isomer's."""
    from thermo.unifac import UNIFAC_group_assignment_DDBST as assigned

    records = sorted(database.CAS_index.values(), key=lambda record: record.CAS)
    own, isomers, smiles = (dict[object, list[Any]]() for _ in range(3))
    for one in records:
        found = [list(assigned(one.CASs, m).items()) for m in ("UNIFAC", "MODIFIED_UNIFAC")]
        if any(found):
            own[one.CAS] = found
            isomers.setdefault(without_stereo(one.InChI or one.CASs), found)
    for one in records:
        if found := own.get(one.CAS) or isomers.get(without_stereo(one.InChI or one.CASs), []):
            smiles.setdefault(one.smiles, found)
            yield "groups", one.CASs, found
    for kind, known in (("groups of InChI", isomers), ("groups of SMILES", smiles)):
        yield from ((kind, key, found) for key, found in known.items())


def _unifac() -> Iterator[tuple[str, object, object]]:
    from thermo import unifac

    for variant, subgroups, energies in (
        ("original", unifac.UFSG, {}),
        ("modified", unifac.DOUFSG, unifac.DOUF2IP),
        ("lle", unifac.LLEUFSG, unifac.LLEUFIP),
    ):
        rows = [[k, g.group, g.main_group_id, g.main_group, g.R, g.Q] for k, g in subgroups.items()]
        yield "subgroups", variant, rows
        pairs = [[m, n, value] for m, row in energies.items() for n, value in row.items()]
        yield "energies", variant, pairs
    fitted = unifac.DOUFIP2016.items()
    yield "energies", "dortmund", [[m, n, value] for m, row in fitted for n, value in row.items()]


def _vapour() -> Iterator[tuple[str, object, object]]:
    """Perry's equations come first, as they reach up to the critical point."""
    import numpy as np
    from chemicals import vapor_pressure as tables
    from chemicals.phase_change import Tb, Tb_methods

    curves: dict[str, list[object]] = {}

    def add(source: str, form: str, row: Any, *values: float) -> None:
        if row.Tmin < row.Tmax:
            valid = float(row.Tmin), float(row.Tmax)
            curves.setdefault(row.Index, []).append([source, form, [*map(float, values)], valid])

    for row in tables.Psat_data_Perrys2_8.itertuples():
        add(PERRY, "dippr101_Pa_K", row, row.C1, row.C2, row.C3, row.C4, row.C5)
    for row in tables.Psat_data_AntoinePoling.itertuples():
        add(POLING, "ln_Pa_K", row, row.A * math.log(10), -row.B * math.log(10), row.C)
    for row in tables.Psat_data_WagnerPoling.itertuples():
        # Refitted to the form that problem files know, which follows it within 0.5 %.
        t = np.linspace(np.nan_to_num(row.Tmin, nan=0.45 * row.Tc), row.Tmax, 20)
        wagner = [tables.Wagner(each, row.Tc, row.Pc, row.A, row.B, row.C, row.D) for each in t]
        if min(wagner) > 0:
            basis = np.column_stack([t**0, 1 / t, np.log(t), (t / 1000) ** 2])
            *first, last = np.linalg.lstsq(basis, np.log(wagner))[0]
            if np.abs(basis @ [*first, last] - np.log(wagner)).max() < 0.005:
                add(POLING, "dippr101_Pa_K", row._replace(Tmin=t[0]), *first, last / 1e6, 2)
    for row in tables.Psat_data_Landolt_Antoine.itertuples():
        add(LANDOLT, "ln_Pa_K", row, row.A, -row.B, row.C)
    for cas, found in curves.items():
        yield "vapour curves", cas, found
        if measured := [method for method in Tb_methods(cas) if method not in ESTIMATES]:
            yield "boiling point", cas, float(Tb(cas, method=measured[0]))
