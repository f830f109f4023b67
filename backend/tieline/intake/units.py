"""The unit and the scale of a composition, wherever a heading or a sentence states them."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from tieline.intake.numerals import SUPERSCRIPTS
from tieline.intake.vocabulary import BASIS_WORDS, PERCENT, PHASE_WORD, SYMBOL_START
from tieline.measurements import Basis

# An amount is in g or mol. A ratio and a molality refer to the solvent alone.
Measure = Literal["fraction", "amount", "ratio", "molality", "other"]


@dataclass(frozen=True)
class Unit:
    """A printed number over `divisor` is in the `measure`. `text` is the unit as written."""

    text: str = ""
    measure: Measure = "fraction"
    basis: Basis | None = None
    divisor: float = 1.0
    # What a measure that is no fraction is called.
    name: str = ""
    solvent: str = ""
    # As with g/100 g, which may be of the liquid or of its solvent.
    is_loose: bool = False

    @property
    def is_plain(self) -> bool:
        return self.measure == "fraction" and self.divisor == 1

    @property
    def is_percent(self) -> bool:
        return self.measure == "fraction" and self.divisor == 100


PREFIXES = {"": 1.0, "k": 1e3, "m": 1e-3, "u": 1e-6, "µ": 1e-6, "μ": 1e-6, "n": 1e-9}
PARTS = {"hundred": 1e2, "cent": 1e2, "thousand": 1e3, "mil": 1e3, "mille": 1e3}
PARTS |= {"million": 1e6, "billion": 1e9, "ppm": 1e6, "ppb": 1e9, "‰": 1e3}
_START, _END = r"(?<![^\W\d_])", r"(?![^\W_])"
_MASS = r"[kmuµμn]?g|(?:kilo|milli)?gram(?:me)?s?"
_MOLE = r"[kmuµμ]?mol(?:es?|s)?"
_VOLUME = r"[mduµμ]?l|lit(?:er|re|ro)s?|[cd]?m\^?3|cc"
_ANY = f"{_MASS}|{_MOLE}|{_VOLUME}"
QUOTIENT = re.compile(
    rf"{_START}(?!m3 ?/ ?\(?m?mol)(?P<top>{_ANY})(?:(?P<solute> (?:of )?[^\W\d][\w -]{{1,30}}?)?"
    rf"(?: ?/ ?|[ _]per[ _])"
    rf"\(?(?P<count>1000?)? ?(?P<bottom>{_ANY})(?![^\W_])"
    rf"|[ ·.*]+\(?(?P<times>1000?)? ?(?P<inverse>{_MASS}|{_MOLE}|{_VOLUME}|[cd]?m)\)?\^?-[13])",
    re.IGNORECASE,
)
REFERENCE = re.compile(r"[ _](?:of |de )?(?!(?:in|at|for|and|I+)\b)((?:\d[\d,]*-)?[^\W\d][\w -]*)")
WHOLE = re.compile(r"solu[tcç]i?[oóã]|soln|mix|phase|sample|total|layer|liquid|fase", re.IGNORECASE)
PARTS_PER = re.compile(
    rf"{_START}(?:(?P<before>[wm]|mol(?:e|ar)? )?(?P<short>pp[mb])(?P<after>[ _-]?wt?|v)?"
    r"|(?:parts? )?per[ -]?(?P<per>hundred|thousand|million|billion|mille|mil)"
    rf"|(?P<ths>hundred|thousand|million)ths){_END}|(?P<sign>‰)",
    re.IGNORECASE,
)
AMOUNT = re.compile(
    rf"(?:[(\[/] ?|[ _](?=\w+$))(?:in )?(?P<unit>{_MASS}|{_MOLE}|m[lL]|cm\^?3) ?(?:[)\]]|$)"
)
MOLAR = re.compile(r"[(\[] ?[mµμ]?M ?[)\]]|(?:/ ?| )[mµμ]?M$")
RATIO = re.compile(r"\b(?:(?P<mass>mass|weight|wt\.?)|mol(?:e|ar)?)[ _-]ratios?\b", re.IGNORECASE)
MOLALITY = re.compile(rf"{_START}(?:molal\w*|质量摩尔浓度)", re.IGNORECASE)
OTHER_MEASURES = {
    name: re.compile(pattern, re.IGNORECASE)
    for name, pattern in {
        "a volume fraction or volume percent": (
            rf"{_START}(?:vol(?:ume|umen)?\.?[ _-]?(?:%|frac\w*|percent\w*|pct|anteil\w*|prozent)"
            r"|v ?/ ?v|by vol(?:ume)?|(?:en|em|in) volumen?|volum[eé]tri[cq]\w+|volumiques?)"
            rf"{_END}|% ?\(?vol\b|\bv ?%|体积[分百]\w*|体積\w*|об(?:ъ[её]мн\w+|\. ?%)"
        ),
        "a concentration": rf"{_START}(?:[wmp] ?/ ?v|molarit\w+|molar conc\w*|normality){_END}",
        "a fraction that leaves a component out": (
            r"\b(?:solvent|salt|water|solute|diluent|IL)[ _-]free\b|\b\w+[ -]free (?=basis|mass"
            r"|mole|weight|frac|comp)|\bdry basis|\blibre de \w+|\w+freie?[rn]?\b|\bexclu\w+ \w+"
        ),
        "a logarithm": (
            r"(?<![^\W_])(?:ln|lg|log(?:10)?)(?:\b|_)(?= ?[(_]?[xw](?![a-z]))|logarithm\w*"
        ),
    }.items()
}
# A PDF loses the raising of an exponent, so 104 is 10⁴.
_POWER = r"(?:10\^\(?[-+]?\d\)?|10-\d|1(?:\.0)?[eE][-+]?0?\d|10{2,9}|10[2-9])(?![\d,]|\.\d)"
SCALE = re.compile(
    rf"(?<![\w.,^-])(?P<a>{_POWER}|10)[ ·*×]*(?=[xwXW](?![a-z]{{2}}))"
    rf"|(?:[×·*/]|(?<=[\w)(\[])x|(?<=[\d)] )x|\b(?:times|multiplied by|units of)) ?\(?"
    rf"(?P<b>{_POWER})"
    r"|(?<![\w.,^-])(?P<c>10\^\(?[-+]?\d\)?|10-\d(?![\d-])|1?[eE]-0?\d\b)(?: ?[·*×])?"
    r"|(?:^|(?<=phase ))(?P<d>10{2,6})(?: ?[·*×] ?| )|(?<= )x ?(?P<e>10{2,9}|10\^-?\d)\b"
    r"|[×·*] ?(?P<f>10)(?![\d^.,-])"
)
# Part of a name: the ratio of a blend, or the strength of a solution.
IN_A_NAME = re.compile(
    r"\( ?\d+(?:\.\d+)?(?: ?[:/] ?\d+(?:\.\d+)?)+[^()]*\)|\(\d\d(?:\.\d+)? ?%\)"
    r"|^\d+(?:\.\d+)? ?(?:wt|mol)?\.? ?% (?=\w)"
)
NEGATIVE_POWERS = re.compile(r"[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
SIGNS = str.maketrans("−–⋅•∙✕", "--···×")
HIDDEN = "\0"


def plain_signs(text: str) -> str:
    """One spelling for exponents, minus signs and products."""
    raised = NEGATIVE_POWERS.sub(lambda match: "^" + match[0].translate(SUPERSCRIPTS), text)
    return re.sub(r"\^\{([-\d]+)\}", r"^\1", raised.translate(SIGNS).replace("**", "^"))


@lru_cache(maxsize=4096)
def split_unit(heading: str) -> tuple[str, Unit]:
    """The text without its unit, scale and words for the basis, and what these say."""
    kept = IN_A_NAME.search(heading)
    text = plain_signs(heading.replace(kept[0], HIDDEN, 1) if kept else heading)
    text, unit = _split_measure(text)
    written = [unit.text]
    text = re.sub(r"(?<![^\W_])w ?%", "w wt%", text, count=1) if re.match(r"w ?%", text) else text
    percent = PERCENT.search(text)
    for basis, words in BASIS_WORDS.items():
        if match := words.search(text):
            written.append(match[0])
            text, unit = words.sub(" ", text), replace(unit, basis=unit.basis or basis)
    divisor = unit.divisor
    if percent:
        written += [] if percent[0] in written[-1] else [percent[0]]
        text, divisor = PERCENT.sub(" ", text), 100.0 if divisor == 1 else divisor
    if scale := SCALE.search(text.strip()):
        factor = _power(next(filter(None, scale.groups())))
        divisor = factor if percent and factor == 100 else divisor * factor
        text = text.replace(scale[0], " ", 1)
        written.append(scale[0].strip(" /("))
    if not any(written):
        return heading, unit
    rest = " ".join(re.sub(r"[(\[][ _,·/-]*[)\]]", " ", text).split())
    if rest.count(")") != rest.count("("):
        rest = re.sub(r"[ /]*[()](?=[ _]|$)", "", rest, count=1)
    shown = unit.text if unit.measure != "fraction" else " ".join(filter(None, written))
    unit = replace(unit, divisor=divisor, text=shown)
    return rest.replace(HIDDEN, kept[0] if kept else ""), unit


def _power(text: str) -> float:
    """Fractions are only ever printed larger, whichever sign the author gives the exponent."""
    return float(text) if re.fullmatch("10+", text) else 10.0 ** int(text.rstrip(")")[-1])


def _split_measure(text: str) -> tuple[str, Unit]:
    def without(match: re.Match[str]) -> str:
        return f"{text[: match.start()]} {text[match.end() :]}"

    for name, words in OTHER_MEASURES.items():
        if match := words.search(text):
            return without(match), Unit(match[0].strip(), "other", name=name)
    if match := QUOTIENT.search(text):
        return _split_quotient(match)
    if match := PARTS_PER.search(text):
        if (match["after"] or "").lower() == "v":
            return without(match), Unit(match[0], "other", name="a volume fraction")
        side = (match["before"] or match["after"] or "").lower()
        basis: Basis | None = "mass" if "w" in side else "mole" if side else None
        parts = (match["short"] or match["per"] or match["ths"] or match["sign"]).lower()
        return without(match), Unit(match[0], basis=basis, divisor=PARTS[parts])
    if match := MOLALITY.search(text):
        return without(match), Unit(match[0], "molality", "mole", 1e3, "a molality")
    if match := RATIO.search(text):
        return without(match), Unit(
            match[0], "ratio", "mass" if match["mass"] else "mole", 1, "a ratio"
        )
    is_fraction = PERCENT.search(text) or re.search(r"(?i)frac", text)
    if (match := AMOUNT.search(text)) and not is_fraction:
        basis, size = _size(match["unit"])
        if basis is None:
            return without(match), Unit(match["unit"], "other", name="a volume")
        if SYMBOL_START.match(text) and basis == "mole":
            return without(match), Unit(match["unit"], basis=basis)
        return without(match), Unit(match["unit"], "amount", basis, 1 / size, "an amount")
    # In "methanol (M)" the letter is a label.
    is_label = SYMBOL_START.match(text) or re.search(r"\b[Mm]\w+(?: \w+)? ?\(M\)", text)
    if (match := MOLAR.search(text)) and not is_fraction and not is_label:
        written = match[0].strip(" /()[]")
        return without(match), Unit(written, "other", name="a concentration in mol/L")
    return text, Unit()


def _size(symbol: str) -> tuple[Basis | None, float]:
    """In g or mol. A volume has no basis."""
    symbol = symbol.lower().replace("kilo", "k").replace("milli", "m")
    match = re.fullmatch(r"([kmuµμn]?)(?:(g|gram\w*)|mol\w*)", symbol)
    return (("mass" if match[2] else "mole"), PREFIXES[match[1]]) if match else (None, 1.0)


def _split_quotient(match: re.Match[str]) -> tuple[str, Unit]:
    before, after = match.string[: match.start()], match.string[match.end() :]
    before += match["solute"] or ""
    # In "g/kg water" with nothing before it, water is what was measured.
    is_named = any(map(str.isalnum, PHASE_WORD.sub("", before)))
    reference = REFERENCE.match(after) if is_named else None
    solvent = re.split(r" (?:in|at|for) ", reference[1])[0].strip() if reference else ""
    if solvent and not PHASE_WORD.fullmatch(solvent):
        after = after[after.index(solvent) + len(solvent) :]
    written = match.string[match.start() : len(match.string) - len(after)]
    (top, size), (bottom, per) = _size(match["top"]), _size(match["bottom"] or match["inverse"])
    count = match["count"] or match["times"]
    divisor = float(f"{per * float(count or 1) / size:.6g}")
    is_of_whole = bool(WHOLE.search(solvent) or PHASE_WORD.fullmatch(solvent))
    is_loose = top == "mass" and not solvent and 1 < divisor <= 1e3
    if top and top == bottom and solvent and not is_of_whole:
        unit = Unit(written, "ratio", top, divisor, "a ratio", solvent)
    elif top and top == bottom:
        unit = Unit(written, "fraction", top, divisor, is_loose=is_loose)
    elif (top, bottom) == ("mole", "mass") and not is_of_whole:
        unit = Unit(written, "molality", "mole", divisor, "a molality", solvent)
    else:
        unit = Unit(written, "other", name="a concentration" if top else "a volume fraction")
    return f"{before} {after}", unit
