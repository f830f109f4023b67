"""Awkward names at the widths of a desktop and a phone."""

import pytest
from playwright.sync_api import expect

from tests.pages.samples import LONG_NAME, MARKUP_NAME, measurements, result
from tests.servers import wait_for

# Labels that leave their figure or run into each other, and anything that widens the page.
FLAWS = """() => {
    const flaws = [];
    const plot = document.querySelector("#diagram .plot");
    const frame = plot.getBoundingClientRect();
    const labels = [...plot.querySelectorAll(".annotation-text, .xtitle, .ytitle, .legendtext")]
        .map((label) => [label.textContent, label.getBoundingClientRect()]);
    for (const [index, [text, a]] of labels.entries()) {
        if (a.left < frame.left || a.right > frame.right) flaws.push(`${text} is cut at the side`);
        if (a.top < frame.top || a.bottom > frame.bottom) flaws.push(`${text} is cut`);
        for (const [other, b] of labels.slice(index + 1)) {
            if (a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom)
                flaws.push(`${text} overlaps ${other}`);
        }
    }
    if (document.documentElement.scrollWidth > innerWidth) flaws.push("the page scrolls sideways");
    return flaws;
}"""


@pytest.mark.parametrize("size", [2, 3, 6])
def test_long_names_are_whole_and_apart(stage, new_page, size):
    data = measurements([f"{k}{LONG_NAME[1:]}" for k in range(size)], [300, 310, 320])
    fit = stage.add_result(stage.add_system(data), result(data, three_liquids=True))
    page = new_page()
    page.goto(f"{stage.url}/fits/{fit}")
    plot = page.locator("#diagram .plot").first
    for width in (1280, 360):
        page.set_viewport_size({"width": width, "height": 800})
        wait_for(
            lambda: plot.evaluate("p => p.layout?.width === p.clientWidth"), "the figure to follow"
        )
        assert page.evaluate(FLAWS) == []
        assert f"{data.names[0]}(1)".replace(" ", "") in plot.text_content().replace(" ", "")


def test_markup_in_a_name_is_drawn_as_text(stage, new_page):
    data = measurements(["<b>x</b> &lt; $1$", MARKUP_NAME, "%{a}"])
    page = new_page()
    page.goto(f"{stage.url}/fits/{stage.add_result(stage.add_system(data), result(data))}")
    expect(page.locator("#diagram .annotation-text")).to_have_text(
        [f"{MARKUP_NAME} (2)", "<b>x</b> &lt; $1$ (1)", "%{a} (3)"]
    )
    expect(page.locator("main img")).to_have_count(0)
