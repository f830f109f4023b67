"""Every kind of job is named, shared, run again and deleted on its page."""

import re

import httpx
import pytest
from playwright.sync_api import expect

from tests.api.labs import Lab, key_of
from tests.kinds.running import sample, start, work
from tests.pages.samples import MARKUP_NAME
from tieline.jobs.kinds import OFFERED

START = {"fit": "Fit", "study": "Start the study", "equilibrium": "Calculate"}
START |= {"equilibrium_study": "Start the study", "density": "Fit", "joint": "Fit"}
START |= {"article": "Fit"}


@pytest.fixture
def api(stage):
    with httpx.Client(base_url=f"{stage.url}/api/v1", trust_env=False, timeout=60) as client:
        yield client


def press(page, name):
    page.locator("main:not([data-loading])").get_by_role("button", name=name, exact=True).click()


def run_again(page, api, kind):
    """The id and the request of the job that the form starts."""
    page.get_by_role("link", name="Change and run again").click()
    press(page, START[kind.name])
    page.wait_for_url(re.compile(rf"/{kind.collection}/\w+$"))
    job = page.url.rsplit("/", 1)[1]
    return job, api.get(f"/{kind.collection}/{job}").json()["request"]


@pytest.mark.parametrize("kind", OFFERED, ids=lambda kind: kind.name)
def test_a_job_is_named_shared_run_again_and_deleted(stage, api, new_page, kind):
    asked = sample(kind, api=api)
    if "problem" in asked:  # the same without reactions, and what the form says then
        asked["problem"]["feed_kind"] = "real"
    job = work(stage.workspace.database, start(api, kind, asked))
    path, page = f"/{kind.collection}/{job}", new_page()
    page.goto(stage.url + path)
    title = page.locator("h1").inner_text()

    press(page, f"Name this {kind.noun}")
    page.get_by_role("textbox", name="Name").fill("Not this")
    press(page, "Cancel")
    press(page, f"Name this {kind.noun}")
    expect(page.get_by_role("textbox", name="Name")).to_have_value("")
    page.keyboard.type(f"{MARKUP_NAME}\n")
    expect(page.locator("h1")).to_have_text(MARKUP_NAME)
    expect(page.locator("main header")).to_contain_text(title)

    press(page, "Create a share link")
    expect(page.locator("#share-link")).to_be_visible()
    link, reader = page.locator("#share-link").input_value(), new_page()
    reader.goto(link)
    expect(reader.locator("h1")).to_have_text(MARKUP_NAME)
    expect(reader.locator("#rename, #delete, #share, a[href$='/edit']")).to_have_count(0)

    waiting, request = run_again(page, api, kind)
    assert (waiting != job, request) == (True, api.get(path).json()["request"])

    for each in (waiting, job):
        page.goto(f"{stage.url}/{kind.collection}/{each}")
        press(page, f"Delete this {kind.noun}")
        press(page, "Delete")
        page.wait_for_url(stage.url + kind.form.format(system_id="*"))
    assert (api.get(f"/{kind.collection}").json(), api.get(link).status_code) == ([], 404)


def test_a_stranger_finds_neither_a_job_nor_its_form(tmp_path, new_page, console_errors):
    with Lab.running("sqlite", tmp_path) as lab:
        api, owner, stranger = lab.visitor(), new_page(), new_page()
        cookie = {"name": "tieline_workspace", "value": key_of(api), "url": lab.url}
        owner.context.add_cookies([cookie])
        for kind in OFFERED:
            path = f"{lab.url}/{kind.collection}/{start(api, kind, sample(kind, api=api))}"
            for url in (path, f"{path}/edit"):
                assert (owner.goto(url).status, stranger.goto(url).status) == (200, 404)
                expect(stranger.locator("h1")).to_have_text("Not found")
        owner.close()
    assert all("404" in error for error in console_errors)
    console_errors.clear()
