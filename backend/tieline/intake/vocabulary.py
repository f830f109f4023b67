"""The words and symbols with which tables name phases, quantities and bases."""

import re

from tieline.measurements import Basis

FEED, VAPOUR = "feed", "vapour"
# Labels that say which phase comes first. Of any other pair, the first in the file is phase I.
ORDERED_LABELS = (("i", "ii"), ("1", "2"), ("a", "b"), ("alpha", "beta"), ("'", "''"))
PHASE_SPELLINGS = {
    FEED: "feed|overall|global|glo?b|initial|total|alimentaci[oó]n",
    VAPOUR: "vapou?r|vap|gas|dampf",
    "organic": "org|organic|org[aáâ]nica|organische?|organique",
    "aqueous": "aq|aqu|aqueous|acuosa|aquosa|w[aä]e?ssrige?|aqueuse",
    "extract": "extract|extr?|extrakt|extracto",
    "raffinate": "raffinate?|raff?|refinado",
    "top": "top|upper|light|superior|oben",
    "bottom": "bottom|bot|lower|heavy|inferior|unten",
    "alpha": "alpha|α",
    "beta": "beta|β",
}
_NOUN = r"(?:phase|layer|fase)"
_SPELLED = "|".join(PHASE_SPELLINGS.values())
# Underscores separate words here, unlike with \b.
_START, _END = r"(?<![^\W_])", r"(?![^\W_])"
PHASE_WORD = re.compile(
    rf"{_START}(?:in (?:the )?(?P<within>[^()]{{1,60}}?) {_NOUN}"
    rf"|(?:in )?(?P<rich>[^\s_(]{{1,60}}(?: acid)?)[ _-]rich(?:[ _]{_NOUN})?"
    rf"|(?:in )?(?:{_NOUN}[ _])?(?P<word>{_SPELLED})(?!-)\.?(?:[ _]{_NOUN})?"
    rf"|(?:{_NOUN}|liquid|liq|l(?=[12]))[ _]?(?P<mark>III|II|I|[123AB])"
    rf"|(?P<named>[^\s_(]{{1,60}})[ _]{_NOUN}(?![ _]?(?:II|I|[12AB]){_END})){_END}",
    re.IGNORECASE,
)
SYMBOL_START = re.compile(r"(?:100 ?)?[xwyzXW](?=[\d_ (\[,.A-Z%]|$)")
TEMPERATURE = re.compile(
    r"(?:t|(?:(?:bath|cell|equilibrium|system)[ _])?(?:temp\.?|temp[eé]ratur[ae]?))"
    r"(?:[ _]?(?:exp|eq)| of \w+|,? t)?(?: in)?[ _/,(\[]*"
    r"(?:(?P<K>°?k|kelvin)|(?P<C>(?:°|º|˚|o|deg\.?[ _]?)? ?c|℃|celsius)|(?P<F>°? ?f))? ?[)\]]?",
    re.IGNORECASE,
)
IDENTIFIER = re.compile(
    r"#|n[or°º]?\.?|id|index|run|sample|point|punto|exp\.?|(tie[ _-]?line|tl)([ _]?(no\.?|id|#))?",
    re.IGNORECASE,
)
REMARK = re.compile(
    rf"{_START}(remark|comment|note|ref(erence)?|source|doi|key|date|time|operator|analyst|smiles"
    rf"|cas|table|file|sample|run|id|author)s?{_END}",
    re.IGNORECASE,
)
# Quantities that are no fractions, whatever phase they belong to.
OTHER_QUANTITY = re.compile(
    r"(?:(?:[pP]|[DSKβρσ]|K[dD]|n_?D|pH|TLL|STL|TLSlope)(?:[ _]?\d{1,2}|_\w+)?(?: ?[/(\[].*)?"
    r"|[pP][ _,]+(?i:[km]?pa|m?bar|atm|mmhg)|[uUsσδΔ]r?(?:\(.*|[ _]?[xwT].{0,3}|_.*)|±.*)$"
    rf"|(?i:.*{_START}(?:pressure|density|viscosity|refractive|selectivity|distribution|partition"
    r"|separation|uncertaint(?:y|ies)|unc|err(?:or)?|std|stdev|sd|sigma|dev(?:iation)?|sum|slope"
    rf"|rmsd|calc?|calcd|calculated|pred|predicted|nrtl|uniquac|unifac){_END})"
)
# These rule out a component even in the product's own header, where D or S could be a name.
PROPERTY_OF_A_PHASE = re.compile(
    r"^(?:[uUσ±] ?\(|[uσ±][ _](?!\())"
    rf"|{_START}(?i:density|rho|ρ|sum|unc|uncertainty|sd|std|stdev|err|error){_END}"
)
PHASE_COLUMN = re.compile(rf"(liquid[ _])?{_NOUN}([ _](name|label|id|no\.?))?", re.IGNORECASE)
SYSTEM_COLUMN = re.compile(
    rf".*{_START}(system|sistema|data[ _]?set){_END}.*|solvent|solute|mixture|model|method|type"
    r"|#?ref\.index",
    re.IGNORECASE,
)
NAME_COLUMN = re.compile(r"(?:comp(?:onent|ound)?|name)[ _.]?([1-9])(?:[ _]name)?", re.IGNORECASE)
BASIS_WORDS: dict[Basis, re.Pattern[str]] = {
    "mass": re.compile(
        rf"(?<!molar )(?<!molecular ){_START}(?:(?:mass|weight|wt)\.?"
        rf"(?:[ _-]?(?:fractions?|frac|percent(?:ages?)?|pct))?{_END}(?! transfer)"
        r"|w/w|m/m|k?g/k?g|w ?%|gew\.?-?%|massenanteile?)",
        re.IGNORECASE,
    ),
    "mole": re.compile(
        rf"(?<!g/){_START}(?:mol/mol|(?:mole?|molar)\.?"
        rf"(?:[ _-]?(?:fractions?|frac|percent(?:ages?)?|pct|basis){_END}|(?=[ _-]?%)))",
        re.IGNORECASE,
    ),
}
OTHER_BASIS = re.compile(
    r"\bvol(ume)?\.?[ _-]?(%|frac)|v/v|mol ?/ ?(l|kg|dm)|\bm?g ?/ ?l\b|molality|molarity"
    r"|(mass|mole) ratio|(solvent|salt)[ -]free",
    re.IGNORECASE,
)
PERCENT = re.compile(r"%|percent|pct", re.IGNORECASE)


def phase_label(text: str) -> str:
    """One spelling for each phase that the word `text` may name."""
    plain = text.casefold().strip(" .")
    spelled = (label for label, words in PHASE_SPELLINGS.items() if re.fullmatch(words, plain))
    return next(spelled, plain)


def matched_phase(match: re.Match[str]) -> str:
    """The label in a match of `PHASE_WORD`."""
    return phase_label(next(group for group in match.groups() if group))


def in_phase_order(labels: list[str]) -> list[str]:
    """The distinct liquids among `labels`."""
    liquids = [label for label in dict.fromkeys(labels) if label not in (FEED, VAPOUR)]
    return next((list(pair) for pair in ORDERED_LABELS if set(pair) == set(liquids)), liquids)


def is_other_quantity(heading: str) -> bool:
    return bool(OTHER_QUANTITY.match(heading) or PROPERTY_OF_A_PHASE.search(heading))


def mentioned_bases(text: str) -> set[Basis]:
    return {basis for basis, words in BASIS_WORDS.items() if words.search(text)}
