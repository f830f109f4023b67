"""Modified UNIFAC's groups from a structure. Most need RDKit, which is the extra `structures`."""

import re
from collections import Counter
from importlib.util import find_spec
from typing import Any

from tieline.intake.lookup.compounds import UnknownCompoundError
from tieline.intake.lookup.indexing import without_stereo
from tieline.intake.lookup.subgroups import Groups, numbers

NEEDS_RDKIT = "reading its structure needs RDKit: pip install 'tieline[structures]'"
MOST_ATOMS = 80
# Each is a whole molecule, but thermo's pattern also matches a part of a larger one.
_MOLECULES = ("FURFURAL", "DOH", "DMSO", "DMF", "ACRY", "CH3OH", "HCOOH", "CH3CN", "CH3SH")
# thermo's patterns for these cover other atoms than the groups' sizes stand for.
_MISREAD = ("THF", "CY-CH2O", "TRIOXAN")


def has_rdkit() -> bool:
    return find_spec("rdkit") is not None


def plain_groups(smiles: str) -> Groups:
    """Of an open-chain alkane, alcohol or polyol with three carbons or more; else empty."""
    smiles = re.sub(r"\[C@@?H?\]", "C", smiles)
    if not re.fullmatch(r"[CO](\(?[CO]\)*)*", smiles) or smiles.count("C") < 3:
        return {}
    atoms, bonded, path = re.sub("[()]", "", smiles), list[list[int]](), [-1]
    for sign in smiles:
        if sign == "(":
            path.append(path[-1])
        elif sign == ")":
            path.pop()
            if not path:
                return {}
        else:
            if bonded:
                bonded[path[-1]].append(len(bonded))
            bonded.append([path[-1]] if bonded else [])
            path[-1] = len(bonded) - 1
    names = []
    for atom, others in zip(atoms, bonded, strict=True):
        oxygens = sum(atoms[k] == "O" for k in others)
        if atom == "C" and len(others) <= 4 and oxygens <= 1:
            names.append(("CH3", "CH2", "CH", "C")[len(others) - 1])
        elif atom == "O" and len(others) == 1 and not oxygens and 2 <= len(bonded[others[0]]) <= 4:
            names.append(("OH(P)", "OH(S)", "OH(T)")[len(bonded[others[0]]) - 2])
        else:
            return {}
    return Counter(numbers("modified")[name] for name in names) if len(path) == 1 else {}


def inchi_of(smiles: str) -> str:
    molecule = _molecule(smiles)
    from rdkit import Chem, rdBase

    with rdBase.BlockLogs():
        return without_stereo(Chem.MolToInchi(molecule))


def fragmented(smiles: str) -> Groups:
    """By thermo's patterns, which can be wrong: each group must have just the atoms it covers."""
    molecule = _molecule(smiles)
    from rdkit.Chem import MolFromSmarts
    from thermo.group_contribution.group_contribution_base import smarts_fragment_priority
    from thermo.unifac import DOUFSG

    formula = _atoms(molecule, range(molecule.GetNumAtoms()))
    catalogue = [
        group
        for group in DOUFSG.values()
        if Counter(group.atoms) <= formula
        and (group.group not in _MOLECULES or Counter(group.atoms) == formula)
    ]
    counts, pieces, _, is_whole, _ = smarts_fragment_priority(catalogue, rdkitmol=molecule)
    # A carbonate that has no group would pass for an ester and an ether.
    carbonates = molecule.GetSubstructMatches(MolFromSmarts("[OX2][CX3](=O)[OX2]"))
    is_whole &= len(carbonates) == sum(n for k, n in counts.items() if "CB" in DOUFSG[k].group)
    if not is_whole or not all(
        DOUFSG[k].group not in _MISREAD and _atoms(molecule, piece) == Counter(DOUFSG[k].atoms)
        for k in pieces
        for piece in pieces[k]
    ):
        raise UnknownCompoundError("its structure does not divide into UNIFAC's groups")
    return dict(counts)


def _molecule(smiles: str) -> Any:
    if "." in smiles:
        raise UnknownCompoundError("a salt or a mixture is not divided into groups")
    if not has_rdkit():
        raise UnknownCompoundError(NEEDS_RDKIT)
    from rdkit import Chem, rdBase

    with rdBase.BlockLogs():
        molecule = Chem.MolFromSmiles(smiles) if re.fullmatch("[!-~]+", smiles) else None
    if molecule is None:
        raise UnknownCompoundError("it is neither a SMILES nor groups such as CH3:1 CH2:1 OH(P):1")
    if molecule.GetNumAtoms() > MOST_ATOMS:
        raise UnknownCompoundError(f"its structure has more than {MOST_ATOMS} atoms")
    return molecule


def _atoms(molecule: Any, indices: Any) -> Counter[str]:
    atoms = [molecule.GetAtomWithIdx(k) for k in indices]
    return Counter(atom.GetSymbol() for atom in atoms) + Counter(
        H=sum(atom.GetTotalNumHs() for atom in atoms)
    )
