"""Client addresses behind nginx on a Docker host, which reaches a container from its gateway."""

import re

import httpx
import pytest
import yaml

from tests.api.labs import NO_CERTIFICATES, Lab, new_client
from tests.servers import free_port, nginx
from tests.support import ROOT
from tieline.web.access.guesses import MAX_FROM_ONE_ADDRESS

# Loopback addresses stand in for the containers' network.
NETWORK = "127.0.9"


def interpolated(text):
    """As Compose reads it when only NETWORK is set."""
    text = re.sub(r"\$\{NETWORK:-[^}]*}", NETWORK, text)
    return re.sub(r"\$\{\w+:-([^}]*)}", r"\1", text)


@pytest.mark.parametrize("as_composed", [True, False])
def test_wrong_passwords_lock_out_their_sender_alone(tmp_path, monkeypatch, caplog, as_composed):
    compose = yaml.safe_load(interpolated((ROOT / "docker-compose.yml").read_text()))
    ((network,),) = {tuple(service["networks"]) for service in compose["services"].values()}
    gateway = compose["networks"][network]["ipam"]["config"][0]["gateway"]
    monkeypatch.delenv("FORWARDED_ALLOW_IPS", raising=False)
    if as_composed:
        trusted = compose["services"]["web"]["environment"]["FORWARDED_ALLOW_IPS"]
        monkeypatch.setenv("FORWARDED_ALLOW_IPS", trusted)
    port = free_port()
    url = f"http://127.0.0.1:{port}/tieline"

    def give(password, address, claimed="10.0.0.1"):
        with new_client(
            url, transport=httpx.HTTPTransport(NO_CERTIFICATES, local_address=address)
        ) as client:
            headers = {"X-Forwarded-For": claimed}
            answer = client.post("/api/v1/access", json={"password": password}, headers=headers)
        return answer.status_code

    with (
        Lab.running("sqlite", tmp_path / "data", public_url=url, access_password="right") as lab,
        nginx(tmp_path, port, lab.url, f"proxy_bind {gateway};"),
    ):
        for number in range(MAX_FROM_ONE_ADDRESS):
            assert give("wrong", "127.0.1.1", f"10.0.0.{number}") == 401
        assert give("right", "127.0.1.1", "10.0.0.99") == 429
        assert give("right", "127.0.1.2") == (204 if as_composed else 429)
    if as_composed:
        assert "came from 127.0.1.1\n" in caplog.text
    else:
        assert re.search(f"came from {gateway}.* FORWARDED_ALLOW_IPS", caplog.text)
