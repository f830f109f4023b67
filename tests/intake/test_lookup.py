import pytest

from tieline.errors import InputError
from tieline.intake.lookup import with_molar_masses, with_uniquac_sizes
from tieline.intake.lookup.abbreviations import ABBREVIATIONS
from tieline.intake.lookup.suggestions import suggest
from tieline.measurements import Component


@pytest.mark.parametrize(
    ("name", "molar_mass"),
    [("Water", 18.015), ("MIBK", 100.16), ("DCM", 84.93), ("64-17-5", 46.07), ("C4H10O", 74.12)],
)
def test_molar_mass_is_found_and_the_match_is_shown(name, molar_mass):
    (component,), (note,) = with_molar_masses([Component(name)])
    assert component.molar_mass == pytest.approx(molar_mass, abs=0.01)
    assert note.startswith(f"{name} → ")


@pytest.mark.parametrize("complete", [with_molar_masses, with_uniquac_sizes])
@pytest.mark.parametrize("name", ["DES", "PEG", "petroleum ether", "W", "B", "II", "2", ""])
def test_names_that_the_database_resolves_wrongly_are_refused(complete, name):
    with pytest.raises(InputError, match=f"“{name}”.*Add the line"):
        complete([Component(name)])


@pytest.mark.parametrize(
    ("name", "r", "q"),
    [("water", 0.92, 1.4), ("toluene", 3.9228, 2.968), ("hexane", 4.4998, 3.856)],
)
def test_uniquac_sizes_are_the_tabulated_ones(name, r, q):
    (component,), (note,) = with_uniquac_sizes([Component(name)])
    assert (component.r, component.q) == (r, q)
    assert f"r = {r} and q = {q}" in note


def test_given_constants_are_kept():
    given = (Component("DES", 120.0, 4.0, 3.5), Component("ethanol", 46.0, r=2.11))
    assert with_molar_masses(given) == (given, [])
    (blend, ethanol), (note,) = with_uniquac_sizes(given)
    assert blend == given[0]
    assert (ethanol.r, ethanol.q) == (2.11, 2.588)
    assert "q = 1.97" in note


@pytest.mark.parametrize(("name", "cause"), [("C4H10O", "isomer"), ("pyrrole", "no UNIFAC groups")])
def test_sizes_that_cannot_be_known_are_asked_for(name, cause):
    with pytest.raises(InputError, match=f"{name}.*{cause}.*# r:"):
        with_uniquac_sizes([Component(name)])


@pytest.mark.parametrize(
    ("name", "molar_mass"),
    [
        ("[bmim][BF4]", 226.02),
        ("[C2mim][NTf2]", 391.31),
        ("[hmim]Cl", 202.72),
        ("C₁₃H₂₇N₅O₇", 365.38),
        ("(NH4)2SO4", 132.14),
    ],
)
def test_a_formula_or_an_ionic_liquid_gives_its_molar_mass(name, molar_mass):
    assert suggest(name).molar_mass == pytest.approx(molar_mass, abs=0.02)


def test_every_abbreviation_names_a_compound():
    assert [short for short in ABBREVIATIONS if not suggest(short).cas] == []


def test_a_suggestion_says_what_it_does_not_know():
    thf = suggest("THF")
    assert (thf.cas, round(thf.molar_mass, 2), thf.r) == ("109-99-9", 72.11, 2.9415)
    assert "2.11" in suggest("EtOH").remark
    for name in ("DES", "[Hmim][BF4]", "C0H0", ""):
        assert suggest(name).molar_mass is None
        assert suggest(name).remark.startswith("Not identified")
