"""What titles, footnotes and the lines between blocks say about the numbers."""

import re

from tieline.intake.answers import TemperatureUnit
from tieline.intake.grid import Row
from tieline.intake.numerals import parse_number
from tieline.intake.quantities import PRESSURE
from tieline.intake.units import split_unit

LONGEST_CAPTION = 600
_NUMBER = r"[-−]?\d+(?:[.,]\d+)?"
_UNIT = r"K|[°º˚o] ?C|℃|deg\.? ?[CF]|[°º˚] ?F|℉|C"
STATED_TEMPERATURE = re.compile(
    rf"(?<![\w(])(?:[Tt]|(?i:temp\.?|temperature)) ?[/(\[]? ?(?P<before>{_UNIT})? ?[)\]]? ?[=:]? ?"
    rf"\(?(?P<named>{_NUMBER})(?: ?± ?{_NUMBER})?\)? ?(?P<after>{_UNIT}|F)?(?![.,]?\d|-?\w| ?°)"
    rf"|(?<![\w.,])(?P<bare>{_NUMBER})(?: ?± ?{_NUMBER})?\)? ?(?P<unit>{_UNIT})(?!\w)"
)
UNCERTAINTY = re.compile(rf"(?:\b[uU]\w?\(\w+\) ?=|(?<![\d ]) ?±|within) ?{_NUMBER} ?(?:{_UNIT})?")
SEVERAL_TEMPERATURES = re.compile(
    rf"\d ?(?:{_UNIT})?(?:,? (?:and|to|or)|,(?= )|;| ?[-–]) ?{_NUMBER}\)? ?(?:{_UNIT})(?!\w)"
)
STATED_PRESSURE = re.compile(
    rf"(?:\b[pP] ?(?:/ ?(?P<before>[kMh]?Pa|bar|atm))? ?= ?\(?|(?<![\w.,]))(?P<value>{_NUMBER})"
    rf"(?: ?± ?{_NUMBER}\)?)? ?(?P<unit>[kMh]?Pa|m?bar|(?i:atm)|mm ?Hg|[Tt]orr|psia?)?"
    r"(?(unit)|(?(before)|"
    rf"(?!)))"
)
# An additive's share, or the pH, in a title that also names the components.
STATED_LEVEL = re.compile(
    rf"{_NUMBER} ?(?:(?:wt|mol|mass)?\.? ?%|M\b|mol ?[/·] ?\w+)|\bpH ?=? ?{_NUMBER}"
    rf"|\b[wxm]\S* = {_NUMBER}"
)
SCRIPT = "\u3040-\u30ff\u4e00-\u9fff"
BEFORE_NAMES = re.compile(
    r".*(?:\b(?:for|of|in|the|systems?|mixtures?|ternary|data|LLE|lines)\b:?|[:#{]|[.,;] )", re.I
)
AFTER_NAMES = re.compile(
    r"(?: (?:at|in|systems?|ternary|mixtures?)\b|[,;.] | \(| [TPp] ?=|}).*", re.I
)
NUMBERED_NAME = re.compile(r"(.+?) ?\((\d)\)")
LISTED_NAMES = re.compile(r"#* ?components ?[:=] ?(\D.*|\d+[,-].*)", re.IGNORECASE)
LEGEND = re.compile(r"(?<![\w.,])(\d) ?[=:] ?([^=:;]+?)(?=[,;]? \d ?[=:]|;|\.?$)")
CLOUD_POINTS = re.compile(r"binodal|cloud|solubility (curve|data)|turbid", re.IGNORECASE)
TIE_LINES = re.compile(r"tie[ -]?lines?|\bLLE\b|liquid ?[-–−+] ?liquid", re.IGNORECASE)
# Text between blocks that does not start another system.
NO_LABEL = re.compile(
    r"^(?:[*†a-c] |\*|notes?\b|standard unc).*|.*\bcont(?:inued|'d)\b.*|\b(?:at|and|data|curve"
    rf"|points?|isotherm)\b|{CLOUD_POINTS.pattern}|{TIE_LINES.pattern}",
    re.IGNORECASE,
)


def caption(row: Row) -> str:
    """A comma-separated file splits "T = 298,15 K" and "1,2-propanediol"; this mends them."""
    joined = "\t".join(cell.text for cell in row.filled)[:LONGEST_CAPTION]
    joined = apart_from_script(joined)
    mended = re.sub(r"(?<=\d)\t(?=\d{1,2}(?:-| ?(?:K|°)))", ",", joined)
    return re.sub(r"(?<=\w\w)\t(?=[^\W\d]{2})", ", ", mended).replace("\t", " ")


