"""Tables as journals and students type them give the right numbers, or say what is in doubt."""

import random

import numpy as np
import pytest

from tieline.errors import InputError
from tieline.intake import read_bytes
from tieline.intake.draft import Answers, make_draft
from tieline.intake.lookup.suggestions import suggest

NAMES = ["water", "acetic acid", "ethyl acetate"]
MASSES = np.array([18.01528, 60.05196, 88.10512])
LINES = np.array(
    [
        [[0.92, 0.03, 0.05], [0.04, 0.02, 0.94]],
        [[0.86, 0.08, 0.06], [0.07, 0.09, 0.84]],
        [[0.75, 0.16, 0.09], [0.13, 0.19, 0.68]],
    ]
)
SYSTEM = "water (1) + acetic acid (2) + ethyl acetate (3)"
TITLE = f"{SYSTEM} at 298.15 K\n"
PHASES = "aqueous phase,,organic phase,\n"
X = "x1 (I),x2 (I),x3 (I),x1 (II),x2 (II),x3 (II)"
ALL, MINOR = [0, 1, 2, 3, 4, 5], [1, 2, 3, 4]


def rows(columns=ALL, scale=1, form="{}", by=",", cell="{:.8g}", lines=LINES):
    numbers = lines.reshape(len(lines), -1)[:, columns] * scale
    texts = (by.join(map(cell.format, line)) for line in numbers)
    return "".join(f"\n{form.format(text, n=n)}" for n, text in enumerate(texts, 1))


def minor(form, scale=1, title=TITLE):
    """Each liquid's main component is left to difference."""
    headings = (form.format(k=k, name=NAMES[k - 1]) for k in (2, 3, 1, 2))
    return title + PHASES + ",".join(headings) + rows(MINOR, scale)


def turned(labels, by=","):
    return "".join(
        f"\n{label}{by}" + by.join(map(str, line))
        for label, line in zip(labels, LINES.reshape(3, 6).T, strict=True)
    )


def draft_of(text, **answers):
    return make_draft(text.encode(), "file", Answers(**answers))


def assert_right(data, basis):
    expected = LINES / (MASSES if basis == "mass" else 1)
    order = [[name.lower() for name in data.names].index(name) for name in NAMES]
    assert data.temperatures == pytest.approx([298.15] * 3)
    expected = expected / expected.sum(axis=2, keepdims=True)
    np.testing.assert_allclose(data.compositions[:, :, order], expected, rtol=1e-5)


