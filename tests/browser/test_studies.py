"""A study on a real server: from the form, through a restart, to a share link."""

from playwright.sync_api import expect

from tests.browser.tabs import navigate
from tests.servers import PATIENCE_SECONDS, Server, wait_for


def test_a_study_survives_a_restart(tmp_path, new_page, console_errors):
    with Server(tmp_path) as server:
        server.api.post("/examples/binary").raise_for_status()
        page = new_page()
        page.goto(server.url)
        navigate(page, "Studies")
        page.get_by_label("jde").check()
        page.get_by_label("Populations").fill("10")
        page.get_by_label("Repeats").fill("1")
        page.get_by_label("Bounds").fill("5")
        page.get_by_role("button", name="Start the study").click()
        expect(page.get_by_role("alert")).to_contain_text("Bounds")
        page.get_by_label("Bounds").fill("-5 to 9")
        page.get_by_label("Iterations", exact=True).fill("20, 8000")
        expect(page.locator("#run-count")).to_have_text("2 runs: 1 system × 2 variants × 1 repeat")
        page.get_by_role("button", name="Start the study").click()
        page.wait_for_url("**/studies/*")
        study_id = page.url.rsplit("/", 1)[1]

        def runs():
            return server.api.get(f"/studies/{study_id}").json()["result"]["runs"]

        wait_for(lambda: runs()[0]["outcome"], "the first run", PATIENCE_SECONDS)
        before = runs()
        server.stop()
        assert before[1]["outcome"] is None
        server.start()
        after = server.finished(study_id, "studies")["result"]["runs"]
        assert after[0]["outcome"] == before[0]["outcome"]  # its time too, so it did not run again
        evaluations = after[1]["outcome"]["evaluations"]
        assert evaluations >= 10 * 8000

        page.get_by_role("button", name="Create a share link").click()
        expect(page.get_by_text("The link is ready.")).to_be_visible()
        page.goto(page.get_by_label("Share link").input_value())
        expect(page.get_by_role("row", name="iterations 8000")).to_contain_text(f"{evaluations:,}")
        expect(page.locator("#verdict")).to_contain_text("No clear winner")
        expect(page.locator(".plot .cartesianlayer")).to_have_count(2)
        page.close()
    console_errors[:] = [error for error in console_errors if "net::ERR_" not in error]
