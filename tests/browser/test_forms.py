"""Back, reload, double clicks and refusals on every form of `forms.py`."""

import re

import pytest
from playwright.sync_api import expect
from sqlalchemy import func, select

from tests.api.labs import Lab
from tests.browser.accessibility import serious_findings
from tests.browser.conftest import served_stage
from tests.browser.forms import ELSEWHERE, FORMS, Things, enter, fit_options, press, unfold
from tests.support import ROOT
from tieline.intake.examples import template
from tieline.jobs.kinds.tie_lines import FIT
from tieline.store.jobs import list_jobs
from tieline.store.tables import jobs, systems

SHOWN = """part => [...part.querySelectorAll(":is(input, select, textarea):enabled")]
    .filter(field => field.type !== "range" && !field.closest(".tool[hidden]"))
    .map(field => [
        field.name || field.labels?.[0]?.firstChild.textContent.trim() || "",
        ["checkbox", "radio"].includes(field.type) ? field.checked : field.value,
    ])"""
# The figures have their own tests, and Plotly would take most of the time here.
NO_PLOTLY = """window.Plotly = {react: async () => {}, purge: () => {}};
    HTMLHeadElement.prototype.append = script => script.dispatchEvent(new Event("load"))"""


@pytest.fixture(scope="module")
def stage(tmp_path_factory):
    yield from served_stage(tmp_path_factory.mktemp("forms"))


@pytest.fixture
def things(stage, tmp_path):
    things = Things(stage, tmp_path)
    yield things
    for system in things.api.get("/systems").json():
        things.api.delete(f"/systems/{system['id']}").raise_for_status()
    things.api.close()


@pytest.fixture
def page(new_page):
    page = new_page()
    page.add_init_script(NO_PLOTLY)
    return page


def settled(page):
    expect(page.locator("main:not([data-loading])")).to_be_visible()
    busy = "[aria-busy], form[inert], [data-state=asking], #problem[hidden]"
    expect(page.locator(busy)).to_have_count(0)


def shown(page, form):
    settled(page)
    return page.locator(form.within).first.evaluate(SHOWN)


def expect_shown(page, form, fields, summary):
    settled(page)
    form.reveal(page)
    assert shown(page, form) == fields
    for words in summary:
        expect(page.locator(f"{form.within} .not-default:visible")).to_contain_text(words)


def expect_refusal(page, form):
    name, wrong, words = form.refused
    field = page.locator(f"{form.within} [name{name}]").first
    settled(page)
    right = field.input_value()
    field.fill(wrong)
    field.press("Enter")
    expect(page.locator(f"{form.within} [role=alert]:visible")).to_contain_text(words)
    expect(field).to_have_attribute("aria-invalid", "true")
    settled(page)
    field.fill(right)
    field.blur()
    expect(field).not_to_have_attribute("aria-invalid", "true")


def stored(stage):
    counts = (
        select(func.count()).select_from(systems),
        select(func.count()).where(jobs.c.parent_id.is_(None)),
    )
    with stage.workspace.database.reading() as connection:
        return sum(connection.scalar(count) for count in counts)


def leave(page, action):
    here = page.url
    action()
    expect(page).not_to_have_url(here)
    settled(page)
    return page.url


def test_no_form_is_left_out():
    def holding(folder, pattern):
        base = ROOT / "frontend" / folder
        files = (path for path in base.rglob("*.*") if re.search(pattern, path.read_text("utf-8")))
        return {path.relative_to(base).as_posix() for path in files}

    found = holding("templates", r"<form\b") | holding("scripts", r"\bleaveFor\(") - {"api.js"}
    listed = {source for form in FORMS.values() for source in form.sources.split()}
    assert found == listed | set(ELSEWHERE)
    assert set(ELSEWHERE.values()) <= set(globals())


@pytest.mark.parametrize("name", FORMS)
def test_reload_a_double_click_and_back(stage, things, page, console_errors, name):
    form = FORMS[name]
    page.goto(stage.url + form.path.format(things))
    settled(page)
    form.reveal(page)
    clean = shown(page, form) if not form.is_kept else None
    expect(page.locator(".not-default:visible")).to_have_count(0)
    form.fill(page)
    if form.refused:
        expect_refusal(page, form)
        assert all("422" in error for error in console_errors)
        console_errors.clear()
    filled = shown(page, form)
    assert filled or form.button
    assert filled != clean
    expected = filled if form.is_kept else clean

    page.reload()
    expect_shown(page, form, expected, form.summary)
    assert serious_findings(page) == []

    before = stored(stage)
    if not form.button:
        if not form.is_kept:
            form.fill(page)
        page.goto(f"{stage.url}/workspace")
        page.go_back()
        expect_shown(page, form, expected, form.summary)
        return
    button = page.locator(form.button).first
    made = leave(page, button.dblclick)
    assert stored(stage) == before + form.makes

    page.go_back()
    if name == "other aim":  # its button has become a link to the fit
        expect(page.locator("#other-aim a")).to_have_attribute("href", re.compile(made[-32:]))
        return
    expect_shown(page, form, expected, form.summary)
    assert leave(page, button.click) == made
    assert stored(stage) == before + form.makes


