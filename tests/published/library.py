"""Archives for tests: small simulated ones, and the sample of the real one."""

import io
import json
import shutil
import tarfile
import tempfile
from contextlib import closing
from functools import cache
from pathlib import Path

from tests.intake.articles import P, T, as_xml, data_set, fractions
from tests.support import shared
from tieline.published.indexing import Indexer
from tieline.settings import Settings
from tieline.store.database import Database
from tieline.store.migration import migrate

SAMPLE = "data/thermoml_sample.tgz"
TERNARY = {"water": "H2O", "acetone": "C3H6O", "toluene": "C7H8"}


def ternary(temperature=298.15, shift=0.0):
    rows = [(temperature, 101, 0.99 - x, x + shift, 0.05, 3 * x) for x in (0.02, 0.05, 0.09)]
    return data_set([T, P], fractions(), rows)


def binary(variables, name, rows, phases=("Liquid",), of=None):
    """`variables` are the temperature and the first component's fraction, in some order."""
    return data_set(variables, [(name, "Liquid", of)], rows, phases=phases, size=2)


def record(doi, *data_sets, compounds=TERNARY, form="json", author="Doe, J.[Jane]"):
    citation = {"sDOI": doi, "sAuthor": [author], "yrPubYr": "2020", "sTitle": f"On {doi}"}
    whole = {
        "Citation": citation | {"sPubName": "J. Simul. Data", "sVol": "1", "sPage": "2-3"},
        "Compound": [
            {"RegNum": {"nOrgNum": k}, "sCommonName": name.split("|"), "sFormulaMolec": formula}
            for k, (name, formula) in enumerate(compounds.items(), 1)
        ],
        "PureOrMixtureData": list(data_sets or [ternary()]),
    }
    return (json.dumps(whole) if form == "json" else as_xml("DataReport", whole)).encode()


def packed(path, files, mode="w:gz"):
    with tarfile.open(path, mode) as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return path


def add(database, path):
    """The counts, and the notes."""
    notes = []
    indexer = Indexer(database, note=notes.append)
    indexer.add(path)
    return indexer.tally, notes


def database_in(directory):
    database = Database(Settings(data_dir=directory, database_url=None))
    migrate(database)
    return database


@cache
def _indexed_sample():
    directory = tempfile.TemporaryDirectory()
    with closing(database_in(Path(directory.name))) as database:
        tally, notes = add(database, shared(SAMPLE))
    assert (tally.articles, notes) == (139, [])
    return directory


def with_sample(directory):
    """Makes it a data directory with the sample's index, which is built once."""
    directory.mkdir(parents=True, exist_ok=True)
    shutil.copy(Path(_indexed_sample().name, "tieline.db"), directory)
    return directory
