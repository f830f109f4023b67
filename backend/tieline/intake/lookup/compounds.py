"""From a name to a compound, refusing the names that the database resolves wrongly.

`chemicals.search_chemical` is not used: it tries a name as an atomic number, a SMILES string and a
formula first, so that "2" is helium and "C4H10O" whichever isomer it meets first.
"""

import itertools
import re
from dataclasses import dataclass

from tieline.intake.lookup.abbreviations import ABBREVIATIONS
from tieline.intake.lookup.index import entry, named
from tieline.intake.lookup.ionic_liquids import ionic_liquid

# The database lists these as synonyms of one compound: petroleum ether is benzene there,
# PEG 400 pentaethylene glycol, "carrier" carnitine and "diluent" dimethyl sulfoxide.
NOT_ONE_COMPOUND = re.compile(
    r"\b(poly\w*|p[ep]g ?\d*|oils?|petrol\w*|ligroine?|benzine?|naphtha|spirits?|paraffins?"
    r"|\w+[ae]nes|mixture|blend|solvent|solute|diluent|carrier|extractant|component)\b"
    # Polymers and surfactants are listed under one unit of their chain.
    r"|\b(\w*dextr[ai]n|triton|tween|span|brij|pluronic|tetronic|synperonic|poloxa\w+|tergitol"
    r"|igepal|nonidet|genapol|cremophor|kolliphor|\w+oxynol|(laur|cet|cetear|stear|ol)eth|macrogol"
    r"|carbowax|carbomer|carbopol|\w*povidone|ficoll|ucon|jeffamine|silicone|\w*methicone|starch"
    r"|\w*cellulose|chitosan|chitin|lignin|xanthan|glycogen|amylo\w+|inulin|pectin|pullulan|agarose"
    r"|alginate|heparin|gelatin|lecithin|nylon|emulsifier|surfactant)(?![a-z])(?<!cyclodextrin)"
    r"|^(acid|alcohol|amine|base|ester|ether|glycol|salt|sugar)$"
)
SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
FORMULA = re.compile(r"(?:[A-Z][a-z]?\d{0,3}|\(|\)\d{0,3})+")
# The database knows many esters only by their customary names.
CUSTOMARY = {
    "methanoate": "formate",
    "ethanoate": "acetate",
    "propanoate": "propionate",
    "butanoate": "butyrate",
    "1-methylethyl": "isopropyl",
    "1-methylpropyl": "sec-butyl",
    "2-methylpropyl": "isobutyl",
    "1,1-dimethylethyl": "tert-butyl",
    "3-methylbutyl": "isoamyl",
    "phenylmethyl": "benzyl",
    "ethenyl": "vinyl",
}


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
    inchi_key: str | None = None

    def __str__(self) -> str:
        details = f"{self.formula}, CAS {self.cas}" if self.cas else self.formula
        return f"{self.name} ({details})"


def identify(name: str) -> Compound:
    """The compound that a name, CAS number, common abbreviation or formula stands for."""
    name = name.strip().translate(SUBSCRIPTS)
    key = name.lower()
    if key in ABBREVIATIONS:
        return identify(ABBREVIATIONS[key])
    if salt := ionic_liquid(name):
        return _of_formula(*salt)
    if NOT_ONE_COMPOUND.search(key):
        raise UnknownCompoundError("the name does not stand for one definite compound")
    if _is_cas(name):
        return _compound(int(name.replace("-", "")))
    if compound := _by_formula(name):
        return compound
    letters = sum(character.isalpha() for character in name)
    if letters < 4 or (name.isupper() and letters < 5):
        raise UnknownCompoundError("so short a label could stand for several compounds")
    return _by_name(key)


def _is_cas(name: str) -> bool:
    if not re.fullmatch(r"[0-9]{1,10}-[0-9]{2}-[0-9]", name):
        return False
    check, *digits = map(int, reversed(name.replace("-", "")))
    return sum(place * digit for place, digit in enumerate(digits, 1)) % 10 == check


def _by_name(key: str) -> Compound:
    # ThermoML writes Greek letters as ".gamma.".
    key = re.sub(r"\.(alpha|beta|gamma|delta|epsilon)\.", r"\1", key)
    for letter, word in zip("αβγδε", ("alpha", "beta", "gamma", "delta", "epsilon"), strict=True):
        key = key.replace(letter, word)
    spellings = (key, key.replace("_", " "), key.replace(" ", ""))
    found = [match for spelling in spellings if (match := named(spelling))]
    if found:
        return _compound(max(found, key=lambda match: match[1])[0])  # a common compound first
    words = [(word, CUSTOMARY.get(word, word)) for word in key.split()]
    esters = map(" ".join, itertools.product(*words)) if len(words) == 2 else ()
    return _compound(next((match[0] for ester in esters if (match := named(ester))), None))


def _by_formula(name: str) -> Compound | None:
    """Capitals alone, as in PC or SO, are more likely an abbreviation than a formula."""
    if not FORMULA.fullmatch(name) or (name.isalpha() and name.isupper()):
        return None
    from chemicals.elements import nested_formula_parser, periodic_table, serialize_formula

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
    number = entry("formula", serialize_formula(name))
    if not number:
        return None
    return _of_formula("any isomer of the formula", name) if "C" in atoms else _compound(number)


def _of_formula(name: str, formula: str) -> Compound:
    from chemicals.elements import atoms_to_Hill, molecular_weight, nested_formula_parser

    atoms = nested_formula_parser(formula)
    return Compound(name, atoms_to_Hill(atoms), round(molecular_weight(atoms), 5))


def _compound(number: int | None) -> Compound:
    if not number or not (record := entry("compound", number)):
        raise UnknownCompoundError("the name is not in the compound database")
    return Compound(*record)
