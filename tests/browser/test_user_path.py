"""From a file to a shared result and back after a restart, with a real server and a real fit."""

import json

import pytest
from playwright.sync_api import expect

from tests.browser.tabs import open_tab
from tests.servers import PATIENCE_SECONDS, Server
from tieline.intake.examples import EXAMPLES

SYSTEM = "water + acetic acid + MIBK"


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("link", name=name, exact=True).click()
    return started.value.path().read_text(encoding="utf-8-sig")


def drop(page, filename, text):
    transfer = page.evaluate_handle(
        """([filename, text]) => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([text], filename));
            return transfer;
        }""",
        [filename, text],
    )
    page.dispatch_event(".drop-zone", "drop", {"dataTransfer": transfer})


def test_from_a_file_to_a_shared_result_that_outlives_a_restart(tmp_path, new_page, console_errors):
    with Server(tmp_path) as server:
        page = new_page(permissions=["clipboard-read", "clipboard-write"])
        requested = []
        page.on("request", lambda request: requested.append(request.url))

        # 1. The data, as a table and a diagram.
        page.goto(server.url)
        assert "T/K," in download(page, "Download the template")
        drop(page, "mine.csv", EXAMPLES["acetic-acid"].content().decode())
        expect(page.get_by_role("heading", name=SYSTEM)).to_be_visible()
        rows = page.get_by_role("region", name="Mass fractions").locator("tbody tr")
        count = server.api.get("/systems").json()[0]["tie_line_count"]
        assert count == 8
        expect(rows).to_have_count(count)
        expect(page.locator("#diagram .ternary .point")).to_have_count(2 * count)

        # 2. A search far too long to finish: progress, a reload, and cancelling.
        page.get_by_text("Options", exact=True).click()
        page.get_by_text("Search", exact=True).click()
        page.get_by_label("Optimizer").select_option("de-rand1")
        page.get_by_label("Population", exact=True).fill("2000")
        page.get_by_label("Iterations", exact=True).fill("20000")
        page.get_by_role("button", name="Fit", exact=True).click()
        best_so_far = page.locator("#convergence .point").first
        expect(best_so_far).to_be_visible(timeout=1000 * PATIENCE_SECONDS)
        page.reload()
        expect(best_so_far).to_be_visible()
        page.get_by_role("button", name="Cancel the fit").click()
        page.get_by_role("link", name="Data and other fits").click()

        # 3. The default fit and its result.
        page.get_by_role("button", name="Fit", exact=True).click()
        expect(page.locator("#verdict h2")).to_contain_text(
            "Sound fit", timeout=1000 * PATIENCE_SECONDS
        )
        expect(page.locator("#diagram .legendtext")).to_have_text(
            ["Measured", "Correlated", "Binodal", "Plait point", "Spinodal", "95 % band"]
        )
        expect(page.locator("#comparison .calculated")).to_have_count(count)
        expect(page.locator("#parameters")).to_contain_text("τij = aij + bij / T")
        expect(page.locator("#estimates li")).to_have_count(6)
        open_tab(page, "Distribution")
        expect(page.locator("#coefficient figure").first.locator(".legendtext")).to_have_text(
            ["Measured", "Correlated", "95 % band"]
        )
        open_tab(page, "Tie lines")
        expect(page.locator("#residuals .bars .point")).to_have_count(count)
        expect(page.locator("#fixed-solute")).to_contain_text(f"over {count} of {count} tie lines")
        rmsd = page.locator("#rmsd").text_content()

        # 4. Downloads that agree with the page, and a link for someone else.
        open_tab(page, "Download")
        result = json.loads(download(page, "JSON"))
        assert float(rmsd) == pytest.approx(result["rmsd"], rel=0.005)
        shown = page.locator("#parameters tbody td").all_inner_texts()
        assert float(shown[2]) == pytest.approx(result["parameters"]["b"][0][1], rel=1e-6)
        assert "acetic acid" in download(page, "CSV")

        open_tab(page, "Diagram")
        page.get_by_role("button", name="Create a share link").click()
        page.get_by_role("button", name="Copy link").click()
        expect(page.get_by_text("Copied.")).to_be_visible()
        colleague = new_page()
        colleague.goto(page.evaluate("navigator.clipboard.readText()"))
        expect(colleague.locator("#rmsd")).to_have_text(rmsd)
        expect(colleague.locator("#diagram .ternary .point")).to_have_count(4 * count + 1)
        open_tab(colleague, "Download")
        assert json.loads(download(colleague, "JSON")) == result

        page.reload()
        expect(page.locator("#diagram .ternary .point").first).to_be_visible()
        page.get_by_role("button", name="Revoke").click()
        expect(page.get_by_role("button", name="Create a share link")).to_be_focused()
        assert console_errors == []
        assert colleague.reload().status == 404
        expect(colleague.get_by_text("may have been revoked")).to_be_visible()
        assert "404" in console_errors.pop()

        # 5. Everything is still there.
        server.restart()
        page.goto(server.url)
        page.get_by_role("link", name=SYSTEM).click()
        expect(page.locator("#fits .badge")).to_contain_text(["Good match", "Cancelled"])
        page.get_by_role("link", name="Fit 2").click()
        expect(page.locator("#rmsd")).to_have_text(rmsd)

        # 6. Another model, with sizes looked up, a parameter kept and leave-one-out.
        page.get_by_role("link", name="Data and other fits").click()
        page.get_by_text("Options", exact=True).click()
        page.get_by_label("Model").select_option("UNIQUAC")
        expect(page.get_by_label("r of water")).to_have_value("0.92")
        page.get_by_text("Fix or bound parameters").click()
        page.get_by_role("button", name="Add a parameter").click()
        page.get_by_label("Fix at").fill("50")
        page.get_by_text("Further checks").click()
        page.get_by_label("Leave-one-out").check()
        page.get_by_role("button", name="Fit with these options").click()
        expect(page.locator("#leave-one-out")).to_be_visible(timeout=1000 * PATIENCE_SECONDS)
        expect(page.locator("#notes")).to_contain_text("r = 0.92 and q = 1.4")
        expect(page.locator("#parameters tbody td").nth(2)).to_have_text("50")
        expect(page.locator("#estimates li")).to_have_count(5)
        expect(page.locator("#diagram .ternary .point").first).to_be_visible()

    assert [url for url in requested if not url.startswith(server.url)] == []
