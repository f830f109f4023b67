"""From a name to a compound, refusing the names that the database resolves wrongly.

`chemicals.search_chemical` is not used: it tries a name as an atomic number, a SMILES string and a
formula first, so that "2" is helium and "C4H10O" whichever isomer it meets first.
"""

import re
from dataclasses import dataclass
from typing import Any

ABBREVIATIONS = {
    "acn": "acetonitrile",
    "acoh": "acetic acid",
    "ccl4": "carbon tetrachloride",
    "ch2cl2": "dichloromethane",
    "ch3cn": "acetonitrile",
    "ch3cooh": "acetic acid",
    "ch3oh": "methanol",
    "chcl3": "chloroform",
    "c2h5oh": "ethanol",
    "dcm": "dichloromethane",
    "dee": "diethyl ether",
    "deg": "diethylene glycol",
    "dipe": "diisopropyl ether",
    "dmf": "n,n-dimethylformamide",
    "dmso": "dimethyl sulfoxide",
    "etbe": "tert-butyl ethyl ether",
    "etoac": "ethyl acetate",
    "etoh": "ethanol",
    "h2o": "water",
    "hac": "acetic acid",
    "hcooh": "formic acid",
    "hoac": "acetic acid",
    "ipa": "2-propanol",
    "mecn": "acetonitrile",
    "mek": "2-butanone",
    "meoh": "methanol",
    "mibk": "4-methyl-2-pentanone",
    "mtbe": "tert-butyl methyl ether",
    "nmp": "1-methyl-2-pyrrolidinone",
    "tame": "tert-amyl methyl ether",
    "teg": "triethylene glycol",
    "thf": "tetrahydrofuran",
}
# The database lists these as synonyms of one compound: petroleum ether is benzene there,
# PEG 400 pentaethylene glycol, "carrier" carnitine and "diluent" dimethyl sulfoxide.
NOT_ONE_COMPOUND = re.compile(
    r"\b(poly\w*|p[ep]g ?\d*|oils?|petrol\w*|ligroine?|benzine?|naphtha|spirits?|paraffins?"
    r"|\w+[ae]nes|mixture|blend|solvent|solute|diluent|carrier|extractant|component)\b"
    r"|^(acid|alcohol|amine|base|ester|ether|glycol|salt|sugar)$"
)
FORMULA = re.compile(r"(?:[A-Z][a-z]?\d{0,3}|\(|\)\d{0,3})+")


class UnknownCompoundError(Exception):
    """The message says why, in words that follow "but"."""


@dataclass(frozen=True)
class Compound:
    """`smiles` is None where only the formula is known, not which isomer is meant."""

    name: str
    formula: str
    molar_mass: float
    cas: str | None = None
    smiles: str | None = None

    def __str__(self) -> str:
        details = f"{self.formula}, CAS {self.cas}" if self.cas else self.formula
        return f"{self.name} ({details})"


def identify(name: str) -> Compound:
    """The compound that a name, CAS number, common abbreviation or formula stands for."""
    from chemicals.identifiers import check_CAS

    name = name.strip()
    key = name.lower()
    if key in ABBREVIATIONS:
        return _by_name(ABBREVIATIONS[key])
    if NOT_ONE_COMPOUND.search(key):
        raise UnknownCompoundError("the name does not stand for one definite compound")
    if check_CAS(name):
        return _compound(_database().search_CAS(name))
    if compound := _by_formula(name):
        return compound
    letters = sum(character.isalpha() for character in name)
    if letters < 4 or (name.isupper() and letters < 5):
        raise UnknownCompoundError("so short a label could stand for several compounds")
    return _by_name(key)


def _database() -> Any:
    from chemicals.identifiers import get_pubchem_db

    return get_pubchem_db()


def _by_name(key: str) -> Compound:
    # ThermoML writes Greek letters as ".gamma.".
    key = re.sub(r"\.(alpha|beta|gamma|delta|epsilon)\.", r"\1", key)
    for letter, word in zip("αβγδε", ("alpha", "beta", "gamma", "delta", "epsilon"), strict=True):
        key = key.replace(letter, word)
    spellings = (key, key.replace("_", " "), key.replace(" ", ""))
    # The small database of common compounds answers without loading the large one.
    records = (
        _database().search_name(spelling, autoload)
        for autoload in (False, True)
        for spelling in spellings
    )
    return _compound(next(filter(None, records), None))


def _by_formula(name: str) -> Compound | None:
    """Capitals alone, as in PC or SO, are more likely an abbreviation than a formula."""
    from chemicals.elements import nested_formula_parser, periodic_table, serialize_formula

    if not FORMULA.fullmatch(name) or (name.isalpha() and name.isupper()):
        return None
    try:
        atoms = nested_formula_parser(name)
    except (ValueError, IndexError):
        return None
    if len(atoms) < 2 or not all(symbol in periodic_table for symbol in atoms):
        return None
    record = _database().search_formula(serialize_formula(name))
    if not record:
        return None
    if "C" in atoms:
        return Compound("any isomer of the formula", record.formula, record.MW)
    return _compound(record)


def _compound(record: Any) -> Compound:
    if not record:
        raise UnknownCompoundError("the name is not in the compound database")
    return Compound(record.common_name, record.formula, record.MW, record.CASs, record.smiles)
