import io

import numpy as np
import openpyxl
import pytest

from tieline.errors import InputError
from tieline.intake.densities import examples
from tieline.intake.densities.answers import DensityAnswers, DensityQuestionError
from tieline.intake.densities.data import DensityData
from tieline.intake.densities.reading import family, read_density_bytes

HEADER = "T/K,x ethanol,x water,density/(kg/m3)\n"
ROWS = "298.15,0.2,0.8,930.5\n298.15,0.6,0.4,840.1\n308.15,0.2,0.8,922\n308.15,0.6,0.4,831.4\n"
EXPECTED = [(298.15, 0.2, 930.5), (298.15, 0.6, 840.1), (308.15, 0.2, 922), (308.15, 0.6, 831.4)]
LAYOUTS = {
    "clean": HEADER + ROWS,
    "german": "T/°C;x(ethanol);x(water);ρ/(g·cm⁻³)\n25;0,2;0,8;0,9305\n;0,6;0,4;0,8401\n"
    "35;0,2;0,8;0,922\n;0,6;0,4;0,8314\n",
    "blocks": "Densities of ethanol (1) + water (2)\nx1\t10^-3 ρ/kg·m-3\tVE/cm3 mol-1\n"
    "T = 298.15 K\n0.2\t0.9305\t-0.9\n0.6\t0.8401\t-1\nT = 308.15 K\n0.2\t0.922\t-0.9\n"
    "0.6\t0.8314\t-1\nStandard uncertainties are u(T) = 0.01 K\n",
    "repeated header": "ethanol + water at 25 °C\nx1,rho (g/mL)\n0.2,0.9305\n0.6,0.8401\n\n"
    "ethanol + water at 35 °C\nx1,rho (g/mL)\n0.2,0.922\n0.6,0.8314\n",
    "wide": "ethanol (1) + water (2); densities in kg/m3\nx1,298.15 K,308.15 K\n"
    "0.2,930.5,922\n0.6,840.1,831.4\n",
    "wide, bare": "ethanol (1) + water (2); densities in kg/m3\nx1,298.15,308.15\n"
    "0.2,930.5,922\n0.6,840.1,831.4\n",
    "wide, spanned": "ethanol (1) + water (2)\nx2,density/(kg/m3),\n,T = 25 °C,T = 35 °C\n"
    "0.8,930.5,922\n0.4,840.1,831.4\n",
    "units below": "No.,T,ethanol,water,density,u(ρ)\n,K,mol %,mol %,kg m-3,kg m-3\n"
    "1,298.15,20,80,930.5,0.1\n2,298.15,60,40,840.1,0.1\n3,308.15,20,80,922,0.1\n"
    "4,308.15,60,40,831.4,0.1\n",
    "other properties": "ethanol (1) + water (2)\nT/K,x1,ρ/(10³ kg·m⁻³),nD,η/(mPa s),u/(m/s)\n"
    "298.15,0.2,0.9305,1.35,2.3,1560\n298.15,0.6,0.8401,1.36,1.7,1290\n"
    "308.15,0.2,0.922,1.35,1.7,1540\n308.15,0.6,0.8314,1.36,1.3,1260\n",
    "both bases": "ethanol (1) + water (2)\nT/K,w1,x1,ρ/(10^3 kg/m3)\n298.15,0.39,0.2,0.9305\n"
    "298.15,0.79,0.6,0.8401\n308.15,0.39,0.2,0.922\n308.15,0.79,0.6,0.8314\n",
    "bare names": "# basis: mole\nT_K,ethanol,water,density_kg_m3\n" + ROWS,
}


def read(text, **answers):
    content = text if isinstance(text, bytes) else text.encode()
    return read_density_bytes(content, "d.csv", DensityAnswers(**answers))


def numbers(mixture):
    return np.array(sorted((p.T, p.x[0], p.density) for p in mixture.points))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_give_the_same_points(layout):
    (mixture,) = read(LAYOUTS[layout]).mixtures
    assert mixture.components == ["ethanol", "water"]
    assert mixture.molar_masses == pytest.approx([46.068, 18.015], abs=0.002)
    assert numbers(mixture) == pytest.approx(np.array(EXPECTED))


def test_grouped_digits_are_read_only_where_they_are_plain():
    def density(text):
        return read(f'{HEADER}300,0.5,0.5,"{text}"\n').mixtures[0].points[0].density

    for text in ("1,033.5", "1.033,5", "1 033,5", "1\u202f033.5", "1'033.5"):
        assert density(text) == 1033.5
    for text in ("1,033", "1.033.5", "1,033,5", "1,03.5"):
        with pytest.raises(InputError, match="row 2, column 4"):
            density(text)


@pytest.mark.parametrize("heading", ["w ethanol", "ethanol mass fraction", "w1"])
def test_mass_fractions_become_mole_fractions(heading):
    data = read(f"# molar_mass: 46; 18\nT/K,{heading},d/(g/cm3)\n298.15,0.5,0.91\n")
    assert data.mixtures[0].points[0].x == pytest.approx([18 / 64, 46 / 64])


