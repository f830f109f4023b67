"""The workbench as a user works it, on a real fit. The library supplies the expected numbers."""

import csv
import dataclasses
import re

import numpy as np
import pytest
from playwright.sync_api import expect

import tieline
from tests.browser.accessibility import serious_findings
from tests.pages import samples
from tests.support import ROOT
from tieline.jobs.kinds.tie_lines import FIT

EXAMPLES = ROOT / "backend/tieline/intake/examples"
NAMES = (samples.MARKUP_NAME, 'a"b =1+1', "50%_& <b>x</b>")


@pytest.fixture(scope="module")
def data():
    read = tieline.read(EXAMPLES / "water-acetic-acid-mibk-simulated.csv")
    components = zip(NAMES, (18.015, 60.052, 100.16), strict=True)
    return dataclasses.replace(read, components=tuple(tieline.Component(*c) for c in components))


@pytest.fixture(scope="module")
def result(data):
    return tieline.fit(data)


class Workbench:
    def __init__(self, stage, page, data, result):
        self.stage, self.page = stage, page
        self.fit = stage.add_result(stage.add_system(data), result)
        page.goto(f"{stage.url}/fits/{self.fit}/workbench")
        self.settle()

    def settle(self):
        expect(self.page.locator("#workbench")).to_have_attribute("data-state", "settled")

    def tool(self, label):
        self.page.locator("#tools .switch label", has_text=label).click()
        self.settle()

    def fill(self, **texts):
        for name, text in texts.items():
            control = self.page.locator(f"[name={name}]")
            is_list = control.evaluate("control => control.localName") == "select"
            (control.select_option if is_list else control.fill)(str(text))
        self.settle()

    def values(self, *names):
        return [float(self.page.locator(f"[name={name}]").input_value()) for name in names]

    def table(self, first_column=0):
        rows = self.page.locator("#outcome table").first.locator("tbody tr").all()
        cells = [row.locator("td").all_text_contents()[first_column:] for row in rows]
        return np.array(cells, dtype=float)

    def traces(self):
        return {t["name"]: t for t in self.page.locator(".plot").evaluate("plot => plot.data")}

    def press(self, label):
        """Returns the id of the fit that the button makes."""
        self.page.get_by_role("button", name=label).click()
        self.page.wait_for_url(re.compile(r"/fits/[^/]+$"))
        return self.page.url.rpartition("/")[2]

    def inspect(self):
        """Accessible, no wider than the window, and with the names as text."""
        assert serious_findings(self.page) == []
        assert self.page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        expect(self.page.locator("main img, main b")).to_have_count(0)


@pytest.fixture
def bench(stage, new_page, data, result):
    return Workbench(stage, new_page(), data, result)


def test_a_feed_is_clicked_or_typed(bench, result):
    page, temperature = bench.page, result.tie_lines[0].T
    box = page.locator(".ternary .plotbg path").bounding_box()
    page.mouse.click(box["x"] + 0.4 * box["width"], box["y"] + 0.9 * box["height"])
    expect(page.locator("[name=feed2]")).to_have_value(re.compile(r"0\.(09|1)"))
    bench.settle()
    feed = bench.values("feed1", "feed2", "feed3")
    assert feed == pytest.approx([0.55, 0.1, 0.35], abs=0.01)
    phases = tieline.flash(result, feed, temperature)
    assert bench.table() == pytest.approx(np.array([[p.amount, *p.x] for p in phases]), abs=1e-4)
    assert bench.traces()["Its liquids"]["a"] == pytest.approx([p.x[1] for p in phases], abs=1e-5)
    expect(page.locator("#extrapolated")).to_be_hidden()
    bench.inspect()

    bench.fill(basis="mass")
    masses = np.array([p.amount * np.array(p.x) for p in phases]) * result.molar_masses
    assert bench.table()[:, 0] == pytest.approx(masses.sum(axis=1) / masses.sum(), abs=1e-4)

    bench.fill(feed1=0.9, feed2=0.9, feed3=0)
    expect(page.locator("#refusal")).to_contain_text(": the mass fractions sum to 1.8, not 1")
    binodal = bench.traces()["Binodal"]
    bench.fill(feed1=0.1, temperature=temperature + 30)
    expect(page.locator("#outcome h2")).to_have_text(f"1 liquid at {temperature + 30:g} K")
    expect(page.locator("#extrapolated")).to_be_visible()
    assert bench.traces()["Binodal"] != binodal


