"""The words and symbols with which tables name phases, quantities and bases."""

import re

from tieline.measurements import Basis

FEED, VAPOUR = "feed", "vapour"
# Labels that say which phase comes first. Of any other pair, the first in the file is phase I.
ORDERED_LABELS = (("i", "ii"), ("1", "2"), ("a", "b"), ("alpha", "beta"), ("'", "''"))
PHASE_SPELLINGS = {
    FEED: "feed|overall|global|glo?b|initial|total|alimenta[cç][iã][oó]n?|进料|总组成",
    VAPOUR: "vapou?r|vap|gas|dampf",
    "organic": (
        "org|organic|org[aáâ]nica|organische?|organique|organisch|有机相|有機相|органическая"
    ),
    "aqueous": "aq|aqu|aqueous|acuosa|aquosa|w[aä]e?ssrige?|aqueuse|acquosa|水相|水层|водная",
    "extract": "extract|extr?|extrakt|extracto|extrato|extrait|estratto|萃取相|экстракт",
    "raffinate": "raffinate?|raff?|r[ae]finado|raffinato|萃余相|рафинат",
    "top": "top|upper|light|superior|oben|obere|sup[eé]rieure?|上相|上层|轻相|верхняя",
    "bottom": "bottom|bot|lower|heavy|inferior|unten|untere|inf[eé]rieure?|下相|下层|重相|нижняя",
    "alpha": "alpha|α",
    "beta": "beta|β",
}
_NOUN = r"(?:phase|layer|fase|faza|фаза|schicht|capa)"
_SPELLED = "|".join(PHASE_SPELLINGS.values())
# Underscores separate words here, unlike with \b.
_START, _END = r"(?<![^\W_])", r"(?![^\W_])"
PHASE_WORD = re.compile(
    rf"{_START}(?:in (?:the )?(?P<within>[^()]{{1,60}}?) {_NOUN}"
    rf"|(?:in )?(?P<rich>[^\s_(]{{1,60}}(?: acid)?)[ _-]rich(?:[ _]{_NOUN})?"
    rf"|(?:in )?(?:{_NOUN}[ _])?(?P<word>{_SPELLED})(?!-)\.?(?:[ _]{_NOUN})?"
    rf"|(?:{_NOUN}|liquid|liq|l(?=[12]))[ _]?(?P<mark>III|II|I|[123AB])"
    rf"|{_NOUN} ric(?:a|he) e[nm] (?P<rica>\S{{1,60}})|(?P<script>[\u4e00-\u9fff]{{1,8}}相)"
    rf"|(?P<named>[^\s_(]{{1,60}})[ _]{_NOUN}(?![ _]?(?:II|I|[12AB]){_END})){_END}",
    re.IGNORECASE,
)
SYMBOL_START = re.compile(r"(?:100 ?)?[xwyzXW](?=[\d_ (\[,.A-Z%]|$)")
TEMPERATURE = re.compile(
    r"(?:t|(?:(?:bath|cell|equilibrium|system)[ _])?(?:temp\.?|temp[eé]ratur[ae]?|温度"
    r"|температура))"
    r"(?:[ _]?(?:exp|eq)| of \w+|,? t)?(?: in)?[ _/,(\[]*"
    r"(?:(?P<K>°?k|kelvin)|(?P<C>(?:°|º|˚|o|deg(?:rees?|\.)?[ _]?)? ?c(?:elsius)?|℃)|(?P<F>(?:°|º|˚"
    r"|o|deg(?:rees?|\.)?[ _]?)? ?f|℉|fahrenheit))? ?[)\]]?",
    re.IGNORECASE,
)
LIKE_TEMPERATURE = re.compile(r"^T(?![a-zA-Z])|(?i:temp)|°C|[/(]K\b")
IDENTIFIER = re.compile(
    r"#|n[or°º]?\.?|id|index|run|sample|point|punto|exp\.?|(tie[ _-]?line|tl)([ _]?(no\.?|id|#))?"
    r"|(?:run|exp\w*\.?|point|test|trial|entry|line|row|mixture|serial|s\.?)[ _]?(?:no\.?|id|#"
    r"|number)"
    r"|experiment|test|trial|entry|line|row|number|rep(?:licate)?|versuch|ensayo|essai|序号|编号|№",
    re.IGNORECASE,
)
REMARK = re.compile(
    rf"{_START}(remark|comment|note|ref(erence)?|source|doi|key|date|time|operator|analyst|smiles"
    rf"|cas|table|day|year|batch|file|sample|run|id|author)s?{_END}",
    re.IGNORECASE,
)
# Quantities that are no fractions, whatever phase they belong to.
OTHER_QUANTITY = re.compile(
    r"(?:(?:[pP]|[DSKEβρσηγκμναkd]|V\^?_?m?E|Δ\w+|K[dD]|n_?D|pH|TLL|STL|TLSlope)(?:[ _]?\d{1,2}"
    r"|_\w+)?(?: ?[/(\[].*)?"
    r"|[pP][ _,]+(?i:[km]?pa|m?bar|atm|mmhg)|[uUsσδΔ]r?(?:\(.*|[ _]?[xwT].{0,3}|_.*)|±.*)$"
    rf"|(?i:.*{_START}(?:pressure|density|viscosity|refractive|selectivity|distribution|partition"
    r"|separation|uncertaint(?:y|ies)|unc|err(?:or)?|std|stdev|sd|sigma|dev(?:iation)?|sum|slope"
    r"|tension|conductivity|speed|excess|yield|efficiency|recovery|coefficients?|factor|length"
    r"|index"
    r"|activity|gamma|othmer|hand|bachman|residual|difference|closure|loading|capacity|aard?|aad"
    r"|rsd"
    rf"|model|fit|fitted|lit|literature|rmsd|calc?|calcd|calculated|pred|predicted|nrtl|uniquac"
    rf"|unifac){_END})"
)
# These rule out a component even in the product's own header, where D or S could be a name.
PROPERTY_OF_A_PHASE = re.compile(
    r"^(?:[uUσ±] ?\(|[uσ±][ _](?!\())"
    rf"|{_START}(?i:density|rho|ρ|sum|unc|uncertainty|sd|std|stdev|err|error){_END}"
)
PHASE_COLUMN = re.compile(rf"(liquid[ _])?{_NOUN}([ _](name|label|id|no\.?))?", re.IGNORECASE)
SYSTEM_COLUMN = re.compile(
    rf".*{_START}(sys|system|sistema|data[ _]?set){_END}.*|salt|additive|(co-?)?solvent|solute"
    rf"|mixture|model|method|type"
    r"|#?ref\.index",
    re.IGNORECASE,
)
NAME_COLUMN = re.compile(
    r"(?:c|comp(?:onent|ound)?|name|substance)[ _.]?([1-9])(?:[ _]name)?", re.IGNORECASE
)
BASIS_WORDS: dict[Basis, re.Pattern[str]] = {
    "mass": re.compile(
        rf"(?<!molar )(?<!molecular ){_START}(?:(?:mass|weight|wt)\.?"
        rf"(?:[ _-]?(?:fractions?|frac|percent(?:ages?)?|pct))?{_END}(?! transfer)"
        rf"|(?:w/w|m/m|p/p|k?g/k?g|wtfrac){_END}|w ?(?=%)|(?:gew|ma|masse|massen)\.?-?(?=%)"
        rf"|(?:(?:fra[cçzk]\w+|por?centa\w+) )?(?:(?:en|em|de|in) )?(?:m[aá]s+(?:ic[ao]|iche"
        rf"|ique)s?"
        r"|(?:mas+[ae]|peso|poids|berat)(?! mol| vol)|ponderal\w*|mas+(?:en|a)(?:anteil|br[uü]ch"
        r"|prozent|fracti)\w*"
        r"|gewichts\w+|(?:u[lł]am\w+ )?(?:masow|wagow)\w+|k[uü]tle\w*(?: kes\w+)?|ağırlık\w*"
        r"|hmotnostn\w+"
        rf"|мас(?:с?ов\w+(?: дол\w+)?|с?\.?)|вес\.?|جرمی|وزنی){_END})"
        r"|(?<!摩尔)(?:质量|質量|重量|질량)(?:分数|分率|百分\w*| ?분율)?",
        re.IGNORECASE,
    ),
    "mole": re.compile(
        rf"(?<!g/){_START}(?:mol/mol|(?:mole?|molar)\.?"
        rf"(?:[ _-]?(?:fractions?|frac|percent(?:ages?)?|pct|basis){_END}|(?=[ _-]?%))"
        r"|(?:fra[cçzk]\w+|por?centa\w+) (?:en )?mol(?:ar(?:es|i)?|aires?|es)?|(?:mol(?:en)?"
        r"|stoffmengen)"
        r"(?:anteil|br[uü]ch|prozent|fracti)\w*|(?:u[lł]am\w+ )?molow\w+|mol kes\w+|by mole|мол"
        r"(?:ьн\w+(?: дол\w+)?|\.))"
        r"|(?<=% )mol(?:ar|e)?\b|(?<=%)mol\b|(?:摩尔|モル|몰 ?)(?:分数|分率|百分\w*|분율)",
        re.IGNORECASE,
    ),
}
PERCENT = re.compile(
    r"%|per ?cent(?:ages?)?|pct|prozent|por ciento|pour ?cent\w*|百分\w*", re.IGNORECASE
)
CALCULATED = re.compile(
    r"(?:calc?d?|calculated|pred(?:icted)?|corr(?:elated)?|model(?:l?ed)?|fit(?:ted)?|e?nrtl"
    r"|uniquac"
    r"|unifac|cosmo\S*|计算值?)\b\.?(?: (?:values|data|model|tie[ -]lines|by \w+|\(.*\)))*",
    re.IGNORECASE,
)
UNCERTAINTY = re.compile(
    rf"(?<![^\W_])[uUσ]_?[cr]?(?= ?\(|[ _]|$)|±|\+/-|{_START}(?i:(?:standard "
    rf"|expanded )?uncertainty|unc|sd"
    rf"|std|stdev|err|error){_END}"
)
# Words that say nothing of a unit, even where a unit could stand.
HARMLESS = frozenset(
    """a about above absolute added after agreement air al all also an analysis and anhydrous
    appendix are area as at atmospheric average averages balance basis bath be before below
    between binary binodal bold both bottom bracket brackets by calculated calibration cell
    chromatography cloud coexisting column columns component components composition compositions
    compound conjugate constant cont continued contact corrected curve data days degrees
    deionised deionized detail detected determined difference different distilled dried
    duplicate each ed end eq equation equilibria equilibrium estimated et except exp experiment
    experimental experiments exptl extraction feed fig figure final first for four frac fraction
    fractions from full gas given grade h here hours i ii in increasing initial ionic is
    isotherm isothermal it italics its j lab laboratory last level line lines liquid liquids
    literature lower made mass mean measured measurement measurements method min mixture
    mixtures model n new no not number numbers observed obtained of old on one only or order
    original other our own page paper parentheses parenthesis part phase phases plait point
    points preliminary prep presence press pressure previous progress project published pure
    quaternary ratio raw ref reference references repeat replicate replicates report
    respectively result results revised rich room row rows run runs s salt sample samples
    saturated second section see series set sheet shown simulated solubility solute solution
    solutions solvent source stated study summary supporting system systems t table tables
    temperature temperatures ternary test text the these thesis this three tie tie-line
    tie-lines titration to total triplicate two unpublished up used using value values version
    vial volume was were which with work x w y z con da das dados datos de del der des di die do
    données du e el em en equilibrio equilibre für la le les líquido liquide los mit para por
    pour sistema système tabela tabelle tabla tableau temperatura und von bei messwerte daten
    experimentales experimentais líneas reparto
    液液平衡数据 液液相平衡数据 实验数据 数据 体系 表 温度""".split()  # noqa: SIM905
)


def is_harmless(word: str) -> bool:
    plain = word.casefold().strip(".'’")
    parts = re.split("[-–−]", plain)
    return plain in HARMLESS or all(p in HARMLESS or re.fullmatch(r"[a-z]?\d*", p) for p in parts)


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
