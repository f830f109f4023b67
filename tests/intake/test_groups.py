"""UNIFAC groups, against assignments made by hand and those that DDBST has stored."""

import pytest
from thermo.unifac import UNIFAC_group_assignment_DDBST

from tieline import Component, InputError
from tieline.intake.lookup import structures
from tieline.intake.lookup.compounds import identify
from tieline.intake.lookup.groups import groups_of, typed_groups
from tieline.intake.lookup.subgroups import as_text, by_name, numbers, subgroups
from tieline.intake.lookup.substances import substances_of


def text(assignment, variant):
    return as_text(by_name(assignment.groups[variant], variant))


@pytest.fixture
def without_rdkit(monkeypatch):
    monkeypatch.setattr(structures, "has_rdkit", lambda: False)
    for cached in (groups_of, typed_groups):
        cached.cache_clear()
    yield
    for cached in (groups_of, typed_groups):
        cached.cache_clear()


@pytest.mark.parametrize(
    ("name", "modified", "lle"),
    [
        ("methanol", "CH3OH:1", "CH3:1 OH:1"),
        ("1-propanol", "CH3:1 CH2:2 OH(P):1", "P1:1"),
        ("2-propanol", "CH3:2 CH:1 OH(S):1", "P2:1"),
        ("ethylene glycol", "DOH:1", "DOH:1"),
        ("diethylene glycol", "CH2:3 OH(P):2 CH2O:1", "DEOH:1"),
        ("triethylene glycol", "CH2:4 OH(P):2 CH2O:2", "CH2:4 OH:2 CH2O:2"),
        ("sulfolane", "CY-CH2:2 (CH2)2SU:1", "TMS:1"),
        ("trichloroethylene", "CH=C:1 CL-(C=C):3", "TCE:1"),
        ("DMF", "DMF:1", "DMF:1"),
        ("NMF", "HCONHCH3:1", "MFA:1"),
        ("THF", "THF:1 CY-CH2:2", "CH2:3 FCH2O:1"),
        ("pyridine", "ACH:3 AC2H2N:1", "C5H5N:1"),
        ("furfural", "FURFURAL:1", "FURFURAL:1"),
        ("diisopropyl ether", "CH3:4 CH:1 CH-O:1", "CH3:4 CH:1 CH-O:1"),
        ("1-methylethyl ethanoate", "CH3:2 CH:1 CH3COO:1", "CH3:2 CH:1 CH3COO:1"),
        ("(2R,3R)-2,3-butanediol", "CH3:2 CH:2 OH(S):2", "CH3:2 CH:2 OH:2"),
        ("(S)-(+)-heptan-3-ol", "CH3:2 CH2:4 CH:1 OH(S):1", "CH3:2 CH2:4 CH:1 OH:1"),
        ("glycerol", "CH2:2 CH:1 OH(P):2 OH(S):1", "CH2:2 CH:1 OH:3"),
        ("hexane + benzene (1:1 by mole)", "CH3:1 CH2:2 ACH:3", "CH3:1 CH2:2 ACH:3"),
    ],
)
def test_a_name_and_its_typed_groups_agree_without_rdkit(without_rdkit, name, modified, lle):
    for found in (groups_of(name), typed_groups(modified.lower())):
        assert (text(found, "modified"), text(found, "lle")) == (modified, lle)


def test_a_stereoisomer_has_the_groups_of_its_racemate(without_rdkit):
    assert not UNIFAC_group_assignment_DDBST("5989-27-5", "MODIFIED_UNIFAC")
    expected = UNIFAC_group_assignment_DDBST("138-86-3", "MODIFIED_UNIFAC")
    assert groups_of("(R)-limonene").groups["modified"] == expected


def test_the_lle_table_has_the_sizes_of_the_original_one():
    original = {group.name: group for group in subgroups("original").values()}
    original["FCH2O"] = original["THF"]
    for name in numbers("lle").keys() & original.keys():
        assert subgroups("lle")[numbers("lle")[name]].volume == pytest.approx(
            original[name].volume, rel=0.01
        ), name


@pytest.mark.parametrize(
    "name", ["tert-butanol", "2-methyl-2,4-pentanediol", "isooctane", "2-ethylhexanol"]
)
def test_plain_structures_are_divided_as_stored(name):
    compound = identify(name)
    expected = UNIFAC_group_assignment_DDBST(compound.cas, "MODIFIED_UNIFAC")
    assert structures.plain_groups(compound.smiles) == expected != {}


@pytest.mark.parametrize("name", ["anisole", "MIBK", "cyclohexanol", "ethyl lactate", "aniline"])
def test_other_structures_are_divided_as_stored(name):
    compound = identify(name)
    expected = UNIFAC_group_assignment_DDBST(compound.cas, "MODIFIED_UNIFAC")
    assert structures.fragmented(compound.smiles) == expected


@pytest.mark.parametrize("name", ["propylene carbonate", "5-HMF", "NaCl", "[bmim][BF4]", "oil"])
def test_no_groups_are_better_than_wrong_ones(name):
    (substance,) = substances_of([Component(name)])
    assert not substance.groups
    assert substance.no_groups


def test_any_spelling_of_a_smiles_finds_the_stored_groups():
    assert text(typed_groups("O1CCCC1"), "modified") == "THF:1 CY-CH2:2"


def test_the_extra_is_named_where_it_is_needed(without_rdkit):
    assert "tieline[structures]" in groups_of("propylene carbonate").missing["modified"]
    with pytest.raises(InputError, match=r"tieline\[structures\]"):
        typed_groups("O1CCCC1")


@pytest.mark.parametrize(
    ("groups", "cause"),
    [
        ({"2": "CH3:1 OH:1"}, r"groups of b: .* no subgroup “OH”; did you mean .*OH\(P\)"),
        ({"b": "CH3:1 CH2"}, "groups of b: “CH2” needs a count"),
        ({"b": "CH3:-1"}, "needs a count"),
        ({"b": "CH3:nan"}, "needs a count"),
        ({"b": "CH3:1 ch3:2"}, "given twice"),
        ({"b": "C:2"}, "no surface"),
        ({"b": "CH3 CH2"}, "neither a SMILES nor groups"),
        ({"b": " "}, "neither a SMILES nor groups"),
        ({"b": "CCC)O"}, "neither a SMILES nor groups"),
        ({"b": "CCC(O"}, "neither a SMILES nor groups"),
        ({"b": "CCO", "2": "CCO"}, "groups of b: they are given twice"),
        ({"3": "CCO"}, "groups: there is no component '3'"),
    ],
)
def test_bad_text_is_refused_with_its_place(groups, cause):
    with pytest.raises(InputError, match=cause):
        substances_of([Component("a"), Component("b")], groups)