def test_parameters_are_moved_saved_and_compared(bench, data, result, console_errors):
    page, stage = bench.page, bench.stage
    bench.tool("Parameters")
    binodal = bench.traces()["Binodal"]
    bench.fill(b13="")
    expect(page.locator("#refusal")).to_contain_text("b13: give a number")
    assert "422" in console_errors.pop()
    bench.fill(b13=0, b31=0)
    expect(page.locator("#trial-verdict")).to_contain_text("Not sound")
    expect(page.locator("#trial-verdict")).to_contain_text("Poor match")
    page.get_by_role("button", name="Back to the result’s parameters").click()
    slider = page.get_by_role("slider", name="a + b/T of 1–3")
    for _ in range(10):
        slider.press("ArrowRight")
    bench.settle()
    changed = result.model_dump(include={"components", "model", "parameters"})
    (moved,) = bench.values("b13")
    assert moved - result.parameters.b[0][2] == pytest.approx(0.1 * data.temperatures[0], abs=2)
    changed["parameters"]["b"][0][2] = moved
    expected = tieline.check(data, tieline.ParameterSet(**changed)).rmsd
    expect(page.locator("#trial-rmsd")).to_have_text(f"{expected:#.3g}")
    assert bench.traces()["Binodal"] != binodal
    bench.inspect()

    saved = FIT.load_result(stage.workspace, bench.press("Save as a new result"))
    expect(page.locator("#rmsd")).to_have_text(f"{expected:#.3g}")
    assert saved.parameters.b[0][2] == moved
    assert FIT.load_result(stage.workspace, bench.fit) == result

    page.get_by_role("link", name="Open the workbench").click()
    bench.settle()
    bench.tool("Compare")
    page.get_by_role("checkbox", name="Fit 1").check()
    bench.settle()
    assert bench.traces()["Fit 1"]["a"] == pytest.approx(binodal["a"], abs=1e-5)
    expect(page.locator("#outcome tbody tr").nth(1).locator("td")).to_have_text(
        [f"{expected:#.3g}", f"{result.rmsd:#.3g}"]
    )
    bench.inspect()


def test_tie_lines_are_excluded_and_weighted_for_a_refit(bench, data, result):
    page = bench.page
    bench.tool("Tie lines")
    box = page.locator(".scatterlayer .trace").last.locator(".point").nth(3).bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page.locator(".hovertext")).to_contain_text("Tie line 4")
    page.mouse.down()
    page.mouse.up()
    expect(page.locator("[name=use4]")).not_to_be_checked()
    page.locator("[name=use1]").uncheck()
    bench.fill(weight2=3)
    expect(page.locator("#outcome")).to_have_text("Left out of a refit: 1, 4.")
    bench.inspect()

    lease = bench.stage.claim(bench.press("Refit from here"))
    options = tieline.FitOptions(**lease.options)
    assert options.tie_line_weights == [0, 3, 1, 0] + [1] * (len(data) - 4)
    assert np.array(options.initial.b) == pytest.approx(np.array(result.parameters.b))

    page.go_back()
    expect(page.locator("#outcome")).to_have_text("Left out of a refit: 1, 4.")
    assert bench.values("weight2") == [3]


def test_an_article_with_swapped_indices_is_explained(bench, result):
    page, b = bench.page, result.parameters.b
    bench.tool("From a paper")
    bench.fill(printed="1-2 5")
    expect(page.locator("#refusal")).to_be_visible()
    pairs = ((0, 1), (0, 2), (1, 2))
    bench.fill(printed="\n".join(f"{i + 1}-{j + 1} {b[j][i]:.2f} {b[i][j]:.2f}" for i, j in pairs))
    slip = page.locator(".reading", has_text="If the indices i and j are swapped")
    bench.inspect()
    slip.get_by_role("button").click()
    bench.settle()
    assert bench.values("b12", "b31") == [round(b[0][1], 2), round(b[2][0], 2)]
    assert float(page.locator("#trial-rmsd").inner_text()) == pytest.approx(result.rmsd, rel=0.02)