def apart_from_script(text: str) -> str:
    """Chinese and Japanese put no space between a word and a symbol or a number."""
    return re.sub(rf"(?<=[{SCRIPT}])(?=[A-Za-z\d])|(?<=[A-Za-z\d])(?=[{SCRIPT}])", " ", text)


def without_conditions(text: str) -> str:
    text = STATED_PRESSURE.sub(" ", STATED_TEMPERATURE.sub(" ", text))
    return re.sub(r"\b[Tt] ?= ?\d+\S* ?°\w*", " ", text)


def is_title(text: str) -> bool:
    return bool(re.match(r"(?i)tab(?:le|\.)", text) or stated_names(text))


def stated_pressure(text: str) -> float | None:
    """In kPa. None unless the text gives exactly one pressure."""
    found = set()
    for match in STATED_PRESSURE.finditer(re.sub(r"\b[uU]\w?\(\w+\) ?= ?\S+", "", text)):
        unit, value = (
            PRESSURE.split_unit(match["unit"] or match["before"])[1],
            parse_number(match["value"]),
        )
        if unit and value and value > 0:
            found.add(value * PRESSURE.size(unit))
    return found.pop() if len(found) == 1 else None


def mentions_temperature(text: str) -> bool:
    text = UNCERTAINTY.sub("", text)
    return bool(STATED_TEMPERATURE.search(text) or re.search(r"\b[Tt] ?= ?\d+\S* ?°", text))


def stated_temperature(text: str) -> tuple[float, TemperatureUnit | None] | None:
    """None unless the text gives exactly one temperature."""
    found: set[tuple[float, TemperatureUnit | None]] = set()
    text = UNCERTAINTY.sub("", text)
    for match in STATED_TEMPERATURE.finditer(text):
        value = parse_number(match["named"] or match["bare"])
        unit = match["before"] or match["after"] or match["unit"]
        if value is None:
            return None
        found.add(
            (value, None if not unit else "K" if unit == "K" else "F" if unit[-1] in "F℉" else "C")
        )
    return found.pop() if len(found) == 1 and not SEVERAL_TEMPERATURES.search(text) else None


def stated_names(text: str) -> list[str]:
    """From "water (1) + acetone (2) + toluene (3)", with or without the numbers, or a legend."""
    if match := LISTED_NAMES.fullmatch(text):
        parts = re.split("; ?" if ";" in text else r", | \+ |,(?=[^\W\d])", match[1])
        return [re.sub(r" ?\(\d\)$", "", part).strip() for part in parts if part.strip()]
    numbered = {int(number): name for name, number in NUMBERED_NAME.findall(text)}
    numbered = {
        number: re.sub(r"^[\s+,;/–−-]*(and )?", "", BEFORE_NAMES.sub("", name)).lstrip("( ")
        for number, name in numbered.items()
    }
    if len(numbered) < 2:
        numbered = {int(number): name.strip() for number, name in LEGEND.findall(text)}
    if len(numbered) < 2 and " + " in text:
        listed = re.sub(r"\(?liquid \+ liquid\)?", "", text, flags=re.IGNORECASE)
        first, *others = listed.split(" + ")
        parts = [BEFORE_NAMES.sub("", first), *(AFTER_NAMES.sub("", part) for part in others)]
        numbered = {k: part.strip(" .()") for k, part in enumerate(parts, 1)}
    names = [_without_unit(numbered.get(k, "")) for k in range(1, len(numbered) + 1)]
    return names if len(names) > 1 and all(map(re.compile(r"[^\W\d]").search, names)) else []


def _without_unit(name: str) -> str:
    """As in "Mass fractions water (1) + …", where nothing parts the words from the name."""
    rest, unit = split_unit(name)
    return (
        rest.strip(" ,-") if unit.text and not re.search(r"\d ?(?:wt|mol)?\.? ?%", name) else name
    )


def system_label(text: str) -> str:
    """What is left of a line between blocks once the conditions are taken out."""
    rest = NO_LABEL.sub("", without_conditions(UNCERTAINTY.sub("", text)))
    return rest.strip(" ,;:.#()") if any(map(str.isalpha, rest)) or "%" in rest else ""


def announces_cloud_points(text: str) -> bool | None:
    """True for a binodal, False for tie lines, None if the text names neither or both."""
    is_cloud, is_tie = bool(CLOUD_POINTS.search(text)), bool(re.search(r"(?i)tie[ -]?line", text))
    return None if is_cloud == is_tie else is_cloud
