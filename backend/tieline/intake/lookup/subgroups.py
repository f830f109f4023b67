"""UNIFAC's tables, and a molecule's groups as text such as "CH3:1 CH2:1 OH(P):1"."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from typing import Literal

from tieline.errors import InputError
from tieline.intake.lookup.index import entry

UnifacVariant = Literal["modified", "lle"]
GroupTable = UnifacVariant | Literal["original"]
# Modified UNIFAC has two: the Dortmund table of 2016, and version 2.0, which has no gaps.
EnergyTable = UnifacVariant | Literal["dortmund"]
# How many of each subgroup, by thermo's number. A blend has fractions.
Groups = Mapping[int, float]

TITLES: dict[UnifacVariant, str] = {"lle": "UNIFAC-LLE", "modified": "modified UNIFAC 2.0"}
MOST_OF_A_GROUP = 1000
# thermo calls both the aldehyde and the ether CHO.
_RENAMED = {
    ("original", 26): "CH-O",
    ("modified", 26): "CH-O",
    ("lle", 29): "CH-O",
    ("lle", 22): "FURFURAL",
    ("lle", 49): "DEOH",
    ("lle", 53): "TCE",
    ("lle", 54): "MFA",
    ("lle", 56): "TMS",
}
# thermo 0.6 has lost the decimal point of FCH2O's R.
_VOLUMES = {("lle", 30): 0.9183}
# UNIFAC-LLE's groups for those of the other tables that it lacks.
_LLE_PARTS = {
    **{name: ["OH"] for name in ("OH(P)", "OH(S)", "OH(T)")},
    **{f"CY-{name}": [name] for name in ("CH2", "CH", "C")},
    "CH3OH": ["CH3", "OH"],
    "HCONHCH3": ["MFA"],
    "C2H5O2": ["CH2O", "CH2", "OH"],
    "C2H4O2": ["CH2O", "CH", "OH"],
}
_CYCLIC_ETHER = {"original": ["FCH2O"], "modified": ["FCH2O", "CH2"]}
# It has a group of their own for these molecules.
_LLE_MOLECULES = {
    "P1": {"CH3": 1, "CH2": 2, "OH": 1},
    "P2": {"CH3": 2, "CH": 1, "OH": 1},
    "DEOH": {"CH2": 3, "CH2O": 1, "OH": 2},
    "TCE": {"CH=C": 1, "CL-(C=C)": 3},
    "TMS": {"CH2": 2, "(CH2)2SU": 1},
    "C5H5N": {"ACH": 3, "AC2H2N": 1},
}


@dataclass(frozen=True)
class Subgroup:
    name: str
    main: int
    main_name: str
    volume: float
    area: float


@cache
def subgroups(table: GroupTable) -> dict[int, Subgroup]:
    return {
        k: Subgroup(_RENAMED.get((table, k), name), main, main_name, _VOLUMES.get((table, k), r), q)
        for k, name, main, main_name, r, q in entry("subgroups", table)
    }


@cache
def energies(variant: EnergyTable) -> dict[tuple[int, int], list[float]]:
    """a, b and c of Ψ = exp(−a/T − b − cT), for each two main groups that have them."""
    rows = entry("energies", variant)
    return {(m, n): value if isinstance(value, list) else [value, 0, 0] for m, n, value in rows}


def by_name(groups: Groups, table: GroupTable) -> dict[str, float]:
    return {subgroups(table)[k].name: count for k, count in sorted(groups.items())}


@cache
def numbers(table: GroupTable) -> dict[str, int]:
    return {group.name: k for k, group in subgroups(table).items()}


def as_text(counts: Mapping[str, float]) -> str:
    return " ".join(f"{name}:{count:.4g}" for name, count in counts.items())


def parse_groups(text: str) -> Groups:
    """Subgroups of modified UNIFAC, by name or by number."""
    known, groups = numbers("modified"), dict[int, float]()
    known = known | {str(k): k for k in known.values()}
    for item in re.findall(r"[^\s,;]+", re.sub(r"\s*:\s*", ":", text)):
        name, _, count = item.partition(":")
        if not re.fullmatch(r"[0-9]*\.?[0-9]+", count) or not 0 < float(count) <= MOST_OF_A_GROUP:
            raise InputError(
                f"“{item}” needs a count above 0, up to {MOST_OF_A_GROUP}, as in CH3:2"
            )
        if name.upper() not in known:
            close = [other for other in known if other.startswith(f"{name.upper()}(")]
            close = close or get_close_matches(name.upper(), known)
            hint = f"; did you mean {' or '.join(close)}?" if close else ""
            raise InputError(f"modified UNIFAC has no subgroup “{name}”{hint}")
        if known[name.upper()] in groups:
            raise InputError(f"{name} is given twice")
        groups[known[name.upper()]] = float(count)
    if not any(subgroups("modified")[k].area for k in groups):
        raise InputError("these groups have no surface, so they make no molecule")
    return groups


def for_lle(groups: Groups, table: GroupTable) -> tuple[Groups, list[str]]:
    """UNIFAC-LLE's groups for a molecule, or else the names of those that it lacks."""
    parts, counts = _LLE_PARTS | {"THF": _CYCLIC_ETHER[table]}, Counter[str]()
    for name, count in by_name(groups, table).items():
        counts.update(dict.fromkeys(parts.get(name, [name]), count))
    whole = {name: 1 for name, molecule in _LLE_MOLECULES.items() if molecule == counts} or counts
    if lacking := [name for name in whole if name not in numbers("lle")]:
        return {}, lacking
    return {numbers("lle")[name]: count for name, count in whole.items()}, []
