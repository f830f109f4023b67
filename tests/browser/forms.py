"""Every form, and every button that makes something: where it is, and how a user fills it in."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import httpx
from playwright.sync_api import expect

from tests.api.labs import add_pair, add_system
from tests.browser.tabs import open_tab
from tests.kinds.joint_data import vapour_file
from tests.kinds.running import sample, start, work
from tests.pages import samples
from tests.published.library import TERNARY, add, packed, record
from tieline import Component
from tieline.intake.examples import template
from tieline.jobs.kinds.density import DENSITY
from tieline.jobs.kinds.joint import JOINT
from tieline.jobs.kinds.tie_lines import FIT


class Things:
    """What a form's page needs, made when its path asks for it."""

    def __init__(self, stage, directory):
        self.stage, self.directory = stage, directory
        self.api = httpx.Client(base_url=f"{stage.url}/api/v1", trust_env=False, timeout=60)

    def finished(self, kind):
        job = start(self.api, kind, sample(kind, api=self.api))
        return work(self.stage.workspace.database, job)

    @cached_property
    def system(self):
        return self.stage.add_system(samples.measurements())

    @cached_property
    def quaternary(self):
        names = ("water", "ethanol", "benzene", "toluene")
        return self.stage.add_system(samples.measurements(names))

    @cached_property
    def fit(self):
        return self.stage.add_result(self.system, samples.result())

    @cached_property
    def real_fit(self):
        return self.finished(FIT)

    @cached_property
    def density(self):
        return self.finished(DENSITY)

    @cached_property
    def joint(self):
        return self.finished(JOINT)

    @cached_property
    def vapour(self):
        return add_system(self.api, vapour_file())

    @cached_property
    def example(self):
        return add_system(self.api, template())

    @cached_property
    def pair(self):
        return add_pair(self.api, "water")

    @cached_property
    def published(self):
        """The id of a set, in an archive of one simulated article."""
        archive = packed(self.directory / "archive.tgz", {"a.json": record("10.1/a")})
        add(self.stage.workspace.database, archive)
        return self.api.get("/published", params={"name": list(TERNARY)}).json()[0]["id"]

    @cached_property
    def studied_before(self):
        assert self.published
        components = tuple(Component(name) for name in TERNARY)
        return self.stage.add_system(replace(samples.measurements(), components=components))


@dataclass(frozen=True)
class Form:
    """`sources` are the templates with its <form> and the scripts that leave its page.

    `fill` does what a user does before `button`, which `makes` that many systems and jobs. Unless
    `is_kept`, the form starts clean. `summary` is what it then lists as not the default.
    """

    sources: str
    path: str
    within: str
    fill: Callable = lambda page: None
    button: str | None = None
    makes: int = 1
    is_kept: bool = True
    summary: tuple[str, ...] = ()
    # A field by its name, a text that only the server refuses, and what the alert then says.
    refused: tuple[str, str, str] | None = None
    # What shows the form again after a page load.
    reveal: Callable = lambda page: None


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def unfold(page, *headings):
    for heading in headings:
        page.locator("summary").get_by_text(heading, exact=True).click()


def enter(page, label, text, place=0):
    field = page.get_by_label(label, exact=True).locator("visible=true").nth(place)
    field.fill(text)
    field.blur()


def choose(page, name, choice):
    page.locator(f"select[name='{name}']:visible").select_option(choice)


def fit_options(page):
    unfold(page, "Options", "Fix or bound parameters", "Pairs known to mix or split")
    press(page, "Add a parameter")
    page.locator("#constraints select").select_option("b13")
    enter(page, "Fix at", "300 K")
    page.locator("#pairs").get_by_label("water + ketone").select_option("Partly miscible")
    unfold(page, "A known γ∞, solubility or azeotrope")
    press(page, "Add a γ∞")
    enter(page, "γ∞", "4,5")
    enter(page, "At T / K", "25 °C")
    expect(page.get_by_label("At T / K")).to_have_value("298.15")
    unfold(page, "Options")


def blend_options(page):
    """Fields that the server draws for the blend and the model, and that the page comes without."""
    page.get_by_label("For a simulator").check()
    unfold(page, "Options", "Solvent blend", "Weights")
    for place in (3, 4):
        page.locator(f"[name=blend][value='{place}']").check()
    expect(page.locator("#component-weights input")).to_have_count(3)
    page.locator("#component-weights input").nth(1).fill("2")
    choose(page, "model", "uniquac")
    expect(page.locator("#sizes [name=r]").first).not_to_have_value("")
    for place, field in enumerate(page.locator("#sizes input").all()):
        field.fill(f"{place + 1}.5")


