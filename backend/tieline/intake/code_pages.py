"""Which code page a file that is not Unicode is in.

Most bytes are valid in several, and a table has too little text for the statistics of a general
detector. What tells them apart is the few signs and words that tables of liquids are made of.
"""

import re
from dataclasses import dataclass

from tieline.errors import InputError

SIGNS = "℃±×ρ·°（），：；％"
FOREIGN = re.compile(rb"[\x80-\xff]")
SAMPLED_BYTES = 20_000
# The share of the foreign bytes that must be familiar, and the lead over any other reading.
LEAST_SHARE, LEAD = 0.15, 1.5
REMEDY = "save the file as “CSV UTF-8”"


@dataclass(frozen=True)
class CodePage:
    codec: str
    title: str
    familiar: str = ""

    @property
    def note(self) -> str:
        return (
            f"The file is not UTF-8 and was read as {self.title}. If a name or a heading looks "
            f"wrong, {REMEDY}."
        )


WESTERN = CodePage("cp1252", "Windows-1252 (Western European)")
CANDIDATES = (
    CodePage(
        "gb18030",
        "GBK (simplified Chinese)",
        f"[{SIGNS}水相温度质量摩尔分数液平衡据有机层上下萃取余组成甲乙丙丁戊己庚辛酸醇酯酮苯烷醚胺氯"
        "正异环油溶剂密压力序号实验值表体系浓含]",
    ),
    CodePage(
        "cp950",
        "Big5 (traditional Chinese)",
        f"[{SIGNS}水相溫度質量莫耳摩爾分率數液平衡據有機層上下萃取餘組成甲乙丙丁戊己庚辛酸醇酯酮苯烷醚"
        "胺氯正異環油溶劑密壓力序號實驗值表體系濃含]",
    ),
    CodePage(
        "cp932",
        "Shift JIS (Japanese)",
        f"[{SIGNS}水相温度質量分率液平衡有機層上下抽出残組成酢酸油溶媒密圧力番号実験値表系濃ぁ-んァ-ー]",
    ),
    CodePage(
        "cp949",
        "EUC-KR (Korean)",
        f"[{SIGNS}물수상온도질량몰분율액평형유기층하부추출조성아세트산톤에탄올메틸부톨루엔벤젠헥용매밀압력"
        "번호실험값표계농]",
    ),
    CodePage(
        "cp1251",
        "Windows-1251 (Cyrillic)",
        "(?i)вод[аын]|фаз|дол[яие]|масс|мол[ья]|кислот|температур|плотност|сло[йе]|органич|спирт"
        "|анол|ацет|толуол|бензол|состав|равновеси|таблиц",
    ),
)


def find_code_page(content: bytes) -> CodePage:
    """Western unless the text speaks for another. Refuses where it speaks for two."""
    first = FOREIGN.search(content)
    start = first.start() if first else 0
    sample = content[start : start + SAMPLED_BYTES]
    if start + SAMPLED_BYTES < len(content):
        # Cut where no character can be cut in two.
        sample = sample[: max(map(sample.rfind, b"\n\r ,;\t")) + 1]
    shares = sorted(((_share(sample, page), page) for page in CANDIDATES), key=lambda s: -s[0])
    (share, best), *others = shares
    if share < LEAST_SHARE:
        return WESTERN
    for other_share, other in others:
        if LEAD * other_share > share and sample.decode(other.codec) != sample.decode(best.codec):
            raise InputError(f"the text may be in {best.title} or in {other.title}; {REMEDY}")
    return best


def _share(sample: bytes, page: CodePage) -> float:
    try:
        text = sample.decode(page.codec)
    except UnicodeDecodeError:
        return 0.0
    found = [word.encode(page.codec) for word in re.findall(page.familiar, text)]
    # An accent and the letter after it can make one familiar character by chance.
    if len(set(found)) < 3 and not any(min(word) > 0x7F for word in found):
        return 0.0
    return len(FOREIGN.findall(b"".join(found))) / len(FOREIGN.findall(sample))