BY_MOLE = {
    "10^3 x": minor("10^3 x{k}", 1e3),
    "x·10³": minor("x{k}·10³", 1e3),
    "x (×10⁻⁴)": minor("x{k} (×10⁻⁴)", 1e4),
    "x (x10^-2)": minor("x{k} (x10^-2)", 100),
    "x / 1e-3": minor("x{k} / 1e-3", 1e3),
    "x*1000": minor("x{k}*1000", 1e3),
    "10 x": minor("10 x{k}", 10),
    "mmol/mol": minor("{name} (mmol/mol)", 1e3),
    "% mol": minor("{name} (% mol)", 100),
    "scale in a unit row": TITLE + PHASES + "x2,x3,x1,x2\n" + "×10^-3," * 4 + rows(MINOR, 1e3),
    "one unit in its row": TITLE + PHASES + "x2,x3,x1,x2\n,10^-3" + rows(MINOR, [1, 1e3, 1, 1]),
    "scale in the title": minor("x{k}", 1e4, f"Mole fractions ×10⁴ of {TITLE}"),
    "scale in a footnote": minor("x{k}", 1e3) + "\nAll values are multiplied by 1000.",
    "scale of one component": f"{TITLE}{PHASES}x2,x3,x1,x2{rows(MINOR, [1e3, 1, 1, 1e3])}"
    "\nValues of x2 × 10^3.",
    "moles": TITLE
    + ",".join(f"{n} (mmol) ({p})" for p in ("I", "II") for n in NAMES)
    + rows(ALL, 7),
    "Fahrenheit in the title": f"{SYSTEM} at 77 °F\n{X}{rows()}",
    "Fahrenheit in cells": f"{SYSTEM}\nT,{X}" + rows(form="77 °F,{}"),
    "mean and deviation": f"{TITLE}Run,{X}{rows(form='{n},{}')}\nMean,.84,.09,.07,.08,.1,.82"
    "\nStd. dev.,.1,.1,.1,.1,.1,.1",
    "Mittelwert": f"{TITLE}Nr.,{X}{rows(form='{n},{}')}\nMittelwert,.84,.09,.07,.08,.1,.82",
    "a row of uncertainties": f"{TITLE}No.,x1 aq,x2 aq,x1 org,x2 org"
    f"{rows([0, 1, 3, 4], form='{n},{}')}\nu(x),0.002,0.001,0.003,0.001",
    "a row after ±": TITLE + X + rows(form="{}\n" + "±0.01," * 6),
    "calculated rows": f"{TITLE},{X}" + rows(form="exp,{}\nNRTL,.9,.05,.05,.1,.1,.8"),
    "a calculated block": f"{TITLE}{X}{rows()}\nUNIQUAC\n.9,.05,.05,.1,.1,.8",
    "calculated columns": f"{TITLE}{PHASES[:-1].replace(',,', ',,,,')}\nx1 exp,x2 exp,x1 calc,"
    "x2 calc,x1 exp,x2 exp,x1 calc,x2 calc" + rows([0, 1, 1, 0, 3, 4, 4, 3]),
    "pasted plait point": f"{TITLE}{X}{rows()}\nPlait point 0.5 0.25 0.25".replace(",", " "),
    "plait point in a footnote": f"{TITLE}{X}{rows()}\n.5,.2,.3,.5,.2,.3*\n* Plait point.",
    "footnote marks": TITLE + X + rows(cell="{:.2f} b") + "\nb Mean of three runs.",
    "balance": TITLE + X + rows(ALL[:5], form="{},bal."),
    "dashes": TITLE + X + rows(ALL[:5], form="{},—"),
    "turned": TITLE + turned(X.split(",")),
    "turned, with runs": f"{TITLE},Run 1,Run 2,Run 3" + turned(X.split(",")),
    "turned, by phase": f"{SYSTEM}\nT/K,,298.15,298.15,298.15"
    + turned(["Aqueous,x1", ",x2", ",x3", "Organic,x1", ",x2", ",x3"]),
    "two halves": f"{SYSTEM}\nT/K,{X},T/K,{X}\n298.15,.92,.03,.05,.04,.02,.94,"
    "298.15,.75,.16,.09,.13,.19,.68\n298.15,.86,.08,.06,.07,.09,.84",
    "pasted, D after": f"{TITLE}Aqueous phase Organic phase D S\nx2 x3 x1 x2"
    + rows(MINOR, by=" ", form="{} 0.{n}7 1{n}.5"),
    "pasted, T and D": f"{SYSTEM}\nt/°C\tAqueous phase\tOrganic phase\tD\nx2\tx3\tx1\tx2\n25\t"
    + rows(MINOR, by="\t", form="{}\t0.{n}7")[1:],
    "pasted, T and p": f"{SYSTEM}\nT/K p/kPa Raffinate Extract\nx2 x3 x1 x2\n298.15 101.3 "
    + rows(MINOR, by=" ")[1:],
    "pasted, running head": f"{TITLE}Top phase Bottom phase\nx1 x2 x3 x1 x2 x3"
    + rows(by=" ").replace("\n0.75", "\n2417\nJ. Chem. Eng. Data 2015, 60, 2411\n0.75"),
    "wrapped title": "Tie lines of water (1) + acetic acid (2) +\nethyl acetate (3) at T =\n"
    f"298.15 K\n{X}{rows()}",
    "a harmless title": f"Table 4 (continued). LLE data (this work) for {TITLE}Measured in "
    f"triplicate by gas chromatography (GC)\n{X}{rows()}\nWater content below 50 ppm; "
    "densities in g/cm3; u(x) = 2×10^-3",
    "a student's title": f"Lab 3 - Group B (Tuesday)\n{TITLE}{X}{rows()}\nSamples of 5 mL, "
    "titrated with 0.1 M NaOH",
    "results beside": f"{TITLE}{X},Selectivity,K2,Yield (%)" + rows(form="{},1{n}.2,0.{n},8{n}.5"),
    "a constant salt": f"{TITLE}NaCl (wt%),{X}" + rows(form="5,{}"),
}
BY_MASS = {
    "ppm": minor("w{k} / ppm", 1e6),
    "ppmw": minor("{name} (ppmw)", 1e6),
    "mg/kg": minor("{name} (mg/kg)", 1e6),
    "mg·kg⁻¹": minor("{name}/(mg·kg⁻¹)", 1e6),
    "per mille": minor("w{k} (‰)", 1e3),
    "g/100 g solution": minor("{name} (g/100 g solution)", 100),
    "% m/m": minor("{name} [% m/m]", 100),
    "percent cells": TITLE
    + PHASES
    + "w2 (wt%),w3 (wt%),w1 (wt%),w2 (wt%)"
    + rows(MINOR, 100, cell="{:g}%"),
    "percent in some": TITLE + PHASES + "w2 (%),w3,w1,w2 (ppm)" + rows(MINOR, [100, 1, 1, 1e6]),
    "ppm in the title": minor("w{k}", 1e6, f"Compositions in ppm of {TITLE}"),
    "a unit before a name": minor("{name}", 100, f"Weight percent {TITLE}"),
    "grams": TITLE + "Top,,,Bottom\n" + ",".join(f"{n} / g" for n in NAMES * 2) + rows(ALL, 23),
    "German": minor("{name} (Gew.-%)", 100),
    "French": minor("{name} (% massique)", 100),
    "Portuguese": minor("Fração mássica {name}", 1),
    "Russian": minor("{name} (мас. %)", 100),
    "Chinese": f"{TITLE}萃余相质量分数,,萃取相质量分数,\nw2,w3,w1,w2" + rows(MINOR),
    "pasted 100 w": f"{TITLE}Aqueous phase Organic phase\n100 w2 100 w3 100 w1 100 w2"
    + rows(MINOR, 100, by=" "),
    "pasted names": "Tie lines at 25 °C (mass %)\nWater layer Ester layer\n"
    + " ".join(NAMES * 2)
    + rows(ALL, 100, by=" "),
}


