import pytest

from tieline.errors import InputError
from tieline.intake import read_bytes
from tieline.intake.examples import template
from tieline.intake.lookup import with_molar_masses, with_uniquac_sizes
from tieline.measurements import Component

CYCLOHEXANE, TOLUENE = 84.159, 92.138


def test_a_file_gets_the_molar_mass_of_its_blend_with_a_note():
    name = "cyclohexane + toluene (70:30 by mass)"
    lines = template().decode().replace("toluene", name).splitlines()
    text = "\n".join(["# basis: mass", *(line for line in lines if not line.startswith("#"))])
    data = read_bytes(text.encode(), "blend.csv")
    expected = 1 / (0.7 / CYCLOHEXANE + 0.3 / TOLUENE)
    assert data.components[2].molar_mass == pytest.approx(expected, abs=0.01)
    assert data.notes[-1].startswith(f"{name} → a blend of 71.9 mol % cyclohexane")


def test_sizes_are_averaged_by_mole():
    (blend,), _ = with_uniquac_sizes([Component("hexane + toluene (1:3 by mole)")])
    assert blend.r == pytest.approx(0.25 * 4.4998 + 0.75 * 3.9228, abs=1e-4)
    assert blend.q == pytest.approx(0.25 * 3.856 + 0.75 * 2.968, abs=1e-4)


@pytest.mark.parametrize("complete", [with_molar_masses, with_uniquac_sizes])
@pytest.mark.parametrize(
    ("name", "question"),
    [
        ("hexane + toluene (70:30)", "whether 70:30 is by mass or by mole"),
        ("hexane + toluene (70:30 v/v)", "whether 70:30 is by mass or by mole"),
        ("hexane + toluene", "ratio is not stated"),
        ("hexane + toluene (1:2:3 by mass)", "each of the 2 members"),
        ("hexane + toluene (0:0 by mass)", "above 0"),
        ("hexane + DES (1:1 by mole)", "its member “DES”"),
    ],
)
def test_an_unclear_blend_is_a_question(complete, name, question):
    with pytest.raises(InputError, match=question):
        complete([Component(name)])
