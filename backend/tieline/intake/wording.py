"""What titles and footnotes say of the unit of the fractions, and what in them is not understood.

Prose cannot be understood whole. But a unit stands in few places: in brackets, after "in" or
"per", or around a slash. Every word there must be a unit, a substance or plainly harmless.
"""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from tieline.intake import captions
from tieline.intake.layout import Layout
from tieline.intake.lookup.blends import is_substance
from tieline.intake.quantities import Quantity
from tieline.intake.units import IN_A_NAME, QUOTIENT, Unit, plain_signs, split_unit
from tieline.intake.vocabulary import PHASE_WORD, is_harmless
from tieline.measurements import Basis

CITATION = re.compile(
    r"^#+ ?(?:via|ref\w*|doi|url|cit\w+|authors?|journal|from|file|date|licen[cs]e) ?:.*"
    r"|(?:https?://|www\.|doi:? ?|\b10\.\d{4}/|\w+\.(?:com|org)/)\S+|\S+\.(?:csv|xlsx?|txt|xml)\b",
    re.IGNORECASE,
)
ERROR_WORDS = re.compile(
    r"(?i:uncertaint|incert|unsicher|不确定|error|deviation|accura|precis|reproducib|purit)"
    r"|\b(?:[uU]\w?\(|RMSD?|AA[RD]+)"
)
OTHER_SUBJECT = re.compile(
    r"(?i:densit|dichte|viscosit|pressure|temperature|tension|refractive|conductivit|speed|enthalp"
    r"|(?:excess|molar) (?:molar )?(?:volume|mass)|molecular weight|coefficient|selectivit|yield"
    r"|efficienc|separation factor|distribution|tie[ -]line length|parameter|flow|\btime\b)"
    r"|[ρηγσ]|\b(?:[DSK]\d?|V\^?E|TLL|rho)\b"
)
OWN_SUBJECT = re.compile(
    r"(?i:fraction|composition|concentration|solubilit|\bvalues|\bnumbers|content|amount"
    r"|\bunits?\b)"
)
# A number before a unit makes it one quantity, such as a purity, and not the table's unit.
AMOUNT = re.compile(
    r"(?<![\w^/(.-])(?<![/×·*x] )(?<!per )(?<!by )(?<![×·*])(?!10[\^-]|10+ ?[·*×]? ?[xw](?![a-z]))"
    r"\d+(?:[.,]\d+)?(?:[eE]-?\d+| ?[×x·*] ?10\^?-?\d+| ?(?=%|‰|(?:wt|mol|vol|mass|pp[mb]|m?M"
    r"|[kmµμ]?g|m?[lL]|mmol|percent)\b)(?:% ?(?:\(?[wvm]/[wvm]\)?|by \w+)|[^\s,;)]*(?: ?%"
    r"| \w+\^?-[13])?))"
    r"|(?:[=<>≤≈~]|below|than|about|order of) ?10\^?-\d+|\d+(?:\.\d+)?:\d+[^,;)]*|ratios? (?:of "
    r"|= ?)\d\S*"
)
CLAUSE_END = re.compile(r";|(?<=[a-z)]{3})\. |, (?![^()]*\))| (?:and|with|where) (?![^()]*\))")
MARKED = re.compile(r"(?:[a-f][ )]|[a-f](?=[A-Z])|[*†‡ᵃᵇᶜ]|\([a-f]\))")
SYMBOL = re.compile(r"(?<![^\W\d])[xwXW]_?(\d)\b")
UNIT_PLACE = re.compile(
    r"(?<![^\s/#])[(\[]([^()\[\]]{1,30})[)\]]"
    r"|\b(?:per|units? of|(?:expressed|given|reported|listed|stated|are) (?:in|as)) ([^,.;:()]+)"
    r"|\b(?i:units?|scale|factor|multiplier) ?[:=] ?([^,;()]+)"
    r"|\bin ((?:[^\s,.;:()]+ ?){1,3}?)(?=$|[,.;:(]| ?\b(?:at|for|of)\b)"
    r"|((?<![\w/])[a-zµμ]{1,6} ?/ ?(?:100 ?)?[a-zL]{1,4}\d?(?![\w/]))"
)
ARITHMETIC = re.compile(
    r"\b(?:multipl[iy]\w+|divided? by|scaled|(?<!separation )factor of|thousands|millions|tenths"
    r"|relative to|dividid\w+|geteilt|divis[ée]\w*)\b[^,;.]{0,20}|[×÷] ?\d\S*|乘以?|除以",
    re.IGNORECASE,
)
WORD = re.compile(r"[^\W\d_][^\s,;:()\[\]/=+]*|[‰‱]")
TAIL = re.compile(r"(?<!\S)[(\[]([^()\[\]]+)[)\]](?![\w\[-])|(?:/|, )(.+)|([×÷*^‰‱%=].*)")
CONCENTRATION = re.compile(r"[cmnb]_?\d|[cCmφϕ][_ (].+|[φϕ].*|\[[^\[\]]+\]|.*\bconc.*")
CHEMICAL = re.compile(r"(?:yl|ol|ane|ene|ate|ide|ium|ine|one|ester|ether|acid|oil|[A-Z\d])s?$")
ENGLISH = re.compile(
    r"\b(?:the|of|and|for|at|in|by|with|from|to|on|is|are|table|data|tie|lines?|system|phases?"
    r"|measured|experimental|results?|equilibri(?:um|a)|fractions?)\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Statement:
    """A unit, for one `component` (its number from 1, or its name) or else for all."""

    unit: Unit
    component: int | str | None = None


@dataclass
class Wording:
    statements: list[Statement] = field(default_factory=list)
    # Words that may change the meaning of the numbers, and were not understood.
    doubts: list[str] = field(default_factory=list)
    # In a language that was not understood, the text may state the basis.
    is_foreign: bool = False

    @property
    def bases(self) -> set[Basis]:
        units = (statement.unit for statement in self.statements)
        return {unit.basis for unit in units if unit.basis and unit.measure != "other"}


@lru_cache(maxsize=1024)
def read_wording(text: str, names: tuple[str, ...], quantity: Quantity | None = None) -> Wording:
    """`names` are the components, and `quantity` is what was measured beside the fractions."""
    wording = Wording()
    is_footnote = bool(MARKED.match(text))
    text = plain_signs(CITATION.sub("", text))
    for name in sorted(captions.stated_names(text), key=len, reverse=True):
        text = re.sub(rf"{re.escape(plain_signs(name))}(?: ?\(\d\))?", " ", text, count=1)
    text = captions.without_conditions(text)
    is_about_errors = False
    for clause in CLAUSE_END.split(text):
        error = ERROR_WORDS.search(clause)
        if not error and is_about_errors and not OWN_SUBJECT.search(clause):
            continue
        other = error or OTHER_SUBJECT.search(clause)
        is_about_errors = bool(error)
        if other:
            later = None if error else OWN_SUBJECT.search(clause, other.end())
            start = re.sub(r"\S*[\d×·]\s*$", "", clause[: other.start()])
            clause = start + (clause[max(later.start() - 8, other.end()) :] if later else "")
        if quantity:
            clause = quantity.split_unit(clause)[0]
        _read_clause(AMOUNT.sub(" ", clause), names, is_footnote, wording)
    words = [word.strip(".") for word in WORD.findall(PHASE_WORD.sub("", text))]
    strange = [w for w in words if not (is_harmless(w) or w.casefold() in names or is_substance(w))]
    is_other_script = any(
        ord(letter) > 0x3FF for word in strange for letter in word if letter.isalpha()
    )
    wording.is_foreign = is_other_script or (
        sum(len(word) > 3 and (word.islower() or not word.isascii()) for word in strange) > 1
        and not ENGLISH.search(text)
        and not wording.statements
    )
    return wording


def _read_clause(clause: str, names: tuple[str, ...], is_footnote: bool, wording: Wording) -> None:
    rest, unit = split_unit(clause.strip(" #."))
    if unit.is_percent and not (unit.basis or OWN_SUBJECT.search(clause) or SYMBOL.search(clause)):
        unit = unit if re.search(r"[(\[]%|in (?:%|per ?cent)|^\W*$", clause) else Unit()
    if unit.text:
        subjects: list[int | str] = [int(number) for number in SYMBOL.findall(clause)]
        subjects += [n for n in names if re.search(rf"(?i)(?<!\w){re.escape(n)}(?!\w)", rest)]
        is_partial = is_footnote or len(PHASE_WORD.findall(rest)) == 1
        is_several = 1 < len(subjects) < len(names)
        if (is_partial or is_several) and not (unit.is_plain or unit.is_percent):
            wording.doubts.append(unit.text)
        else:
            subject = subjects[0] if len(subjects) == 1 else None
            wording.statements.append(Statement(unit, subject))
        again = split_unit(rest)[1]
        if not (again.is_plain or again.is_percent) or QUOTIENT.search(rest):
            wording.doubts.append(again.text)
    wording.doubts += [match[0].strip() for match in ARITHMETIC.finditer(rest)]
    for match in UNIT_PLACE.finditer(rest):
        place = next(filter(None, match.groups())).strip()
        if not re.match(r"(?:the|an?|this|our) ", place) and has_strange_word(place, names):
            wording.doubts.append(place)


def has_strange_word(text: str, names: tuple[str, ...] = ()) -> bool:
    """Words with capitals are taken for names and abbreviations, and not for units."""
    if is_substance(text) or text.casefold() in names:
        return False
    words = (word.strip(".") for word in WORD.findall(PHASE_WORD.sub(" ", text)))
    known = {word for name in names for word in name.split()}
    return any(
        not (word[0].isupper() or is_harmless(word) or word in known or is_substance(word))
        for word in words
    )


def strange_part(layout: Layout, column: int, titled: tuple[str, ...], is_closed: bool) -> str:
    """What is left of a heading of fractions that may be a unit, and not part of a name.

    Columns that make up the whole are fractions, so there only words that several components
    share are in doubt. `titled` are the names in the title.
    """
    label, component = layout.label(column), layout.roles[column].component
    if not label or label.casefold() in titled:
        return ""
    others = {
        layout.label(c)
        for c in layout.columns("fraction")
        if layout.roles[c].component != component
    }
    found = [match for match in TAIL.finditer(label) if not IN_A_NAME.fullmatch(match[0].strip())]
    for part in (next(filter(None, match.groups())).strip() for match in found):
        is_shared = any(part in other for other in others)
        is_unit = re.search(r"[×÷*^‰‱%]|^\d+[.,]\d|^/|^0", part) or (is_shared and part in "MN")
        if is_unit or (has_strange_word(part, titled) and (is_shared or not is_closed)):
            return part
        if is_shared and not is_harmless(part) and column in layout.found and not part.isdigit():
            return part
    if found or column not in layout.found:
        return ""
    if layout.is_numbered:
        is_doubtful = label in others or (bool(titled) and not is_closed)
        return label if is_doubtful and has_strange_word(label, titled) else ""
    if not is_closed and CONCENTRATION.fullmatch(label):
        return label
    words = label.split()
    for size in range(len(words) - 1, 0, -1) if len(words) < 7 else ():
        for name, rest in ((words[:size], words[size:]), (words[-size:], words[:-size])):
            core, part = " ".join(name), " ".join(rest)
            is_shared = bool(others) and all(part in other for other in others)
            if (is_shared or not is_closed) and not is_substance(label):
                is_named = core.casefold() in titled or is_substance(core) or SYMBOL.fullmatch(core)
                if is_named and has_strange_word(part) and not CHEMICAL.search(part):
                    return part
    return ""
