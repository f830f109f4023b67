"""The work that share links may cause in the web process."""

import asyncio
import time

import httpx
import pytest
from starlette.responses import Response

from tests.api.labs import Lab, add_system, share
from tests.api.test_every_route import routes
from tieline.settings import Settings
from tieline.web.access.link_budget import LINKS_AT_ONCE, MOST_WAITING, LinkBudget


class Drawing:
    """An application whose every answer takes `seconds` of work, by its own clock."""

    def __init__(self, seconds):
        self.seconds, self.now, self.running, self.seen = seconds, 0.0, [], []

    async def __call__(self, scope, receive, send):
        self.running.append(scope["path"])
        self.seen.append(list(self.running))
        await asyncio.sleep(0.001)
        self.now += self.seconds
        self.running.remove(scope["path"])
        await Response()(scope, receive, send)


@pytest.fixture
def asking(monkeypatch):
    def asking(drawing):
        monkeypatch.setattr(time, "process_time", lambda: drawing.now)
        app = LinkBudget(drawing, Settings(max_link_seconds=20), lambda: drawing.now)
        client = httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://lab")

        async def together(paths):
            return await asyncio.gather(*map(client.get, paths))

        return lambda *paths: runner.run(together(paths))

    with asyncio.Runner() as runner:
        yield asking


@pytest.mark.parametrize("seconds", [3, 100])
def test_a_link_gets_its_share_of_the_time_however_often_it_asks(asking, seconds):
    ask = asking(drawing := Drawing(seconds))
    while drawing.now < 1200:
        (answer,) = ask("/shared/a")
        if answer.status_code == 429:
            drawing.now += int(answer.headers["retry-after"])
            assert ask("/shared/a")[0].status_code == 200
    assert 0.9 * drawing.now / 3 < len(drawing.seen) * seconds <= drawing.now / 3 + 20 + seconds


def test_links_take_turns_and_a_crowd_on_one_does_not_delay_another(asking):
    ask = asking(drawing := Drawing(0))
    answers = ask(*["/shared/a"] * (MOST_WAITING + 5), "/shared/b", "/shared/c")
    assert [answer.status_code for answer in answers].count(429) == 5
    assert max(map(len, drawing.seen)) == LINKS_AT_ONCE
    assert all(len(set(running)) == len(running) for running in drawing.seen)
    assert {"/shared/b", "/shared/c"} <= {running[-1] for running in drawing.seen[:4]}


def test_an_overdrawn_link_is_refused_on_every_route_and_nothing_else_is(tmp_path):
    public = "http://lab.example/tieline"
    with Lab.running("sqlite", tmp_path, max_link_seconds=1e-6, public_url=public) as lab:
        api, reader = lab.visitor(), lab.visitor()
        api.headers["Cookie"] = api.get("/systems").headers["set-cookie"].split(";")[0]
        fits = [lab.add_result(api, add_system(api)) for _ in range(2)]
        first, second = (share(api, fit) for fit in fits)
        assert reader.get(f"/shared/{first}").status_code == 200
        paths = [path for _, path in routes(lab.app) if "{token}" in path]
        assert len(paths) >= 3
        for path in paths:
            for accepted in ("text/html", "application/json"):
                url = lab.url + path.replace("{token}", first)
                refused = reader.get(url, headers={"Accept": accepted})
                assert refused.status_code == 429, path
                assert refused.headers["content-type"].startswith(accepted)
                assert "TIELINE_MAX_LINK_SECONDS" in refused.text
        assert reader.get(f"/shared/{second}").status_code == 200
        assert api.get(f"/fits/{fits[0]}/export").status_code == 200