def study(page):
    page.locator("[name=optimizer][value=jde]").check()
    page.locator("[name=repeats]").fill("1")
    unfold(page, "Settings for all runs")
    page.get_by_label("Non-randomness").fill("0.3")


def joint_options(page):
    page.locator("#joint-form .listing [type=checkbox]").first.check()
    expect(page.locator("#weights fieldset")).to_have_count(2)
    unfold(page, "Options", "Weights, or only for checking")
    enter(page, "Weight", "0.5")


def calculator(page):
    page.locator("a[href*='example=']").first.click()
    page.wait_for_url("**/equilibrium?example=*")
    page.get_by_label("Feed / mol").first.fill("0.25")
    choose(page, "optimizer", "jde")
    enter(page, "Seed", "7")


def equilibrium_study(page):
    page.locator("[name=problems]").nth(1).click()
    page.locator("[name=seed]").fill("7")


def densities(page):
    page.get_by_role("button", name="try an example").click()
    choose(page, "model", "rackett")
    unfold(page, "Options")
    page.locator("[name=seed]").fill("7")


def density_calculator(page):
    enter(page, "Temperature / K", "298.15 K")
    expect(page.locator("[name=T]")).to_have_value("298.15")
    page.locator("[name=x]").first.fill("0.4")


def paste(page):
    page.locator("#pasted").fill(template().decode())


def imported(page):
    paste(page)
    press(page, "Read the table")
    enter(page, "Name of component 2", "my acid")


def workbench(page):
    page.locator("#tools .switch label", has_text="Parameters").click()
    page.locator("[name=b12]").fill("123")


def article(page):
    unfold(page, "Type a pair from an article")
    enter(page, "Component 1", "water")
    choose(page, "unit", "tau")
    page.locator("[name='values.tau']").last.fill("1.5")


def assembly(page):
    page.locator("[name=components]").fill("water\nethanol")
    press(page, "Assemble")
    expect(page.locator("#slots")).to_be_visible()


def show_floats(page):
    open_tab(page, "Which floats")
    page.locator("#floats details").evaluate("fold => fold.open = true")


def floats(page):
    page.locator("[name='densities.0']").fill("997")
    with page.expect_response("**figure=floats**"):
        press(page, "Estimate again")


def figure_choices(page):
    page.locator("[data-view] select:enabled:visible").first.select_option(index=1)


def name(page):
    press(page, "Name this fit")
    page.get_by_role("textbox", name="Name").fill("Not saved")


def roles(page):
    page.locator("#roles summary").click()
    choose(page, "solute", "water")


def search(button, **texts):
    def fill(page):
        for name, text in texts.items():
            page.locator(f"[name={name}]").fill(text)
        press(page, button)
        expect(page.locator("#found")).to_be_visible()

    return fill


def tick_published(page):
    page.locator("#published-fit [type=checkbox]").first.check()


def several(page):
    texts = {"a.csv": template(), "b.csv": template().replace(b"298.15", b"308.15")}
    texts["c.csv"] = template().replace(b"298.15", b"318.15")
    files = [{"name": name, "mimeType": "text/csv", "buffer": text} for name, text in texts.items()]
    page.locator("#upload [type=file]").set_input_files(files)
    expect(page.locator("#add")).to_have_text("Add 3 systems")
    page.locator("[name=part]").last.uncheck()


def article_options(page):
    page.get_by_label("UNIQUAC").uncheck()
    unfold(page, "More options", "Compare with the literature")
    page.locator("[name=seed]").fill("7")
    page.locator("#earlier .listing [type=checkbox]").first.check()
    unfold(page, "More options", "Compare with the literature")


def solvents(page):
    page.locator("#solvents-form .listing [type=checkbox]").first.check()
    enter(page, "Target recovery / %", "90 %")
    expect(page.locator("[name=target]")).to_have_value("90")
    unfold(page, "Amount of solvent, and temperature")
    enter(page, "Times each minimum", "2")