@pytest.mark.parametrize("name", BY_MOLE | BY_MASS)
def test_a_table_goes_in_with_no_question(name):
    data = read_bytes((BY_MOLE | BY_MASS)[name].encode(), name)
    assert_right(data, "mole" if name in BY_MOLE else "mass")


@pytest.mark.parametrize("basis", ["mole", "mass"])
@pytest.mark.parametrize(
    ("text", "named"),
    [
        (minor("{name} (g/L)"), "g/L"),
        (minor("{name} / mol dm-3"), "mol dm-3"),
        (minor("{name} (mM)"), "mM"),
        (minor("{name} (% v/v)"), "v/v"),
        (minor("{name} (% w/v)"), "w/v"),
        (minor("{name} (mL)"), "mL"),
        (minor("{name} (g)"), "“g” is an amount"),
        (minor("{name} (g/100 g)"), "g/100 g"),
        (minor("m{k}/(mol·kg−1)"), "molality"),
        (minor("mass ratio {name}"), "ratio"),
        (minor("-log x{k}"), "logarithm"),
        (minor("{name} (oz/gal)"), "oz/gal"),
        (minor("{name} grains"), "grains"),
        (minor("x{k} × 5"), "× 5"),
        (minor("c{k}"), "c2"),
        (minor("x{k}", 1, f"Salt-free basis: {TITLE}"), "Salt-free"),
        (minor("{name}", 1, f"Volume fractions of {TITLE}"), "Volume fraction"),
        (minor("x{k}") + "\nValues are given in scruples.", "scruples"),
        (minor("x{k}") + "\na Multiplied by 1000.", "1000"),
        (f"# units: mol/L\n{TITLE}{X}{rows()}", "mol/L"),
        (f"{TITLE}Run,{X}{rows(form='{n},{}')}\nOrtalama,.8,.1,.1,.08,.1,.82", "Ortalama"),
        (f"{TITLE}{X}{rows()}\n.843,.09,.067,.08,.1,.82", "average"),
        (f"{TITLE}p/MPa,{X}" + rows(form="{n}0,{}"), "p/MPa"),
        (f"{TITLE}KCl (mol/kg),{X}" + rows(form="0.{n},{}"), "KCl"),
        (f"{TITLE}{X}\np = 0.1 MPa{rows()}\np = 20 MPa{rows()}", "2 data sets"),
        (f"With 5 % NaCl: {TITLE}{X}{rows()}\nWith 9 % NaCl: {TITLE}{X}{rows()}", "2 data sets"),
    ],
    ids=lambda value: value if len(value) < 20 else "",
)
def test_a_basis_waves_nothing_else_through(text, named, basis):
    with pytest.raises(InputError, match=named):
        read_bytes(text.encode(), "file", basis=basis, temperature=298.15)


