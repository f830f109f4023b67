"""A page that follows a fit finds the server again by itself."""

import time

from playwright.sync_api import expect

from tests.servers import Redis, Server


def test_the_progress_page_outlives_a_crash_of_the_server(tmp_path, new_page, console_errors):
    # With Redis and no worker, the fit waits for as long as the test needs.
    with Redis(tmp_path) as redis, Server(tmp_path, TIELINE_REDIS_URL=redis.url) as server:
        system = server.api.post("/examples/binary").json()
        fit = server.api.post(f"/systems/{system['id']}/fits", json={}).json()
        page = new_page()
        page.goto(f"{server.url}/fits/{fit['id']}")
        expect(page.locator("#stage")).to_have_text("Waiting for a free worker")

        server.kill()
        expect(page.locator("#offline")).to_be_visible()
        server.start()
        expect(page.locator("#offline")).to_be_hidden()
        server.api.post(f"/fits/{fit['id']}/cancel").raise_for_status()
        expect(page.locator("#progress")).to_have_count(0)
        expect(page.locator("main")).to_contain_text("cancelled")
        page.close()

    assert all("net::ERR_" in error for error in console_errors)  # the outage, and nothing else
    console_errors.clear()


def test_a_job_that_ends_does_not_cancel_a_link_that_was_just_followed(tmp_path, new_page):
    with Redis(tmp_path) as redis, Server(tmp_path, TIELINE_REDIS_URL=redis.url) as server:
        system = server.api.post("/examples/binary").json()
        fit = server.api.post(f"/systems/{system['id']}/fits", json={}).json()
        page, target = new_page(), f"{server.url}/systems/{system['id']}"
        page.goto(f"{server.url}/fits/{fit['id']}")
        expect(page.locator("#stage")).to_have_text("Waiting for a free worker")

        def end_the_job_first(route):
            server.api.post(f"/fits/{fit['id']}/cancel").raise_for_status()
            time.sleep(2)  # a slow answer, during which the page hears of the end
            route.continue_()

        page.route(target, end_the_job_first)
        page.get_by_role("link", name="Data and other fits").click()
        expect(page).to_have_url(target)
        page.close()
