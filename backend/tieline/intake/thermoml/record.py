"""An article of ThermoML, whatever it measured.

NIST's JSON has the XML's elements as keys, so XML is first brought into that shape. A data set is
parsed only as far as it is asked about: an index needs few numbers, and one that is damaged does
not spoil the others.
"""

import json
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from statistics import NormalDist
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, ParseError

import pydantic_core
from defusedxml.ElementTree import fromstring

from tieline.errors import InputError
from tieline.intake.grid import quoted
from tieline.intake.numerals import parse_number
from tieline.intake.xml_safety import TOO_LARGE, count_elements, pieces
from tieline.wording import listed

MAX_ELEMENTS = 500_000
MAX_CONSTRAINTS = 40
LONGEST_NAME = 200
MOST_AUTHORS = 5
# A table's title may begin with a bracket too: [bmim][PF6], or {water (1) + acetone (2)}.
STRUCTURED = re.compile(r'\s*(?:<[?!A-Za-z]|(?:\[\s*)?\{\s*(?:"[^"\n]*"\s*:|\})|\[\s*\[\s*[-\d"])')
UNPRINTABLE = re.compile("[\x00-\x1f\ud800-\udfff]")
Node = dict[str, Any]
# For a property, a variable and a constraint: each element, and the prefix of its numbers.
_UNCERTAINTIES = {
    short: (("CombinedUncertainty", "nComb"), (f"{own}Uncertainty", "n"))
    for short, own in (("Prop", "Prop"), ("Var", "Var"), ("Constraint", "Constr"))
}


class RecordedQuantity(NamedTuple):
    """`name` is ThermoML's, with its unit. `compound` and `solvent` are keys of compounds."""

    name: str
    phase: str = ""
    compound: str = ""
    solvent: tuple[str, ...] = ()


class Value(NamedTuple):
    """The `uncertainty` is a standard one. A value known only to be below a limit is that limit."""

    number: float
    uncertainty: float | None = None
    is_upper_limit: bool = False


class RecordedPoint(NamedTuple):
    """`conditions` are the variables and the constraints."""

    conditions: dict[RecordedQuantity, Value]
    measured: dict[RecordedQuantity, Value]


@dataclass(frozen=True)
class RecordedCompound:
    name: str
    other_names: tuple[str, ...]
    formula: str
    inchi_key: str

    @cached_property
    def molar_mass(self) -> float | None:
        return _molar_mass(self.formula)


@lru_cache(maxsize=4096)
def _molar_mass(formula: str) -> float | None:
    from chemicals.elements import molecular_weight, nested_formula_parser

    if not formula.isalnum():
        return None
    try:
        mass = float(molecular_weight(nested_formula_parser(formula)))
    except (ValueError, IndexError, KeyError):
        return None
    return round(mass, 5) if 0 < mass < 1e9 else None


class RecordedSet:
    """`components` are keys of the article's compounds."""

    def __init__(self, node: Node, position: int) -> None:
        self._node = node
        self._coverages: dict[tuple[int, str, str], float | None] = {}
        self.number = _text(node, "nPureOrMixtureDataNumber") or str(position)
        self.components = list(dict.fromkeys(map(_compound_key, _nodes(node, "Component"))))
        self.phases = [_text(phase, "ePhase") for phase in _nodes(node, "PhaseID")]

    def __len__(self) -> int:
        return len(_nodes(self._node, "NumValues"))

    @cached_property
    def properties(self) -> list[RecordedQuantity]:
        return [quantity for quantity, _ in self._described("Property", "Prop").values()]

    @cached_property
    def points(self) -> list[RecordedPoint]:
        variables, properties = (
            self._described("Variable", "Var"),
            self._described("Property", "Prop"),
        )
        constraints = {
            _quantity(node, "Constraint"): value
            for node in _nodes(self._node, "Constraint")[:MAX_CONSTRAINTS]
            if (value := self._value(node, node, "Constraint"))
        }
        return [
            RecordedPoint(
                constraints | self._values(_nodes(row, "VariableValue"), variables, "Var"),
                self._values(_nodes(row, "PropertyValue"), properties, "Prop"),
            )
            for row in _nodes(self._node, "NumValues")
        ]

    def _described(self, tag: str, short: str) -> dict[str, tuple[RecordedQuantity, Node]]:
        nodes = _nodes(self._node, tag)
        return {_text(node, f"n{short}Number"): (_quantity(node, short), node) for node in nodes}

    def _values(
        self, nodes: list[Node], described: dict[str, tuple[RecordedQuantity, Node]], short: str
    ) -> dict[RecordedQuantity, Value]:
        values, tag = {}, f"n{short}Number"
        for node in nodes:
            if found := described.get(_text(node, tag)):
                quantity, description = found
                if value := self._value(node, description, short):
                    values[quantity] = value
        return values

    def _value(self, node: Node, description: Node, short: str) -> Value | None:
        tag = f"n{short}Value"
        if "PropLimit" in node and not _text(node, tag):
            limit = _number(_child(node, "PropLimit"), "nPropUpperLimitValue")
            return None if limit is None else Value(limit, is_upper_limit=True)
        if (number := _number(node, tag)) is None:
            raise InputError(
                f"data set {self.number}, {tag}: {quoted(_text(node, tag))} is not a number"
            )
        return Value(number, self._uncertainty(node, description, short))

    def _uncertainty(self, node: Node, description: Node, short: str) -> float | None:
        """A standard one, the combined first. An expanded one needs a known coverage."""
        for tag, n in _UNCERTAINTIES[short]:
            for stated in _nodes(node, tag) if tag in node else ():
                standard = _number(stated, f"{n}StdUncertValue")
                expanded = _number(stated, f"{n}ExpandUncertValue")
                if standard is None and expanded is not None:
                    way = id(description), tag, _text(stated, f"{n}UncertAssessNum")
                    if way not in self._coverages:
                        self._coverages[way] = _usual_coverage(description, tag, n, way[2])
                    factor = _coverage(stated, n) or self._coverages[way]
                    standard = expanded / factor if factor else None
                if standard is not None and 0 <= standard < math.inf:
                    return standard
        return None