FORMS = {
    "example": Form("upload.js", "/", "#examples", button="[data-example=binary]"),
    "fit": Form(
        "system/fit_form.html fit-form.js",
        "/systems/{0.system}",
        "#fit-form",
        fit_options,
        "#fit-form > .primary",
        summary=("b13 / K, Fix at: 300", "water + ketone: Partly miscible", "γ∞: 4.5"),
    ),
    "fit of a blend": Form(
        "",
        "/systems/{0.quaternary}",
        "#fit-form",
        blend_options,
        "#fit-form > .primary",
        summary=("Model: UNIQUAC", ": 3.5", "Weights ", "Solvent blend benzene; toluene"),
    ),
    "other aim": Form("other-aim.js", "/fits/{0.fit}", "#other-aim", button="#other-aim button"),
    "study": Form(
        "study/form.html study-form.js",
        "/studies?for={0.system}",
        "#study-form",
        study,
        "#study-form .primary",
        summary=("α: 0.3",),
        refused=("=population", "20, 2", "Populations: give at least 4"),
    ),
    "joint fit": Form(
        "joint/form.html joint-form.js",
        "/joint?with={0.vapour}&for={0.example}",
        "#joint-form",
        joint_options,
        "#joint-form > .primary",
        summary=("Weight: 0.5",),
        refused=("^=weight", "-7", "Weight: give at least 0"),
    ),
    "set of a joint fit": Form(
        "joint-result.js", "/joint-fits/{0.joint}", "main header", button="[data-workbench]"
    ),
    "calculator": Form(
        "equilibrium.html equilibrium-form.js",
        "/equilibrium",
        "#problem",
        calculator,
        "#problem .primary",
        refused=("=T", "-7 K", "Temperature / K: give at least 1"),
        summary=("Seed: 7",),
    ),
    "equilibrium study": Form(
        "equilibrium_study.html equilibrium-study-form.js",
        "/equilibrium_study",
        "#study-form",
        equilibrium_study,
        "#study-form .primary",
        refused=("=iterations", "0", "Iterations: give at least 1"),
        summary=("Seed: 7",),
    ),
    "densities": Form(
        "density/options.html density-form.js",
        "/density",
        "#options",
        densities,
        "#options > .primary",
        summary=("Seed: 7",),
    ),
    "density calculator": Form(
        "density/calculator.html",
        "/densities/{0.density}",
        "#calculator",
        density_calculator,
        refused=("=x", "7", "Fraction of water: fractions run"),
    ),
    "pasted table": Form("import.html", "/import", "#paste", paste),
    "import": Form("import.js", "/import", "#reading", imported, "[data-action=save]"),
    "several files": Form(
        "import/several.html import-several.js", "/", "#several", several, "#add", makes=2
    ),
    "article": Form(
        "article/form.html article-form.js",
        "/article?system={0.example}&for={0.system}",
        "#article-form",
        article_options,
        "#article-form .primary",
        summary=("Seed: 7", "Literature, water + acid + ketone"),
    ),
    "solvents": Form(
        "solvents.html",
        "/solvents?for={0.real_fit}",
        "#solvents-form",
        solvents,
        summary=("Times each minimum: 2",),
        refused=("=target", "107", "Target recovery / %: give"),
    ),
    "workbench": Form(
        "workbench.html workbench.js",
        "/fits/{0.fit}/workbench",
        "#workbench",
        workbench,
        "[data-action=save]",
        refused=("=temperature", "-300 °C", "T / K: give a number from 1"),
    ),
    "pair from an article": Form("pairs/article.html", "/pairs", "#article-form", article),
    "assembled file": Form("pairs/file.html", "/pairs/file?for={0.pair}", "#assembly", assembly),
    "floats": Form(
        "result/floats_answer.html", "/fits/{0.fit}", "#floats form", floats, reveal=show_floats
    ),
    "roles": Form("system/roles.html", "/systems/{0.system}", "#roles", roles, is_kept=False),
    "published search": Form(
        "published/search.html",
        "/published?for={0.published}",
        "#published-search",
        search("Search", search="water + acetone", coldest="20 °C"),
    ),
    "solvent search": Form(
        "published/solvents.html",
        "/published/solvents?for={0.published}",
        "#solvent-search",
        search("Find solvents", solute="acetone", carrier="water"),
    ),
    "published set": Form(
        "published-set.js", "/published/{0.published}", "#take", button="#take button"
    ),
    "fit with published data": Form(
        "published/on_system.html published.js",
        "/systems/{0.studied_before}",
        "#published-fit",
        tick_published,
        "#published-fit .primary",
        makes=2,
    ),
    "figure": Form("", "/fits/{0.fit}", "[data-view]:visible", figure_choices, is_kept=False),
    "name": Form("renaming.html", "/fits/{0.fit}", "#rename-dialog", name, is_kept=False),
}

# Forms that hold nothing to lose, or a secret, by the test that tries each.
ELSEWHERE = {
    "home/upload.html": "test_a_file_chosen_again_after_back_is_one_system",
    "lists/deletion.html": "test_a_double_click_deletes_once",
    "password.html": "test_secrets_start_clean",
    "workspace/key.html": "test_secrets_start_clean",
}
