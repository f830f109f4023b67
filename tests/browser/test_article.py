"""From a dropped record, or several files, to the zip of an article."""

import io
import re
import zipfile

import openpyxl
from playwright.sync_api import expect

from tests.article.articles import published_record
from tests.browser.accessibility import serious_findings
from tests.browser.tabs import open_tab
from tests.browser.test_jobs import api, press  # noqa: F401
from tests.kinds.running import work
from tests.pages.samples import MARKUP_NAME
from tieline.intake.examples import template

SIDEWAYS = "document.documentElement.scrollWidth > innerWidth"


def drop(stage, page, files):
    page.goto(f"{stage.url}/")
    page.locator("main:not([data-loading]) #upload input[type=file]").set_input_files(files)
    page.wait_for_url(f"{stage.url}/import/several")


def test_a_record_with_five_systems_becomes_the_zip(stage, api, new_page, tmp_path):  # noqa: F811
    page = new_page()
    drop(stage, page, published_record(tmp_path))
    expect(page.locator("#parts input:checked")).to_have_count(5)
    assert serious_findings(page) == []
    page.get_by_role("button", name="Add 5 systems").dblclick()
    page.wait_for_url(re.compile(r"/article\?"))
    page.go_back()
    press(page, "Add 5 systems")
    page.wait_for_url(re.compile(r"/article\?"))
    assert len(api.get("/systems").json()) == 5

    page.locator("main:not([data-loading])").get_by_label("UNIQUAC").uncheck()
    page.locator("[name=temperatures]").select_option("apart")
    page.get_by_text("Compare with the literature").click()
    page.locator("#earlier").get_by_label(re.compile("heptyl")).check()
    page.reload()
    expect(page.locator("[name=systems]:checked")).to_have_count(4)
    expect(page.get_by_label("UNIQUAC")).not_to_be_checked()
    assert serious_findings(page) == []
    page.get_by_role("button", name="Fit", exact=True).dblclick()
    page.wait_for_url(re.compile(r"/articles/\w+$"))
    work(stage.workspace.database, page.url.rsplit("/", 1)[1])
    expect(page.locator("#verdict h2")).to_have_text(re.compile("^8 of 8 fits are sound"))
    expect(page.locator("#tab-fits h2").first).to_contain_text("+ ethyl acetate (3)")
    assert len(api.get("/articles").json()) == 1

    with page.expect_download(timeout=180_000) as download:
        page.get_by_role("link", name="Download everything (zip)").click()
    names = zipfile.ZipFile(download.value.path()).namelist()
    assert {"article.docx", "article.tex", "tables.xlsx", "figures/figure-1.pdf"} < set(names)
    assert sum(name.startswith("fits/") for name in names) == 8
    with page.expect_download() as download:
        page.locator("#tab-fits").get_by_role("link", name="JSON").first.click()
    name = download.value.suggested_filename
    assert re.fullmatch(r"nrtl-water-acetic-acid-ethyl-acetate-293-K-\w{6}\.json", name)

    page.set_viewport_size({"width": 380, "height": 800})
    for tab, shown in (("Tables", "table"), ("Methods", "p"), ("Figures", "img")):
        open_tab(page, tab)
        expect(page.locator(f"#tab-{tab.lower()} {shown}").first).to_be_visible(timeout=180_000)
        assert not page.evaluate(SIDEWAYS), tab
    assert serious_findings(page) == []


def test_of_several_files_the_open_ones_are_answered_or_left_out(stage, api, new_page):  # noqa: F811
    clean = template().decode()
    rows = [line for line in clean.splitlines() if not line.startswith("#")]
    no_temperature = "\n".join(["# basis: mole", *(row.partition(",")[2] for row in rows)])
    texts = {"a.csv": clean.replace("water", MARKUP_NAME), "b.csv": no_temperature}
    texts |= {"c.csv": clean, "notes.txt": "Dear colleague"}
    page = new_page(viewport={"width": 380, "height": 800})
    files = [{"name": n, "mimeType": "text/csv", "buffer": t.encode()} for n, t in texts.items()]
    drop(stage, page, files)
    expect(page.locator("#several h2")).to_have_text("2 data sets read, and 2 not yet")
    expect(page.locator("#parts > li").first).to_contain_text(MARKUP_NAME)
    assert not page.evaluate(SIDEWAYS)
    page.get_by_label(re.compile("c.csv")).uncheck()
    press(page, "Answer b.csv")
    page.get_by_label("Temperature", exact=True).fill("310")
    page.get_by_role("button", name="Return to the list").first.click()
    expect(page.locator("#several h2")).to_have_text("3 data sets read, and 1 not yet")
    page.reload()
    assert api.get("/systems").json() == []
    press(page, "Add 2 systems")
    expect(page.locator("[name=systems]:checked")).to_have_count(2)
    newest, oldest = api.get("/systems").json()
    assert (oldest["filename"], newest["filename"]) == ("a.csv", "b.csv")
    assert api.get(f"/systems/{newest['id']}").json()["tie_lines"][0]["T"] == 310


def test_all_sheets_of_a_workbook_are_taken_in(stage, api, new_page):  # noqa: F811
    book, content = openpyxl.Workbook(), io.BytesIO()
    for solvent in ("toluene", "benzene"):
        sheet = book.create_sheet(solvent)
        for line in template().decode().replace("toluene", solvent).splitlines():
            sheet.append([line] if line.startswith("#") else line.split(","))
    book.save(content)
    page = new_page()
    page.goto(f"{stage.url}/")
    upload = {"name": "a.xlsx", "mimeType": "application/zip", "buffer": content.getvalue()}
    page.locator("main:not([data-loading]) #upload input[type=file]").set_input_files(upload)
    press(page, "Take in all data sets of this file")
    press(page, "Add 2 systems")
    page.wait_for_url(re.compile(r"/article\?"))
    assert [system["components"][2] for system in api.get("/systems").json()] == [
        "benzene",
        "toluene",
    ]
