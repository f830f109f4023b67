"""An answer on the import page stays with what it was given for."""

import io

import numpy as np
import openpyxl
import pytest
from playwright.sync_api import expect

from tests.browser.accessibility import serious_findings
from tests.browser.test_import import PRINTED, save, settled
from tests.intake.writers import thermoml

HEADER = [
    f"{name} ({phase})" for phase in ("I", "II") for name in ("water", "acetic acid", "toluene")
]
ROWS = PRINTED.tolist()


def csv(*rows):
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


def opened(stage, new_page, content, name="data.csv"):
    page = new_page()
    page.goto(f"{stage.url}/")
    page.set_input_files("[type=file]", {"name": name, "mimeType": "text/plain", "buffer": content})
    settled(page)
    return page


def choose(page, label, **option):
    page.get_by_label(label, exact=True).select_option(**option)
    settled(page)


def in_moles(masses):
    moles = PRINTED.reshape(-1, 2, 3) / masses
    return moles / moles.sum(axis=2, keepdims=True)


@pytest.mark.parametrize("way", ["name", "heading", "copy"])
def test_confirmed_constants_go_with_the_name(stage, new_page, way):
    page = opened(stage, new_page, csv(HEADER, *ROWS))
    page.get_by_label("Temperature", exact=True).fill("298,15")
    choose(page, "Basis", value="mass")
    acid = page.get_by_role("group", name="Component 2")
    acid.get_by_role("button", name="Confirm").click()
    expect(acid.get_by_label("CAS number")).to_have_value("64-19-7")
    if way == "copy":
        assert save(page, stage)[0].components[1].cas == "64-19-7"
        page.get_by_role("button", name="Edit a copy").click()
        settled(page)
    if way == "name":
        page.get_by_label("Name of component 2").fill("formic acid")
    else:
        page.get_by_label("Row 1, column 2").fill("formic acid (I)")
        page.get_by_label("Row 1, column 5").fill("formic acid (II)")
    expect(acid).to_contain_text("Suggested: formic acid")
    expect(acid.get_by_label("CAS number")).to_have_value("")
    stored, _ = save(page, stage)
    formic = stored.components[1]
    assert (formic.name, round(formic.molar_mass, 1), formic.r) == ("formic acid", 46.0, None)
    assert formic.cas in (None, "64-18-6")
    assert set(stored.temperatures) == {298.15}
    np.testing.assert_allclose(stored.compositions, in_moles([18.015, 46.025, 92.138]), rtol=1e-4)
    expect(page.locator("#constants-used")).to_contain_text("formic acid 46.025")


def test_what_was_looked_up_goes_with_the_cas_number(stage, new_page):
    page = opened(stage, new_page, csv(["T/K", *HEADER], *([300, *row] for row in ROWS)) + b"\nend")
    acid = page.get_by_role("group", name="Component 2")
    acid.get_by_role("button", name="Confirm").click()
    expect(acid.get_by_label("Molar mass")).not_to_have_value("")
    acid.get_by_label("Molar mass").blur()
    acid.get_by_label("CAS number").fill("64-18-6")
    expect(acid).to_contain_text("Suggested: formic acid")
    for label in ("Molar mass", "r", "q"):
        expect(acid.get_by_label(label, exact=len(label) == 1)).to_have_value("")


def test_each_sheet_has_its_own_answers(stage, new_page):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "bare"
    titled = book.create_sheet("titled")
    titled.append(["Tie lines in mole fractions at 318.15 K"])
    for sheet in book:
        for row in (HEADER, *ROWS):
            sheet.append(row)
    book.save(file)
    page = opened(stage, new_page, file.getvalue(), "lab.xlsx")
    choose(page, "Sheet", value="bare")
    page.get_by_label("Temperature", exact=True).fill("25")
    choose(page, "Unit", value="C")
    choose(page, "Basis", value="mass")
    page.get_by_label("Use row 3").uncheck()
    page.get_by_label("Name of component 3").fill("benzene")

    choose(page, "Sheet", value="titled")
    expect(page.get_by_label("Temperature", exact=True)).to_have_value("")
    stored, _ = save(page, stage)
    assert (stored.basis, set(stored.temperatures)) == ("mole", {318.15})
    assert stored.names[2] == "toluene"
    np.testing.assert_allclose(stored.compositions, in_moles(1))

    page.go_back()
    settled(page)
    choose(page, "Sheet", value="bare")
    stored, _ = save(page, stage)
    assert (stored.basis, set(stored.temperatures)) == ("mass", {298.15})
    assert (stored.names[2], len(stored)) == ("benzene", 5)