def test_an_article_with_thousands_and_an_rmsd_column_is_shown_as_read(bench):
    page, rows = bench.page, "1-2 12,170 -3,250 0.31\n1-3 9000 800\n2-3 700 -600"
    bench.tool("From a paper")
    bench.fill(printed_unit="J/mol", printed=f"i-j Aij Aji RMSD\n{rows}")
    expect(page.locator("#refusal")).to_contain_text("could be 12170 or 12.17")
    page.locator("[name=printed]").blur()
    page.locator("#number-note").get_by_role("button", name="12170").click()
    expect(page.locator("#as-read td").first).to_have_text("12170")
    assert bench.table()[0].tolist() == [12170, -3250, 0.2]
    expect(page.locator("#outcome")).to_contain_text("Left out: RMSD.")
    bench.inspect()


def test_an_extraction_is_designed_on_a_phone(stage, new_page, data, result):
    page = new_page(viewport={"width": 360, "height": 740})
    bench = Workbench(stage, page, data, result)
    bench.tool("Extraction")
    task = {
        "temperature": data.temperatures[0],
        "feed": bench.values("inlet1", "inlet2", "inlet3"),
        "solvent": bench.values("solvent1", "solvent2", "solvent3"),
        "solvent_ratio": bench.values("ratio")[0],
        "solute": 2,
        "target": 0.95,
    }
    for choice, arrangement, stages in (
        ("single", "counter-current", 1),
        ("cross-current", "cross-current", 3),
        ("counter-current", "counter-current", 3),
    ):
        bench.fill(arrangement=choice)
        found = tieline.extract(
            result, tieline.ExtractionTask(**task, arrangement=arrangement, stages=stages)
        )
        expect(page.locator("#recovery")).to_have_text(f"{100 * found.recovery:.2f}")
        assert len(bench.traces()["Stages"]["a"]) == 3 * stages - 1
    expect(page.locator("#stages-needed")).to_contain_text(f"{found.stages_needed} (")
    expect(page.locator("#least-solvent")).to_contain_text(f"{found.minimum_solvent_ratio:#.3g}")
    bench.inspect()

    bench.fill(basis="mass")
    expect(page.locator("#recovery")).to_have_text(f"{100 * found.recovery:.2f}")
    streams = bench.table(first_column=1)
    flows = streams[:, :1] * streams[:, 1:]
    assert flows[:2].sum(axis=0) == pytest.approx(flows[2:].sum(axis=0), abs=1e-3)
    bench.fill(feed_flow=2000, flow_unit="kg/h")
    with page.expect_download() as saving:
        page.get_by_role("link", name="Download the stream table").click()
    header, *rows = csv.reader(saving.value.path().read_text("utf-8-sig").splitlines())
    assert header[1] == "Flow / (kg/h)"
    assert [float(row[1]) for row in rows[:4]] == pytest.approx(2000 * streams[:, 0], rel=1e-4)
    bench.fill(temperature=data.temperatures[0] + 20)
    expect(page.locator("#outcome")).to_contain_text("is an extrapolation")


@pytest.mark.parametrize("size", [2, 4])
def test_other_sizes_take_a_typed_feed(stage, new_page, size):
    data = samples.measurements([*NAMES, "d"][:size], [300, 310, 320])
    made_up = samples.result(data).model_dump()
    made_up["parameters"]["b"][0][-1] = made_up["parameters"]["b"][-1][0] = 800
    result = tieline.FitResult(**made_up)
    bench = Workbench(stage, new_page(), data, result)
    phases = tieline.flash(result, bench.values(*(f"feed{k + 1}" for k in range(size))), 310)
    assert len(phases) == 2
    assert bench.table() == pytest.approx(np.array([[p.amount, *p.x] for p in phases]), abs=1e-4)
    bench.inspect()