@dataclass(frozen=True)
class Article:
    doi: str
    title: str
    authors: tuple[str, ...]
    year: str
    compounds: dict[str, RecordedCompound]
    data_sets: list[RecordedSet]
    journal: str = ""
    volume: str = ""
    pages: str = ""

    @property
    def surnames(self) -> list[str]:
        return [re.split(r"[,\[]", author)[0].strip() for author in self.authors]

    @property
    def citation(self) -> str:
        """As a list of references has it, without the title."""
        names = self.surnames
        authors = f"{names[0]} et al." if len(names) > MOST_AUTHORS else listed(names or [""])
        place = self.journal, self.volume, self.year and f"({self.year})", self.pages
        parts = authors, " ".join(filter(None, place)), self.doi and f"doi:{self.doi}"
        return ", ".join(filter(None, parts))

    @property
    def source(self) -> str:
        return ", ".join(filter(None, (*self.authors[:1], self.year, self.doi)))


def is_structured(text: str) -> bool:
    """Whether it begins as XML or JSON."""
    return bool(STRUCTURED.match(text))


def read_article(text: str) -> Article:
    text = text.lstrip()
    return article_of(_from_xml(text) if text.startswith("<") else _from_json(text))


def article_of(document: object) -> Article:
    """From NIST's JSON, parsed."""
    if not isinstance(document, dict) or not _nodes(document, "Compound"):
        raise InputError(
            "this is JSON but not ThermoML, the only JSON that is read as data; save the table "
            "as CSV"
        )
    citation, data_sets = _child(document, "Citation"), _nodes(document, "PureOrMixtureData")
    return Article(
        doi=_text(citation, "sDOI"),
        title=_text(citation, "sTitle"),
        authors=tuple(_texts(citation, "sAuthor")),
        year=_text(citation, "yrPubYr"),
        compounds={_compound_key(node): _compound(node) for node in _nodes(document, "Compound")},
        data_sets=[RecordedSet(node, position) for position, node in enumerate(data_sets, 1)],
        journal=_text(citation, "sPubName"),
        volume=_text(citation, "sVol"),
        pages=_text(citation, "sPage"),
    )


def _from_json(text: str) -> object:
    # NIST lists the keys of each object once more, so an element takes up to two commas.
    is_long = len(text) > MAX_ELEMENTS
    if is_long and text.count("{") + text.count("[") + text.count(",") / 2 > MAX_ELEMENTS:
        raise InputError(TOO_LARGE)
    # Three times as fast, but it refuses half a character, and its errors say less.
    with suppress(ValueError):
        return pydantic_core.from_json(text)
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"the JSON is damaged: {error}") from None