def test_each_data_set_of_a_record_has_its_own_ticks_and_edits(stage, new_page):
    measured = [(k, liquid) for liquid in (1, 2) for k in (1, 2, 3)]
    one, other = (
        thermoml(["water", "acetone", solvent], [(["T"], measured, [[T, *row] for row in ROWS])])
        for solvent, T in (("toluene", 298.15), ("benzene", 318.15))
    )
    # The second's own solvent and data, as compound 4 of the first record.
    more = other.replace(b"<nOrgNum>3<", b"<nOrgNum>4<").splitlines()[3:]
    # As record.xml it would open in the list of its data sets.
    page = opened(stage, new_page, b"\n".join([*one.splitlines()[:-1], *more]), "record")
    choose(page, "Data set", value="1")
    first, second = (page.locator("#cells tr", has_text=f"tie line {k}") for k in (1, 2))
    first.get_by_role("textbox").first.fill("299")
    second.get_by_role("checkbox").click()
    choose(page, "Data set", value="2")
    page.reload()
    stored, _ = save(page, stage)
    assert stored.temperatures.tolist() == [318.15] * 6
    np.testing.assert_allclose(stored.compositions, in_moles(1))

    page.go_back()
    settled(page)
    choose(page, "Data set", value="1")
    assert save(page, stage)[0].temperatures.tolist() == [299, *[298.15] * 4]


def test_an_unticked_row_still_gives_its_block_the_temperature_and_the_solvent(stage, new_page):
    header = ["solvent", "T/K", *(f"x{k} ({phase})" for phase in ("I", "II") for k in (1, 2, 3))]
    firsts = {0: ["toluene", 298.15], 3: ["benzene", 308.15]}
    rows = [[*firsts.get(k, ["", ""]), *row] for k, row in enumerate(ROWS)]
    page = opened(stage, new_page, csv(header, *rows))
    choose(page, "Data set", index=2)
    page.get_by_label("Use row 5").uncheck()
    stored, _ = save(page, stage)
    assert set(stored.temperatures) == {308.15}
    np.testing.assert_allclose(stored.compositions, in_moles(1)[4:])


def test_a_yes_can_be_given_and_taken_back(stage, new_page):
    lines = [["# basis: mass"], ["# molar_mass: 18.015; 120.1; 92.138"], ["T/K", *HEADER]]
    page = opened(stage, new_page, csv(*lines, *([300, *row] for row in ROWS)))
    for button in ("Yes", "Take back", "Yes"):
        page.get_by_role("button", name=button, exact=True).click()
        settled(page)
    stored, _ = save(page, stage)
    np.testing.assert_allclose(stored.compositions, in_moles([18.015, 120.1, 92.138]))
    expect(page.locator("#changes")).to_contain_text("You said yes to “acetic acid = 120.1”")


def test_the_page_of_a_system_shows_what_was_printed_and_changed(stage, new_page):
    rows = [[f"{100 * x:.2f}" for x in row] for row in ROWS]
    right, rows[0][1] = rows[0][1], "<b>0"
    page = opened(
        stage, new_page, csv(["# basis: mass"], ["T/K", *HEADER], *([300, *row] for row in rows))
    )
    page.get_by_label("Row 3, column 3").fill(right)
    page.get_by_label("Use row 4").uncheck()
    save(page, stage)
    expect(page.locator("#printed tr", has_text="tie line 2").locator("td")).to_have_text(
        ["300", *rows[2]]
    )
    expect(page.locator("#printed .edited")).to_have_text(right)
    expect(page.locator("#changes li")).to_have_text(
        [f"Row 3, column 3: “<b>0” was changed to “{right}”.", "Left out: row 4."]
    )
    expect(page.locator("#constants-used")).to_contain_text("acetic acid 60.05")
    page.set_viewport_size({"width": 360, "height": 740})
    assert serious_findings(page) == []
    page.wait_for_function("() => document.documentElement.scrollWidth <= innerWidth")
