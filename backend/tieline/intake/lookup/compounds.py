"""From a name to a compound, refusing the names that the database resolves wrongly.

`chemicals.search_chemical` is not used: it tries a name as an atomic number, a SMILES string and a
formula first, so that "2" is helium and "C4H10O" whichever isomer it meets first.
"""

import re
from dataclasses import dataclass
from typing import Any

from tieline.intake.lookup.abbreviations import ABBREVIATIONS
from tieline.intake.lookup.ionic_liquids import ionic_liquid

# The database lists these as synonyms of one compound: petroleum ether is benzene there,
# PEG 400 pentaethylene glycol, "carrier" carnitine and "diluent" dimethyl sulfoxide.
NOT_ONE_COMPOUND = re.compile(
    r"\b(poly\w*|p[ep]g ?\d*|oils?|petrol\w*|ligroine?|benzine?|naphtha|spirits?|paraffins?"
    r"|\w+[ae]nes|mixture|blend|solvent|solute|diluent|carrier|extractant|component)\b"
    r"|^(acid|alcohol|amine|base|ester|ether|glycol|salt|sugar)$"
)
SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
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

    name = name.strip().translate(SUBSCRIPTS)
    key = name.lower()
    if key in ABBREVIATIONS:
        return identify(ABBREVIATIONS[key])
    if salt := ionic_liquid(name):
        return _of_formula(*salt)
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
    if not all(atoms.values()):
        return None
    if {"C", "H"} <= set(atoms):
        return _of_formula("any isomer of the formula", name)
    record = _database().search_formula(serialize_formula(name))
    if not record:
        return None
    return _of_formula("any isomer of the formula", name) if "C" in atoms else _compound(record)


def _of_formula(name: str, formula: str) -> Compound:
    from chemicals.elements import atoms_to_Hill, molecular_weight, nested_formula_parser

    atoms = nested_formula_parser(formula)
    return Compound(name, atoms_to_Hill(atoms), round(molecular_weight(atoms), 5))


def _compound(record: Any) -> Compound:
    if not record:
        raise UnknownCompoundError("the name is not in the compound database")
    return Compound(record.common_name, record.formula, record.MW, record.CASs, record.smiles)
