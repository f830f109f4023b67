"""From a doubted fit to a simulator file, and the form's aims and known values."""

from playwright.sync_api import expect

from tests.browser.accessibility import serious_findings
from tests.browser.tabs import open_tab
from tests.browser.test_user_path import download
from tests.pages.samples import measurements
from tests.servers import PATIENCE_SECONDS, Server
from tieline.intake.examples import EXAMPLES
from tieline.jobs.kinds.tie_lines import FIT
from tieline.store.jobs import list_jobs

FIT_TIME = 1000 * PATIENCE_SECONDS


def test_from_a_doubted_fit_to_a_simulator_file(tmp_path, new_page):
    with Server(tmp_path) as server:
        content = EXAMPLES["acetic-acid"].content()
        system = server.api.post("/systems", files={"file": ("data.csv", content)}).json()["id"]
        page = new_page(viewport={"width": 375, "height": 800})
        page.goto(f"{server.url}/systems/{system}")
        page.get_by_role("button", name="Fit", exact=True).dblclick()
        expect(page.locator("#verdict")).to_be_visible(timeout=FIT_TIME)
        expect(page.locator("#verdict")).to_contain_text("Not for distillation")
        open_tab(page, "Binaries")
        expect(page.locator("#binaries h3").first).to_contain_text("doubted")
        expect(page.locator("#boiling .plot svg").first).to_be_visible()
        assert serious_findings(page) == []
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

        page.get_by_role("button", name="Refit for a simulator").dblclick()
        expect(page.locator("#prior")).to_contain_text("The prior took the RMSD")
        fits = server.api.get(f"/systems/{system}/fits").json()
        asked = [(fit["options"]["aim"], fit["options"]["alpha"]) for fit in fits]
        assert sorted(asked) == [("closest", 0.2), ("simulation", "fit")]

        page.get_by_role("link", name="Compare with the closest fit").click()
        expect(page.locator("#side-by-side")).to_contain_text("water + acetic acid")
        expect(page.locator(".plot .ternary")).to_have_count(2)
        assert serious_findings(page) == []
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

        page.get_by_role("link", name="Download fit 2").click()
        aspen = download(page, "Aspen Plus")
        assert "; Verdict: Sound fit" in aspen
        assert "The prior took the RMSD" in aspen
        assert aspen.count("BPVAL") == 6


def test_the_aim_and_known_values_survive_running_again(stage, new_page):
    page = new_page()

    def fit():
        page.get_by_role("button", name="Fit", exact=True).click()
        expect(page.locator("#progress")).to_be_visible()
        options = list_jobs(stage.workspace, FIT.name)[0].options
        page.get_by_role("link", name="Change and run again").click()
        return options

    page.goto(f"{stage.url}/systems/{stage.add_system(measurements())}")
    page.get_by_label("For a simulator").check()
    for fold in ("Options", "A known γ∞, solubility or azeotrope"):
        page.get_by_text(fold, exact=True).click()
    page.get_by_role("button", name="Add a solubility").click()
    page.get_by_label("Solubility of").select_option("ketone")
    page.locator("#known select").last.select_option("water")
    page.locator("#known").get_by_label("Mole fraction").fill("1.4e-5")
    page.get_by_label("At T / K").fill("298.15")
    first = fit()
    assert (first["aim"], first["alpha"]) == ("simulation", "fit")
    assert first["known_solubility"] == [["ketone", "water", 1.4e-5, 298.15]]
    assert fit() == first

    page.get_by_label("Choice of α").select_option("One number")
    assert fit() == first | {"alpha": 0.2}
    assert fit() == first | {"alpha": 0.2}

    page.get_by_label("Model").select_option("UNIQUAC")
    expect(page.get_by_label("r of water")).to_have_value("0.92")
    expect(page.get_by_label("Solubility of")).to_have_value("ketone")
