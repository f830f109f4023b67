"""Numbers typed with commas, on every form."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_equilibrium import inspect, press
from tests.browser.test_fit_form import sent
from tests.pages import samples
from tieline.jobs.kinds.equilibrium import EQUILIBRIUM
from tieline.store.jobs import list_jobs


def answer(page, label):
    page.locator("#number-note").get_by_role("button", name=label, exact=True).click()


def test_every_numeric_field_of_every_form_is_read_by_the_parser(stage, new_page):
    system = stage.add_system(samples.measurements())
    fit = stage.add_result(system, samples.result())
    page = new_page()
    # A figure would rightly be refused at 1200 K, sooner or later than the test ends.
    page.route("**/*?figure=*", lambda route: route.fulfill(body=""))
    forms = f"systems/{system} studies density equilibrium equilibrium_study fits/{fit}".split()
    for path in forms:
        page.goto(f"{stage.url}/{path}")
        expect(page.locator("main")).to_be_visible()
        fields = page.locator("input[data-number]")
        fields.evaluate_all(
            """fields => fields.forEach(field => {
                field.value = "1 200,0";
                field.dispatchEvent(new Event("change", { bubbles: true }));
            })"""
        )
        assert fields.count(), path
        for field in fields.all():
            expect(field).to_have_value("1200.0")


def test_the_calculator_asks_and_solves_what_was_meant(stage, new_page):
    page = new_page(viewport={"width": 360, "height": 740})
    page.goto(f"{stage.url}/equilibrium")
    page.locator("a[href*='example=']").first.click()
    feeds = page.get_by_label("Feed / mol")
    feeds.nth(1).fill("0,3")
    feeds.first.fill("1,200")
    feeds.first.press("Enter")
    expect(page.locator("#number-note")).to_contain_text("What does “1,200” mean?")
    expect(feeds.nth(1)).to_have_value("0.3")
    inspect(page)
    assert list_jobs(stage.workspace, EQUILIBRIUM.name) == []
    answer(page, "1200")
    feeds.first.press("Enter")
    expect(page.locator("#progress")).to_be_visible()
    [job] = list_jobs(stage.workspace, EQUILIBRIUM.name)
    assert EQUILIBRIUM.open(stage.workspace, job.id).request.problem.feed[:2] == [1200, 0.3]


def test_a_study_asks_whether_a_comma_separates(stage, new_page):
    stage.add_system(samples.measurements())
    page = new_page()
    page.goto(f"{stage.url}/studies")
    page.get_by_text("Settings for all runs").click()
    page.get_by_label("Non-randomness").fill("0,3")
    page.get_by_label("Bounds").fill("−0,5 to 5; 0 to 9")
    page.get_by_label("Iterations", exact=True).fill("1,500")
    press(page, "Start the study")
    expect(page.locator("#number-note button")).to_have_text(["1500", "1 and 500"])
    answer(page, "1500")
    posted = sent(page, "Start the study")
    assert (posted["fit"]["alpha"], posted["fit"]["iterations"]) == ("0.3", "1500")
    assert posted["compare"]["bounds"] == [["-0.5", "5"], ["0", "9"]]


def test_the_fit_form_sends_what_it_shows(stage, new_page):
    page = new_page()
    page.goto(f"{stage.url}/systems/{stage.add_system(samples.measurements())}")
    for fold in (
        "Options",
        "Fix or bound parameters",
        "Weights",
        "A known γ∞, solubility or azeotrope",
    ):
        page.get_by_text(fold, exact=True).click()
    press(page, "Add a parameter")
    press(page, "Add a γ∞")
    page.get_by_label("Tie line 2").fill("0,5")
    page.get_by_label("Fix at").fill("−1,200.5")
    page.get_by_label("γ∞", exact=True).fill("1 200")
    page.get_by_label("At T / K").fill("298,15")
    posted = sent(page, "Fit with these options")
    assert (posted["fixed"], posted["tie_line_weights"]) == ({"b12": -1200.5}, [1, 0.5, 1])
    assert posted["known_gamma_infinity"][0][2:] == [1200, 298.15]


@pytest.mark.parametrize("path", ["studies", "equilibrium_study", "equilibrium", "density"])
def test_a_second_click_while_the_next_page_loads_starts_no_second_job(stage, new_page, path):
    stage.add_system(samples.measurements())
    page, posts = new_page(), []
    page.goto(f"{stage.url}/{path}")
    if path == "equilibrium":
        page.locator("a[href*='example=']").first.click()
    if path == "density":
        page.get_by_role("button", name="try an example").click()
        expect(page.locator("#constants")).to_be_visible()

    def accept(route):
        posts.append(route.request.url)
        route.fulfill(status=202, json={"id": "slow"})

    page.route("**/api/v1/**", accept)
    # With no content the browser stays, as it does while a page is slow to come.
    page.route("**/slow", lambda route: route.fulfill(status=204))
    button = page.locator("form:has([role=alert]) .button.primary").last
    with page.expect_response("**/slow"):
        button.click(no_wait_after=True)
    expect(page.locator("form[aria-busy]")).to_have_count(1)
    button.click(no_wait_after=True)
    assert len(posts) == 1
