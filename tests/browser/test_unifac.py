"""From UNIFAC's prediction on a result's page to other groups on the form."""

from playwright.sync_api import expect

import tieline
from tests.browser.accessibility import serious_findings
from tests.browser.tabs import open_tab
from tieline.intake.examples import template
from tieline.jobs.kinds.tie_lines import FIT
from tieline.store.jobs import list_jobs, share_job


def test_the_prediction_is_shown_and_its_groups_can_be_changed(
    stage, new_page, console_errors, tmp_path
):
    (tmp_path / "data.csv").write_bytes(template())
    data = tieline.read(tmp_path / "data.csv")
    fit = stage.add_result(stage.add_system(data), tieline.fit(data))
    page = new_page()
    for path in (f"shared/{share_job(stage.workspace, FIT.name, fit)}", f"fits/{fit}"):
        page.goto(f"{stage.url}/{path}")
        open_tab(page, "UNIFAC")
        card = page.locator("#unifac")
        expect(card.locator(".plot:not(:empty)")).to_have_count(2)
        expect(card).to_contain_text(f"{tieline.compare_unifac(data).predictions[0].rmsd:.3g}")
        expect(card.get_by_role("link")).to_have_count(path.startswith("fits") * 1)
    assert serious_findings(page) == []

    card.get_by_role("link", name="Change the groups").click()
    field = page.get_by_label("Groups of acetone")
    expect(field).to_have_value("CH3:1 CH3CO:1")
    field.fill("CH3:1 CO:1")
    page.get_by_role("button", name="Fit with these options").click()
    expect(page.get_by_role("alert")).to_contain_text("no subgroup “CO”")
    assert "422" in console_errors.pop()
    field.fill("CCC(C)=O")
    page.get_by_role("button", name="Fit with these options").click()
    expect(page.locator("#progress")).to_be_visible()
    (refit,) = (job for job in list_jobs(stage.workspace, FIT.name) if job.id != fit)
    assert refit.options["groups"] == {"2": "CCC(C)=O"}