@pytest.mark.parametrize(
    "words",
    ["Massenanteile", "ułamki masowe", "массовые доли", "質量分率", "tömegtört szerinti adatok"],
)
def test_the_symbol_x_does_not_outrank_another_language(words):
    text = f"{words}\n{TITLE}{X}{rows()}"
    assert [question.answer for question in draft_of(text).questions] == ["basis"]
    assert_right(draft_of(text, basis="mass").measurements, "mass")


def test_an_answer_does_not_overrule_a_title_in_silence():
    text = minor("{name}", 1, f"Mass fractions of {TITLE}")
    assert draft_of(text, basis="mole").questions[0].about == ("mole basis",)


@pytest.mark.parametrize(
    ("unit", "basis", "scale"), [("g/100 g solvent", "mass", 100), ("mol/kg", "mole", 1000)]
)
def test_ratios_and_molalities_are_converted_once_confirmed(unit, basis, scale):
    ratios = LINES / LINES.max(axis=2, keepdims=True) * scale
    ratios /= MASSES[[0, 2], None] if basis == "mole" else 1
    headings = ",".join(f"{NAMES[k]} ({unit})" for k in (1, 2, 0, 1))
    text = TITLE + PHASES + headings + rows(MINOR, lines=ratios)
    assert [question.about for question in draft_of(text).questions] == [(unit,)]
    assert_right(read_bytes(text.encode(), "file", confirmed=[unit]), basis)


def test_small_percentages_are_asked_about():
    text = f"Mole percent, {TITLE}x1 aq,x2 aq,x1 org,x2 org" + rows([0, 1, 3, 4])
    assert [question.answer for question in draft_of(text).questions] == ["percent"]
    assert_right(draft_of(text, percent=False).measurements, "mole")


def test_a_row_that_is_left_out_still_lends_its_temperature():
    text = f"{SYSTEM}\nT/K,{X}\n300{rows(form=',{}')[1:]}\n310{rows(form=',{}')[1:]}"
    assert (
        draft_of(text, skipped_rows=[6]).measurements.temperatures.tolist() == [300] * 3 + [310] * 2
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (TITLE + X + rows(cell="{:.3f}(4)"), 0.004),
        (TITLE + X + rows(ALL, 100, cell="{:.1f} ± 0.4"), 0.004),
        (TITLE + X + rows() + "\nStandard uncertainties are u(T) = 0.1 K and u(x) = 0.002.", 0.002),
        (TITLE + X + rows() + "\nU(x) = 0.006 (k = 2)", 0.003),
        (TITLE + X.replace(",", ",sd,") + ",sd" + rows(cell="{},0.005"), 0.005),
    ],
    ids=range(5),
)
def test_stated_uncertainties_are_kept(text, expected):
    data = read_bytes(text.encode(), "file")
    assert_right(data, "mole")
    np.testing.assert_allclose(data.uncertainties, expected)


