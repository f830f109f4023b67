"""Keys, cookies and the access password."""

import pytest
from fastapi import HTTPException

from tests.api.labs import Lab, add_system, bearer, key_of, serving
from tests.databases import BACKENDS
from tests.pages.stage import IdleQueue
from tieline.web.access.guesses import MAX_FROM_ALL, MAX_FROM_ONE_ADDRESS, WINDOW_SECONDS, Guesses
from tieline.web.app import create_app

PASSWORD = "sésame 水"


def listed(api, **options):
    return [system["id"] for system in api.get("/systems", **options).raise_for_status().json()]


def test_looking_around_stores_nothing(lab):
    before, api = lab.rows(), lab.visitor()
    cookie = api.get(f"{lab.url}/").headers["set-cookie"]
    assert {"HttpOnly", "SameSite=lax", "Path=/"} <= set(cookie.split("; "))
    for path in ("/workspace", "/api/v1/systems", "/api/v1/workspace/export"):
        assert api.get(lab.url + path).status_code == 200
    assert lab.rows() == before
    assert cookie.startswith(f"tieline_workspace={key_of(api)};")


def test_a_key_opens_its_workspace_elsewhere_and_is_not_stored(lab):
    first, second = lab.visitor(), lab.visitor()
    system, key = add_system(first), key_of(first)
    assert listed(second) == []
    assert listed(second, headers=bearer(key)) == [system]
    assert listed(second) == []
    assert second.put("/workspace/key", json={"key": f" {key}\n"}).status_code == 204
    assert listed(second) == [system]
    assert key[:16] not in str(lab.rows())


def test_a_wrong_key_is_refused_and_the_workspace_kept(lab):
    api = lab.visitor()
    system, key = add_system(api), key_of(api)
    stored_id = lab.rows()["workspaces"][0].split("'")[1]
    for wrong in (key[:-1], key[::-1], "personal", stored_id):
        assert api.get("/systems", headers=bearer(wrong)).status_code == 401
        assert api.get(f"{lab.url}/", headers=bearer(wrong)).status_code == 401
        refused = api.put("/workspace/key", json={"key": wrong})
        assert (refused.status_code, "no workspace" in refused.json()["detail"]) == (422, True)
    assert listed(api) == [system]


@pytest.mark.parametrize("backend", BACKENDS)
def test_the_password_is_given_once_and_lasts_until_it_changes(backend, tmp_path, caplog):
    with Lab.running(backend, tmp_path, access_password=PASSWORD) as lab:
        api = lab.visitor()
        assert api.post("/access", json={"password": "sesame"}).status_code == 401
        assert api.get("/systems").status_code == 401
        assert api.post("/access", json={"password": PASSWORD}).status_code == 204
        system = add_system(api)
        assert api.cookies["tieline_access"] not in str(lab.rows())

        for password, status in ((PASSWORD, 200), ("another", 401)):
            settings = lab.services.settings.model_copy(update={"access_password": password})
            with serving(create_app(settings, IdleQueue())) as restarted:
                restarted.cookies = api.cookies
                assert restarted.get(f"/systems/{system}").status_code == status

        for _ in range(MAX_FROM_ONE_ADDRESS):
            api.post("/access", json={"password": "sesame"})
        slowed = lab.visitor().post("/access", json={"password": PASSWORD})
        assert slowed.status_code == 429
        assert 0 < int(slowed.headers["retry-after"]) <= WINDOW_SECONDS
        assert listed(api) == [system]
    assert "A wrong access password came from 127.0.0.1" in caplog.text
    assert "sesame" not in caplog.text


def test_guesses_are_counted_by_address_and_in_all_and_then_forgotten():
    now = 0
    guesses = Guesses(lambda: now)
    for number in range(MAX_FROM_ALL):
        guesses.count(f"address {number // MAX_FROM_ONE_ADDRESS}", is_right=False)
    now = WINDOW_SECONDS - 1
    with pytest.raises(HTTPException, match="try again in 1 s"):
        guesses.count("a new address", is_right=True)
    now = WINDOW_SECONDS
    guesses.count("address 0", is_right=True)


def test_the_public_address_decides_links_cookies_and_origin(tmp_path):
    with Lab.running("sqlite", tmp_path, public_url="https://Lab.example:443/tools/lle/") as lab:
        api = lab.visitor()
        cookie = api.get("/systems").headers["set-cookie"]
        assert {"Secure", "Path=/tools/lle"} <= set(cookie.split("; "))
        api.headers.update({"Cookie": cookie.split(";")[0], "Origin": "https://lab.example"})
        fit = lab.add_result(api, add_system(api))
        link = api.post(f"/fits/{fit}/share").json()["url"]
        assert link.startswith("https://lab.example/tools/lle/shared/")
        # A proxy may strip the prefix or leave it.
        for path in ("/", "/tools/lle/", "/tools/lle"):
            assert f'href="/tools/lle/fits/{fit}"' in api.get(lab.url + path).text
