"""A lab's server as users meet it: a password, a path prefix, and nginx set up as documented."""

import re

from playwright.sync_api import expect

from tests.api.labs import Lab
from tests.pages import samples
from tests.servers import free_port, nginx
from tieline.store.leases import claim

PASSWORD = "open sesame"


def enter(page, password):
    page.get_by_label("Access password").fill(password)
    page.get_by_role("button", name="Continue").click()


def test_a_lab_behind_a_proxy(tmp_path, new_page, console_errors):
    port = free_port()
    url = f"http://127.0.0.1:{port}/tieline"
    with (
        Lab.running("sqlite", tmp_path / "data", public_url=url, access_password=PASSWORD) as lab,
        nginx(tmp_path, port, lab.url),
    ):
        # 1. The password, then an example.
        page = new_page()
        page.goto(url)
        enter(page, "sesame")
        expect(page.get_by_role("alert")).to_contain_text("not this server's access password")
        enter(page, PASSWORD)
        page.locator("[data-example=acetic-acid]").click()
        page.get_by_role("button", name="Fit", exact=True).click()
        page.wait_for_url("**/fits/*")
        fit_url = page.url
        assert page.evaluate("document.cookie") == ""

        # 2. Progress arrives through the proxy while the fit still runs.
        lease = claim(lab.services.database, fit_url.rsplit("/", 1)[1], "the test")
        for stage in ("Halfway there", "Nearly there"):
            lease.renew(0.5, stage, [(5, 0.5)])
            expect(page.get_by_text(stage)).to_be_visible()
        lease.finish(samples.assessed().model_dump(mode="json"), [])
        expect(page.locator("#diagram .ternary .point").first).to_be_visible()

        # 3. A link needs no password, and its token is passed on to nobody.
        page.get_by_role("button", name="Create a share link").click()
        expect(page.get_by_label("Share link")).to_have_value(re.compile(f"^{url}/shared/"))
        link, colleague, requests = page.get_by_label("Share link").input_value(), new_page(), []
        colleague.on("request", lambda request: requests.append(request))
        colleague.goto(link)
        colleague.locator("#diagram .js-plotly-plot").first.hover()
        with colleague.expect_download() as figure:
            colleague.locator("#diagram .modebar-btn").first.click()
        assert figure.value.path().read_text(encoding="utf-8").startswith("<svg")
        assert colleague.context.cookies() == []
        referrers = {request.headers.get("referer") for request in requests}
        assert not [referrer for referrer in referrers if referrer and "shared" in referrer]

        # 4. Another browser sees nothing, until it imports the workspace or is given its key.
        page.get_by_role("link", name="Workspace", exact=True).click()
        page.get_by_role("button", name="Show the key").click()
        expect(page.get_by_label("Your key")).to_have_value(re.compile(r"\w{48}"))
        with page.expect_download() as archive:
            page.get_by_role("link", name="Download the workspace").click()
        colleague.goto(fit_url)
        enter(colleague, PASSWORD)
        expect(colleague.get_by_role("heading", name="Not found")).to_be_visible()
        colleague.get_by_role("link", name="Workspace", exact=True).click()
        for said in ("Added 1 system and 1 fit.", "1 system and 1 fit were here already."):
            with colleague.expect_file_chooser() as chooser:
                colleague.get_by_role("button", name="Choose an exported file").click()
            chooser.value.set_files(archive.value.path())
            expect(colleague.locator("#imported")).to_contain_text(said)
            expect(colleague.locator("#imported")).to_be_focused()
            expect(colleague.locator("#imported")).to_be_in_viewport()
            expect(colleague.locator(".lead")).to_contain_text(
                re.compile(r"holds 1 system and 1 fit\. That takes .* of its 1,000 MB")
            )
        colleague.get_by_role("link", name="Open your systems").click()
        expect(colleague.get_by_role("link", name="Open the fit")).to_be_visible()

        colleague.get_by_role("link", name="Workspace", exact=True).click()
        colleague.get_by_label("Its key").fill(page.get_by_label("Your key").input_value())
        colleague.get_by_label("I have kept the key").check()
        colleague.get_by_role("button", name="Open it in this browser").click()
        colleague.get_by_role("link", name="Open the fit").click()
        expect(colleague.locator("#diagram .ternary .point").first).to_be_visible()
        assert colleague.url == fit_url

        # Before the proxy stops, or a request that follows the load would be logged as an error.
        page.close()
        colleague.close()

    assert link.rsplit("/", 1)[1] not in (tmp_path / "access.log").read_text()
    # The refusals that were provoked, and no breach of the content security policy.
    assert [re.findall(r"status of (\d+)", error) for error in console_errors] == [
        ["401"],
        ["401"],
        ["401"],
        ["404"],
    ]
    console_errors.clear()