def test_what_is_sent_after_back_is_what_was_entered(stage, things, page):
    page.goto(f"{stage.url}/systems/{things.system}")
    fit_options(page)
    fit = page.locator("#fit-form > .primary")

    def fits():
        return list_jobs(stage.workspace, FIT.name, things.system)

    def fit_again(change=lambda: None):
        page.go_back()
        settled(page)
        change()
        return leave(page, fit.click)

    first = leave(page, fit.click)
    press(page, "Cancel the fit")
    expect(page.locator("#progress")).to_have_count(0)
    second = fit_again()
    options = [job.options for job in fits()]
    assert (second != first, options[0]) == (True, options[1])
    assert (options[0]["fixed"], options[0]["partly_miscible"]) == ({"b13": 300}, [[1, 3]])

    things.api.delete(f"/fits/{second[-32:]}").raise_for_status()
    assert fit_again() not in (first, second)
    fit_again(lambda: press(page, "Use the defaults"))
    usual = things.api.post(f"/systems/{things.system}/fits", json={}).json()["options"]
    assert [job.options == usual for job in fits()[:3]] == [1, 1, 0]

    # Another visit makes another, as does a program that posts twice.
    page.goto(f"{stage.url}/workspace")
    page.goto(f"{stage.url}/systems/{things.system}")
    before = stored(stage)
    leave(page, fit.click)
    assert stored(stage) == before + 1


def test_a_file_chosen_again_after_back_is_one_system(stage, page):
    def choose(content):
        file = {"name": "a.csv", "mimeType": "text/csv", "buffer": content}
        settled(page)
        made = leave(page, lambda: page.locator("#upload [type=file]").set_input_files(file))
        page.go_back()
        return made

    page.goto(f"{stage.url}/")
    before, corrected = stored(stage), template().replace(b"298.15", b"298.16")
    assert choose(template()) == choose(template()) != choose(corrected)
    assert stored(stage) == before + 2


def test_a_double_click_deletes_once(stage, things, page):
    page.goto(f"{stage.url}/fits/{things.fit}")
    before = stored(stage)
    page.locator("#delete").dblclick()
    leave(page, page.locator("#confirm-delete").dblclick)
    assert stored(stage) == before - 1


def test_the_second_click_presses_nothing_on_the_next_page(stage, things, page):
    page.goto(f"{stage.url}/fits/{stage.queue_fit(things.system)}")
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.locator("#cancel").hover()
    page.mouse.down(click_count=2)
    page.mouse.up(click_count=2)
    page.evaluate("url => fetch(url)", f"{stage.url}/api/v1/health")
    assert [url for url in requests if url.endswith("/cancel")] == []


def test_secrets_start_clean(tmp_path, page, console_errors):
    with Lab.running("sqlite", tmp_path, access_password="open sesame") as lab:
        for field, text in (("#password input", "open sesame"), ("#other-key .input", "a key")):
            page.goto(f"{lab.url}/workspace")
            for leave_and_return in (page.reload, lambda: [page.goto(lab.url), page.go_back()]):
                page.locator(field).fill(text)
                leave_and_return()
                expect(page.locator(field)).to_have_value("")
                assert text not in page.evaluate("JSON.stringify(history.state)")
            assert serious_findings(page) == []
            if "password" in field:
                page.locator(field).fill(text)
                page.locator("#password button").dblclick()
                expect(page.locator("#other-key")).to_be_visible()
        page.close()
    assert all("401" in error for error in console_errors)
    console_errors.clear()


def test_a_refusal_names_and_marks_a_field_that_is_folded_away(stage, things, page, console_errors):
    page.goto(f"{stage.url}/systems/{things.system}")
    unfold(page, "Options", "Weights")
    enter(page, "Tie line 2", "1e9")
    unfold(page, "Options")
    press(page, "Fit")
    field = page.get_by_label("Tie line 2")
    expect(page.get_by_role("alert")).to_have_text("Tie line 2: give at most 1000000")
    expect(field).to_be_focused()
    expect(field).to_be_in_viewport()
    expect(page.locator("[aria-invalid]")).to_have_count(1)
    expect(field).to_have_attribute("aria-invalid", "true")
    assert serious_findings(page) == []
    field.fill("2")
    expect(page.locator("[aria-invalid]")).to_have_count(0)
    assert "422" in console_errors.pop()


def test_a_flood_of_events_is_drawn_once(stage, things, page):
    """With the stream in the test's hands, and a figure that takes as long as the test likes."""
    page.add_init_script(
        "window.EventSource = class extends EventTarget {"
        "  constructor() { super(); window.stream = this; } close() {} }"
    )
    slow = """window.drawn = []; window.waiting = []; window.Plotly = {react: (plot, traces) => {
        drawn.push(traces[0].x.length); return new Promise(done => waiting.push(done)); }}"""
    page.goto(f"{stage.url}/fits/{stage.queue_fit(things.system)}")
    send = """async ([first, last]) => { for (let k = first; k <= last; k++) {
        const convergence = Array.from({length: k}, (_, n) => [n + 1, 1 / (n + 1)]);
        const job = {status: "running", progress: k / 100, stage: "searching", convergence};
        stream.dispatchEvent(new MessageEvent("message", {data: JSON.stringify(job)}));
        await new Promise(done => setTimeout(done));
    } }"""
    settled(page)
    page.evaluate(f"() => {{ {slow} }}")
    page.evaluate(send, [1, 1])
    page.wait_for_function("() => window.drawn?.length")
    page.evaluate(send, [2, 100])
    expect(page.locator("#percent")).to_have_text("100 %")
    assert set(page.evaluate("drawn")) == {1}
    page.wait_for_function("() => (waiting.forEach(done => done()), drawn.includes(100))")
    assert set(page.evaluate("drawn")) == {1, 100}