def test_pressures_are_kept_in_kilopascals():
    for text in (f"{TITLE}P (bar),{X}" + rows(form="2,{}"), f"At 0.2 MPa: {TITLE}{X}{rows()}"):
        assert read_bytes(text.encode(), "file").pressures.tolist() == [200] * 3


def test_molar_masses_are_held_against_the_names():
    above = "# molar_mass: 88.1; 60.05; 18.02\n"
    assert "“water” is given 88.1" in " ".join(draft_of(above + minor("x{k}")).measurements.notes)
    assert draft_of(above + minor("w{k}")).questions[0].about == ("water = 88.1",)
    densities = "# molar_mass: 18; 46\nT/K,x ethanol,x water,rho/(kg/m3)\n298,0.2,0.8,930"
    assert draft_of(densities).questions[0].about == ("ethanol = 18",)


@pytest.mark.parametrize("name", ["Dextran", "Triton X-100", "Tween 80", "Brij 35", "Pluronic L64"])
def test_a_polymer_or_surfactant_has_no_molar_mass_by_name(name):
    assert suggest(name).molar_mass is None


@pytest.mark.parametrize(
    "table",
    [
        "T/°F,x1,ρ/(g/cm3)\n77,0.2,0.93\n77,0.6,0.84",
        "T/K,ethanol (mol%),density (kg/m3)\n298.15,20%,930\n298.15,60%,840",
        "T/K,10^3 x1,10^3 ρ/(g/cm3)\n298.15,200,930\n298.15,600,840",
        "T = 298.15 K\nx1,ρ/(kg/m3),x1,ρ/(kg/m3)\n0.2,930,0.6,840",
        "T = 298.15 K\nx1,0.2,0.6\nρ/(kg/m3),930,840",
        "T/K,x1,ρ/(kg/m3)\n298.15,0.2,930.0a\n298.15,0.6,840\nMean,0.4,885",
    ],
    ids=range(6),
)
def test_densities_are_told_by_their_header_and_read_alike(table):
    draft = draft_of(f"ethanol (1) + water (2)\n{table}")
    assert (draft.kind, draft.measurements) == ("densities", None)
    points = [(p.T, p.x[0], p.density) for p in draft.densities.mixtures[0].points]
    np.testing.assert_allclose(points, [(298.15, 0.2, 930), (298.15, 0.6, 840)])


SCALES = {"×10^3": 1e3, "×10⁻⁴": 1e4, "ppm": 1e6, "‰": 1e3, "%": 100, "thousandths": 1e3}
STRANGE = ["g/L", "mol/kg", "vol%", "ppt", "lb/gal", "×7", "÷ 4", "dozens", "per gross", "‱"]


def test_an_added_unit_or_scale_gives_the_right_numbers_or_a_question():
    outcomes = set()
    for seed in range(400):
        pick = random.Random(seed).choice
        invented = "".join(pick("bdgkvz") + pick("aiou") for _ in range(3))
        word = pick([*SCALES, *STRANGE, invented, f"{invented}/kg"])
        # What is not understood shrinks the numbers, so that no sum gives it away.
        scale, form, title = SCALES.get(word, 0.5), pick(["x{k}", "{name}", "x {name}"]), TITLE
        place, below = pick(["heading", "unit row", "title", "footnote"]), ""
        if place == "heading":
            form += pick([" ({})", " [{}]", " / {}", " {}"]).format(word)
        elif place == "title":
            title = pick(["Compositions ({}) of ", "Values in {} for "]).format(word) + TITLE
        elif place == "footnote":
            below = pick(["\nAll values in {}.", "\nUnits: {}", "\n# unit = {}"]).format(word)
        lines = (minor(form, scale, title) + below).split("\n")
        if place == "unit row":
            lines.insert(3, ",".join([word] * 4))
        draft = draft_of("\n".join(lines), basis="mole")
        outcomes.add(draft.data is None)
        if draft.data:
            assert word in SCALES, lines
            assert_right(draft.measurements, "mole")
    assert outcomes == {True, False}