def _from_xml(text: str) -> Node:
    count_elements(pieces(text), MAX_ELEMENTS)
    try:
        root = fromstring(text, forbid_dtd=True)
    except (ParseError, ValueError) as error:
        raise InputError(f"the XML is damaged: {error}") from None
    if (tag := root.tag.rpartition("}")[2]) != "DataReport":
        raise InputError(f"this is XML but not ThermoML: it begins with {quoted(tag)}")
    if not _nodes(document := _as_node(root), "Compound"):
        raise InputError("there are no tie lines: this ThermoML record has no compounds")
    return document


def _as_node(element: Element) -> Node:
    node: Node = {}
    for child in element:
        value = _as_node(child) if len(child) else child.text or ""
        node.setdefault(child.tag.rpartition("}")[2], []).append(value)
    return node


def _entries(node: Node, tag: str) -> list[Any]:
    """JSON has a list only where an element may be repeated."""
    value = node.get(tag, [])
    return value if isinstance(value, list) else [value]


def _nodes(node: Node, tag: str) -> list[Node]:
    value = node.get(tag)
    if isinstance(value, list):
        return [entry for entry in value if isinstance(entry, dict)]
    return [value] if isinstance(value, dict) else []


def _child(node: Node, tag: str) -> Node:
    return next(iter(_nodes(node, tag)), {})


def _texts(node: Node, tag: str) -> Iterator[str]:
    for entry in _entries(node, tag):
        if isinstance(entry, str | int | float):
            yield " ".join(UNPRINTABLE.sub(" ", str(entry)).split())


def _text(node: Node, tag: str) -> str:
    value = node.get(tag)
    if value is None:
        return ""
    # Nearly every text is plain, and an index of the whole archive reads millions.
    if type(value) is int:
        return str(value)
    if type(value) is str and value.isprintable() and "  " not in value:
        return value.strip()
    return next(_texts(node, tag), "")


def _number(node: Node, tag: str) -> float | None:
    if (value := node.get(tag)) is None:
        return None
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None
    if type(value) is int and abs(value) < 10**15:
        return float(value)
    return parse_number(_text(node, tag))


def _inside(node: Node, tag: str, depth: int = 4) -> str:
    """The first text with this tag, however it is wrapped."""
    wrapped = (inner for key in node for inner in _nodes(node, key)) if depth else ()
    found = (_inside(inner, tag, depth - 1) for inner in wrapped)
    return _text(node, tag) or next(filter(None, found), "")


def _compound_key(node: Node) -> str:
    """Not looked for at any depth, since a sample or a salt names other compounds."""
    number = _child(node, "RegNum") or node
    return _text(number, "nOrgNum") or _text(node, "nCompIndex") or _text(number, "nCASRNum")


def _compound(node: Node) -> RecordedCompound:
    names = [*_texts(node, "sCommonName"), *_texts(node, "sIUPACName")]
    name, *others = [n[:LONGEST_NAME] for n in names if n] or [f"compound {_compound_key(node)}"]
    formula = _text(node, "sFormulaMolec")[:LONGEST_NAME]
    return RecordedCompound(name, tuple(others), formula, _text(node, "sStandardInChIKey"))


def _quantity(node: Node, short: str) -> RecordedQuantity:
    if short == "Prop":
        owner = _child(node, "Property-MethodID")
        name = _inside(owner, "ePropName")
    else:
        kind = "Variable" if short == "Var" else short
        owner = _child(node, f"{kind}ID")
        types = _child(owner, f"{kind}Type")
        name = next((_text(types, key) for key in types if key != "tml_elements"), "")
    presentation = _text(node, "ePresentation")
    if presentation and not presentation.startswith("Direct"):
        name = f"{name} ({presentation})"  # a difference or a ratio is another quantity
    solvent = _child(node, "Solvent")
    members = [*map(_compound_key, _nodes(solvent, "RegNum")), *_texts(solvent, "nCompIndex")]
    phase = _text(_child(node, f"{short}PhaseID"), f"e{short}Phase")
    return RecordedQuantity(name, phase, _compound_key(owner), tuple(sorted(set(members))))


def _usual_coverage(description: Node, tag: str, n: str, assessment: str) -> float | None:
    """That which the description of a quantity gives for all its values."""
    ways = (w for w in _nodes(description, tag) if _text(w, f"{n}UncertAssessNum") == assessment)
    return _coverage(next(ways, {}), n)


def _coverage(assessment: Node, n: str) -> float | None:
    if factor := _number(assessment, f"{n}CoverageFactor"):
        return factor
    level = _number(assessment, f"{n}UncertLevOfConfid")
    if level is None or not 50 <= level < 99.999:
        return None
    # By convention, 95 % stands for a factor of 2.
    return 2.0 if level == 95 else NormalDist().inv_cdf(0.5 + level / 200)
