"""Formulas of ionic liquids written as [cation][anion], which the compound database lacks."""

import re

SALT = re.compile(r"\[([^\[\]]+)\]\+? ?\[?([^\[\]]+?)\]?-?")
# Without h and d, which also stand for heptyl, hydrogen, dodecyl and dimethyl.
CHAIN_LETTERS = {"m": 1, "e": 2, "b": 4, "o": 8}
IMIDAZOLIUM = re.compile(r"(?:c([1-9]\d?)|([mebo]))(?:mim|c1im)")
ANIONS = {
    "BF4": ("tetrafluoroborate", "bf4"),
    "PF6": ("hexafluorophosphate", "pf6"),
    "Cl": ("chloride", "cl"),
    "Br": ("bromide", "br"),
    "NO3": ("nitrate", "no3"),
    "SCN": ("thiocyanate", "scn"),
    "HSO4": ("hydrogen sulfate", "hso4"),
    "C2N3": ("dicyanamide", "dca n(cn)2"),
    "C4N3": ("tricyanomethanide", "tcm c(cn)3"),
    "C2H3O2": ("acetate", "oac ac ch3coo"),
    "CH3SO4": ("methyl sulfate", "meso4 ch3so4"),
    "C2H5SO4": ("ethyl sulfate", "etso4 c2h5so4"),
    "CF3SO3": ("trifluoromethanesulfonate", "otf tfo cf3so3"),
    "C2F6NO4S2": ("bis(trifluoromethylsulfonyl)imide", "ntf2 tf2n tfsi"),
}
CHAINS = "meth eth prop but pent hex hept oct non dec undec dodec tridec tetradec".split()  # noqa: SIM905
# Of a name without its hyphens, brackets and spaces.
IN_FULL = re.compile(r"[13]n?([a-z]+)yl[13]methyl(?:1h)?imidazol[13]?ium(.+)")
OTHER_WORDS = {"sulph": "sulf", "methanesulfonyl": "methylsulfonyl", "ylamide": "ylimide"}


def ionic_liquid(name: str) -> tuple[str, str] | None:
    """The name in full and the formula of a 1-alkyl-3-methylimidazolium salt."""
    salt = SALT.fullmatch(name.lower())
    # "hmim" is hexyl by custom, and "Hmim" the protonated base.
    cation = salt and IMIDAZOLIUM.fullmatch("c6mim" if name.startswith("[hmim]") else salt[1])
    if not salt or not cation:
        return None
    carbons = int(cation[1]) if cation[1] else CHAIN_LETTERS[cation[2]]
    for formula, (anion, spellings) in ANIONS.items():
        if salt[2] in spellings.split():
            return _full_name(carbons, anion), f"C{carbons + 4}H{2 * carbons + 7}N2{formula}"
    return None


def salt_named(name: str) -> str | None:
    """One name for such a salt, whether it is abbreviated or written out."""
    if abbreviated := ionic_liquid(name):
        return abbreviated[0]
    letters = _letters(name)
    for word, usual in OTHER_WORDS.items():
        letters = letters.replace(word, usual)
    if (salt := IN_FULL.fullmatch(letters)) and salt[1] in CHAINS:
        for anion, _ in ANIONS.values():
            if _letters(anion) == salt[2]:
                return _full_name(CHAINS.index(salt[1]) + 1, anion)
    return None


def _letters(name: str) -> str:
    return re.sub(r"[-()\[\]{}\s]", "", name.lower())


def _full_name(carbons: int, anion: str) -> str:
    return f"1-(C{carbons} alkyl)-3-methylimidazolium {anion}"
