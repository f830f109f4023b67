"""The one helper that puts the server's HTML into a page."""

import pytest
from playwright.sync_api import expect

# Each request waits until the test answers it, so that answers can come in any order.
SETUP = """async (scripts) => {
  const { Region } = await import(`${scripts}/swap.js`);
  const { ApiError } = await import(`${scripts}/api.js`);
  document.querySelector("main").innerHTML = '<div id="part"></div><p id="cause" hidden></p>';
  const region = new Region(document.querySelector("#part"), document.querySelector("#cause"));
  const waiting = [];
  window.ask = () => {
    const request = Promise.withResolvers();
    return waiting.push({ ...request, shown: region.load(() => request.promise) }) - 1;
  };
  window.answer = (k, html) => (waiting[k].resolve(html), waiting[k].shown);
  window.refuse = (k, cause) => (waiting[k].reject(new ApiError(cause, 422)), waiting[k].shown);
}"""
FIELDS = '<input name="a" value="1"><input name="b" value="2"><input name="c" value="{}">'


@pytest.fixture
def page(stage, new_page):
    page = new_page()
    page.goto(f"{stage.url}/")
    page.evaluate(SETUP, f"{stage.url}/static/scripts")
    return page


def answer(page, request, html):
    return page.evaluate("([k, html]) => answer(k, html)", [request, html])


def test_only_the_latest_answer_or_refusal_is_shown(page):
    first, second, third = (page.evaluate("ask()") for _ in range(3))
    assert not page.evaluate("k => refuse(k, 'old cause')", first)
    expect(page.locator("#cause")).to_be_hidden()
    expect(page.locator("#part")).to_have_attribute("aria-busy", "true")
    assert answer(page, third, "new")
    assert not answer(page, second, "old")
    expect(page.locator("#part:not([aria-busy])")).to_have_text("new")

    assert not page.evaluate("refuse(ask(), '<b>cause</b>')")
    expect(page.locator("#cause:visible")).to_have_text("<b>cause</b>")
    expect(page.locator("#part:not([aria-busy])")).to_have_text("new")
    assert page.evaluate("answer(ask(), 'newer')")
    expect(page.locator("#cause")).to_be_hidden()


@pytest.mark.parametrize("above", ["", "<p>A message</p>", '<input name="new">'])
def test_typing_goes_on_through_a_swap(page, above):
    answer(page, page.evaluate("ask()"), FIELDS.format(3))
    page.fill("[name=c]", "sent")
    request = page.evaluate("ask()")
    page.fill("[name=a]", "left")
    page.fill("[name=b]", "25")
    page.keyboard.press("ArrowLeft")
    answer(page, request, above + FIELDS.format("corrected"))
    page.keyboard.type(".")
    values = [page.input_value(f"[name={name}]") for name in "abc"]
    assert values == ["left", "2.5", "corrected"]


def test_an_open_fold_stays_open(page):
    fold = "<details><summary>More</summary>{}</details>"
    answer(page, page.evaluate("ask()"), fold.format("<p>old</p>"))
    page.click("#part summary")
    answer(page, page.evaluate("ask()"), fold.format("<p>new</p>"))
    expect(page.locator("#part p:visible")).to_have_text("new")
