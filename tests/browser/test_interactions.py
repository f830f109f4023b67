"""What the scripts do, under a path prefix and with the fits played by the test."""

import re

from playwright.sync_api import expect

from tests.pages.samples import measurements, result
from tests.servers import wait_for
from tieline.intake.examples import template
from tieline.jobs.kinds.tie_lines import FIT
from tieline.store.jobs import list_jobs
from tieline.store.systems import delete_system, list_systems


def test_a_refused_file_is_explained_and_can_be_chosen_again(
    stage, new_page, console_errors, tmp_path
):
    page, file = new_page(), tmp_path / "mine.csv"
    page.goto(f"{stage.url}/")
    file.write_bytes(b"")
    page.set_input_files("[type=file]", file)
    expect(page.get_by_role("alert")).to_contain_text(re.compile(r"mine\.csv.*empty"))
    assert "422" in console_errors.pop()
    assert list_systems(stage.workspace) == []

    file.write_bytes(template())
    page.set_input_files("[type=file]", file)
    expect(page.get_by_role("heading", name="Tie lines as read")).to_be_visible()


def test_controls_show_once_they_listen_and_do_not_wait_for_plotly(stage, new_page):
    page, scripts, plotly = new_page(), [], []
    page.route("**/deletion.js", lambda route: scripts.append(route))
    page.route("**/plotly.min.js", lambda route: plotly.append(route))
    page.goto(f"{stage.url}/systems/{stage.add_system(measurements())}", wait_until="commit")
    is_parsed = "document.readyState !== 'loading'"
    wait_for(lambda: page.evaluate(is_parsed) and scripts and plotly, "the page to ask for both")
    expect(page.locator("#delete")).to_be_hidden()

    scripts.pop().continue_()
    page.locator("#delete").click()
    expect(page.get_by_role("dialog")).to_be_visible()
    expect(page.locator("#diagram .plot")).to_be_empty()
    plotly.pop().continue_()
    expect(page.locator("#diagram .point").first).to_be_attached()


def test_the_keyboard_alone_starts_a_fit_of_an_example(stage, new_page):
    def press(name):
        for _ in range(20):
            page.keyboard.press("Tab")
            if page.evaluate("document.querySelector('main :focus')?.innerText ?? ''").startswith(
                name
            ):
                with page.expect_event("load"):
                    return page.keyboard.press("Enter")
        raise AssertionError(f"Tab never reaches {name}")

    page = new_page()
    page.goto(f"{stage.url}/")
    press("Methanol")
    press("Fit")
    expect(page.get_by_text("Fit with default options")).to_be_visible()


def test_options_reach_the_fit_and_a_refusal_is_shown(stage, new_page, console_errors):
    page = new_page()
    page.goto(f"{stage.url}/systems/{stage.add_system(measurements())}")
    page.get_by_text("Options", exact=True).click()
    page.get_by_label("Non-randomness").fill("7")
    page.get_by_role("button", name="Fit", exact=True).click()
    expect(page.get_by_role("alert")).to_contain_text("Non-randomness α: must be")
    assert "422" in console_errors.pop()

    page.get_by_label("Non-randomness").fill("0.3")
    page.get_by_text("Search", exact=True).click()
    page.get_by_label("Lowest a + b/T").fill("0")
    page.get_by_role("button", name="Fit", exact=True).click()
    expect(page.get_by_label("Highest a + b/T")).to_be_focused()
    page.get_by_label("Highest a + b/T").fill("12.5")
    page.get_by_label("objective alone").check()
    page.get_by_role("button", name="Fit", exact=True).click()
    expect(page.locator("#progress")).to_be_visible()
    [fit] = list_jobs(stage.workspace, FIT.name)
    chosen = {"alpha": 0.3, "bounds": [0, 12.5], "allow_unsound": True, "population": None}
    assert chosen.items() <= fit.options.items()


def test_progress_explains_the_wait_and_survives_an_outage(stage, new_page, console_errors):
    stage.queue.compiling = True
    fit = stage.queue_fit(stage.add_system(measurements()))
    page = new_page()
    page.goto(f"{stage.url}/fits/{fit}")
    expect(page.get_by_text("compiling its numerical routines")).to_be_visible()

    lease = stage.claim(fit)
    lease.renew(0.4, "Searching", [(10, 0.1), (90, 0.02)])
    expect(page.locator("#convergence .point")).to_have_count(2)
    expect(page.locator("#convergence .ytick text").first).to_have_text("0.001")
    expect(page.locator("#best-rmsd")).to_have_text("0.0200")
    expect(page.locator("#percent")).to_have_text("40 %")
    expect(page.get_by_text("compiling its numerical routines")).to_be_hidden()

    closing = stage.app.state.services.closing
    stage.reachable = False
    closing.set()
    expect(page.get_by_text("reconnects by itself")).to_be_visible()
    lease.renew(0.8, "Checking", [(10, 0.1), (90, 0.02), (200, 0.005)])
    closing.clear()
    stage.reachable = True
    expect(page.locator("#convergence .point")).to_have_count(3)
    expect(page.get_by_text("reconnects by itself")).to_be_hidden()

    lease.finish(result().model_dump(mode="json"), [])
    expect(page.locator("#rmsd")).to_have_text("0.00420")
    console_errors[:] = [error for error in console_errors if "502" not in error]


def test_progress_ends_when_the_system_is_deleted_elsewhere(stage, new_page, console_errors):
    system = stage.add_system(measurements())
    page = new_page()
    page.goto(f"{stage.url}/fits/{stage.queue_fit(system)}")
    expect(page.locator("#stage")).to_contain_text("Waiting")
    delete_system(stage.workspace, system)
    expect(page.get_by_text("There is no such fit")).to_be_visible()
    console_errors[:] = [error for error in console_errors if "404" not in error]


def test_the_arrow_keys_choose_the_temperature(stage, new_page):
    data = measurements(temperatures=[300, 320, 300])
    page = new_page()
    page.goto(f"{stage.url}/fits/{stage.add_result(stage.add_system(data), result(data))}")
    page.locator("#diagram").get_by_role("radio", name="300 K").press("ArrowRight")
    expect(page.locator("#diagram figure:visible")).to_contain_text("Tie lines at 320 K")
    # Two ends, measured and correlated, and the plait point.
    expect(page.locator("#diagram figure:visible .ternary .point")).to_have_count(5)


def test_deleting_asks_first(stage, new_page):
    page = new_page()
    page.goto(f"{stage.url}/systems/{stage.add_system(measurements())}")
    page.get_by_role("button", name="Delete this system").click()
    expect(page.get_by_role("button", name="Keep it")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog")).to_be_hidden()
    assert len(list_systems(stage.workspace)) == 1

    page.get_by_role("button", name="Delete this system").click()
    page.get_by_role("button", name="Delete", exact=True).click()
    expect(page.get_by_text("Nothing here yet")).to_be_visible()
