"""Gases and light hydrocarbons by the formulas that engineers write for them."""

import re

from tieline.intake.lookup.compounds import SUBSCRIPTS

# In a table of data these could as well be labels, such as N2 for the moles of component 2.
_ALSO_LABELS = {
    "h2": "hydrogen",
    "n2": "nitrogen",
    "o2": "oxygen",
    "f2": "fluorine",
    "cl2": "chlorine",
    "he": "helium",
    "ne": "neon",
    "ar": "argon",
    "kr": "krypton",
    "xe": "xenon",
    "co": "carbon monoxide",
    "no": "nitric oxide",
    "cos": "carbonyl sulfide",
    "hcn": "hydrogen cyanide",
    "hf": "hydrogen fluoride",
    "hcl": "hydrogen chloride",
    "so2": "sulfur dioxide",
    "no2": "nitrogen dioxide",
    "n2o": "nitrous oxide",
    "nh3": "ammonia",
    "h2s": "hydrogen sulfide",
}
_ALKANES = "meth eth prop but pent hex hept oct non dec undec dodec".split()  # noqa: SIM905
_ALKANE = re.compile(r"(?P<chain>n|i|iso)-?c(?P<carbons>[0-9]{1,2})(h(?P<hydrogens>[0-9]{1,2}))?")


def spelled_out(name: str) -> str:
    """The name to look up for a component of a mixture that may hold gases."""
    key = name.strip().translate(SUBSCRIPTS).lower()
    if match := _ALKANE.fullmatch(key):
        carbons = int(match["carbons"])
        is_saturated = int(match["hydrogens"] or 2 * carbons + 2) == 2 * carbons + 2
        # From six carbons on, "iso" is used for more than one isomer.
        if is_saturated and 4 <= carbons <= (len(_ALKANES) if match["chain"] == "n" else 5):
            return "iso" * (match["chain"] != "n") + _ALKANES[carbons - 1] + "ane"
    return _ALSO_LABELS.get(key, name)
