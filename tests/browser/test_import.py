"""The import page, from each of its ways in."""

import numpy as np
import openpyxl
from playwright.sync_api import expect

from tieline.intake import read_bytes
from tieline.intake.examples import template
from tieline.store.systems import list_systems, load_measurements, load_upload

NAMES = ["water", "acetone", "toluene"]
PRINTED = np.array([row.split(b",")[1:] for row in template().splitlines()[-6:]], dtype=float)
EXPECTED = read_bytes(template(), "").compositions


def settled(page):
    expect(page.locator("#reading:not([aria-busy]) #status")).to_be_visible()


def describe(page, roles):
    settled(page)
    page.get_by_label("Temperature", exact=True).fill("298.15")
    page.get_by_label("Basis").select_option("mole")
    for number, name in enumerate(NAMES, 1):
        page.get_by_label(f"Name of component {number}").fill(name)
    for column, role in enumerate(roles, 1):
        page.get_by_label(f"Column {column} holds").select_option(label=role)


def save(page, stage):
    page.get_by_role("button", name="Save and continue").first.click()
    expect(page.get_by_role("heading", name="Tie lines as read")).to_be_visible()
    system = list_systems(stage.workspace)[0]
    return load_measurements(stage.workspace, system.id), load_upload(stage.workspace, system.id)


def test_a_headerless_workbook_is_imported_by_mapping_its_columns(stage, new_page, tmp_path):
    workbook, file = openpyxl.Workbook(), tmp_path / "lab.xlsx"
    for row in PRINTED[:, [3, 0, 4, 1, 5, 2]].tolist():
        workbook.active.append(row)
    workbook.save(file)
    page = new_page()
    page.goto(f"{stage.url}/")
    page.set_input_files("[type=file]", file)
    describe(page, [f"{phase}: {name}" for name in NAMES for phase in ("II", "I")])
    expect(page.locator("#preview .ternary .point")).to_have_count(12)

    page.reload()
    expect(page.get_by_text("Suggested: acetone (C3H6O, CAS 67-64-1)")).to_be_visible()
    page.get_by_role("group", name="Component 2").get_by_role("button", name="Confirm").click()
    assert list_systems(stage.workspace) == []
    page.get_by_role("group", name="Component 3").get_by_label("Molar mass").fill("C7H8")

    stored, upload = save(page, stage)
    assert (stored.names, set(stored.temperatures)) == (NAMES, {298.15})
    np.testing.assert_allclose(stored.compositions, EXPECTED)
    assert (stored.components[1].cas, stored.components[1].q) == ("67-64-1", 2.336)
    assert round(stored.components[2].molar_mass, 2) == 92.14
    assert upload == file.read_bytes()


def test_a_pasted_table_is_mapped_and_corrected_on_a_phone(stage, new_page):
    rows = [[str(k + 1), *(f"{100 * x:.2f}" for x in row)] for k, row in enumerate(PRINTED)]
    correct, rows[2][2] = rows[2][2], "<b>oops"
    page = new_page(viewport={"width": 360, "height": 740})
    page.goto(f"{stage.url}/")
    page.get_by_role("link", name="Paste a table").click()
    page.get_by_label("Paste a table").fill("\n".join(map(" ".join, [*rows, rows[0]])))
    page.get_by_role("button", name="Read the table").click()
    describe(page, ["Not used", *(f"{phase}: {name}" for phase in ("I", "II") for name in NAMES)])

    cell = page.get_by_label("Row 3, column 3")
    expect(cell).to_have_attribute("aria-invalid", "true")
    page.get_by_role("button", name="Save and continue").last.click()
    expect(page.locator("#findings")).to_be_focused()
    expect(page.locator("#findings")).to_contain_text("<b>oops")
    cell.fill(correct)
    expect(page.locator("#row-7 .badge")).to_have_text("duplicate")
    expect(cell).to_be_focused()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    page.get_by_label("Use row 7").uncheck()
    np.testing.assert_allclose(save(page, stage)[0].compositions, EXPECTED)


def test_a_typed_table_is_stored_and_can_be_edited_again(stage, new_page):
    page = new_page()
    page.goto(f"{stage.url}/import")
    page.get_by_role("button", name="Start an empty table").click()
    describe(page, [])
    page.get_by_label("Row 1, column 1").focus()
    for value in PRINTED[0]:
        page.keyboard.insert_text(str(value))
        page.keyboard.press("Tab")
    page.get_by_label("Row 2, column 1").evaluate(
        """(cell, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text", text);
            cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
        }""",
        "\r\n".join("\t".join(map(str, row)) for row in PRINTED[1:]),
    )
    np.testing.assert_allclose(save(page, stage)[0].compositions, EXPECTED)

    page.get_by_role("button", name="Edit a copy").click()
    page.get_by_label("Use row 2").uncheck()
    np.testing.assert_allclose(save(page, stage)[0].compositions, np.delete(EXPECTED, 1, axis=0))
    assert len(list_systems(stage.workspace)) == 2