def test_a_locant_is_no_component_number():
    text = '# molar_mass: 74.1; 76.1\nT/K,x 2-butanol,"x 1,2-propanediol",rho/(kg/m3)\n' + ROWS
    (mixture,) = read(text).mixtures
    assert mixture.components == ["2-butanol", "1,2-propanediol"]
    assert numbers(mixture) == pytest.approx(np.array(EXPECTED))


def test_a_family_in_blocks_columns_or_sheets():
    labels = ["methanol + water", "ethanol + water", "1-propanol + water"]
    blocks = read(examples.example())
    assert [m.label for m in blocks.mixtures] == labels
    assert all("simulated" in m.source for m in blocks.mixtures)
    assert DensityData.model_validate_json(blocks.model_dump_json()) == blocks

    rows = "".join(f"{label},298.15,0.5,850\n" for label in labels)
    assert [m.label for m in read("mixture,T/K,x1,rho/(kg/m3)\n" + rows).mixtures] == labels

    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes on the density meter"])
    for name in ("methanol", "ethanol"):
        sheet = book.create_sheet(name)
        sheet.append(["T/K", f"x {name}", "x water", "density/(g/cm³)"])
        sheet.append([298.15, 0.5, 0.5, 0.86])
    book.save(stream)
    assert [m.label for m in read(stream.getvalue()).mixtures] == labels[:2]
    assert [m.label for m in read(stream.getvalue(), sheet="ethanol").mixtures] == labels[1:2]


@pytest.mark.parametrize(
    ("text", "answer", "value"),
    [
        ("T/K,x ethanol,x water,density\n298.15,0.2,0.8,930.5", "unit", "kg/m3"),
        ("T/K,ethanol,water,rho/(kg/m3)\n298.15,0.2,0.8,930.5", "basis", "mole"),
        ("x ethanol,x water,rho/(kg/m3)\n0.2,0.8,930.5", "temperature", 298.15),
        ("T,x ethanol,x water,rho/(kg/m3)\n25,0.2,0.8,930.5", "temperature_unit", "C"),
        ("T/K,x ethanol,rho/(kg/m3)\n298.15,0.2,930.5", "components", ["ethanol", "water"]),
        ("T/K,x water,rho/(kg/m3)\n298.15,0.8,930.5", "components", ["ethanol", "water"]),
        ("T/K,x DES,x water,rho/(kg/m3)\n298.15,0.2,0.8,930.5", "molar_masses", {"DES": 87}),
    ],
)
def test_what_is_left_open_is_asked(text, answer, value):
    with pytest.raises(DensityQuestionError, match=r"^d\.csv: ") as raised:
        read(text)
    assert raised.value.answer == answer
    assert numbers(read(text, **{answer: value}).mixtures[0])[0] == pytest.approx(EXPECTED[0])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("kg/m3", "lb/ft3", r"row 1, column 4 .*the unit “lb/ft3” is not known"),
        ("kg/m3", "kmol/m3", "the unit “kmol/m3” is not known"),
        ("kg/m3", "g/m3", "the unit “g/m3” is not known"),
        ("kg/m3", "g/cm3", r"row 2, column 4 .*no liquid has a density of 930.5 g/cm3"),
        ("840.1", "-840.1", r"row 3, column 4 .*is negative"),
        ("840.1", "84O.1", r"row 3, column 4 .*not a number"),
        ("0.6,0.4,840", "0.6,0.3,840", "row 3: the fractions sum to 0.9"),
        ("0.6,0.4,840", "1.4,-0.4,840", r"row 3, column 2 .*no fraction"),
        ("298.15,0.6", "25,0.6", r"row 3, column 1 \(“T/K”\): 25 K is outside"),
        ("T/K", "T/°R", "°R.* may be the temperature"),
        ("x ethanol,x water", "vol% ethanol,vol% water", "only mole and mass"),
        ("x water", "w water", "mix mole and mass"),
        ("308.15,0.2", "second batch\n308.15,0.2", "row 4: .* stands between the numbers"),
        ("density/(kg/m3)", "viscosity", "no column holds densities"),
    ],
)
def test_errors_name_file_place_and_cause(old, new, message):
    with pytest.raises(InputError, match=rf"^d\.csv: .*{message}"):
        read((HEADER + ROWS).replace(old, new))


def test_molar_masses_follow_the_columns_and_not_the_title():
    above = "water + ethanol\n# molar_mass: 46; 18\n"
    assert read(above + HEADER + ROWS).components == {"ethanol": 46, "water": 18}
    with pytest.raises(InputError, match="whose molar mass is whose"):
        read(above + "T/K,x ethanol,rho/(kg/m3)\n298.15,0.2,930.5")


def test_several_pressures_are_refused():
    with pytest.raises(InputError, match=r"pressure runs from 0\.1 to 10"):
        read("T/K,p/MPa,x ethanol,x water,rho/(kg/m3)\n298,0.1,0.2,0.8,930\n298,10,0.2,0.8,935")


def test_one_name_cannot_be_two_substances():
    parts = [read(f"# molar_mass: {mass}; 18\n{HEADER}{ROWS}") for mass in (46, 60)]
    with pytest.raises(InputError, match="“ethanol” has the molar mass 60 here and 46"):
        family(parts)
