"""Who may translate, and who may store or read a user's text."""

import pytest
import requests
from starlette.exceptions import HTTPException
from starlette.requests import Request

from smtflow.base.config.serve import ServerSettings
from smtflow.serve import access
from support.server import Uploaded, serving

QUERY = {"q": "oso", "s": "bruin", "source": "es", "target": "nl"}
FOREIGN = [{"Origin": "https://a.example"}, {"Origin": "null"}, {"Sec-Fetch-Site": "same-site"}]


@pytest.fixture(scope="module")
def url(toy_model, tmp_path_factory):
    memory = tmp_path_factory.mktemp("access") / "memory"
    allowed = ["--allow-origin", "https://a.example", "--allow-host", "mt.example"]
    with serving(toy_model, "--memory", memory, *allowed) as server:
        yield server.url


def status(url, **headers):
    return requests.post(url, QUERY, headers=headers).status_code


def test_foreign_hosts_and_origins_are_refused_unless_allowed(url):
    hosts = ["localhost:1", "[::1]", "mt.example", "other.example", "127.0.0.1.other.example"]
    assert [status(f"{url}/translate", Host=each) for each in hosts] == [200, 200, 200, 403, 403]
    origins = [url, "https://a.example", "https://b.example"]
    assert [status(f"{url}/translate", Origin=each) for each in origins] == [200, 200, 403]


@pytest.mark.parametrize("headers", [*FOREIGN, {"Host": "mt.example"}, {"Forwarded": "for=_a"}])
def test_even_an_allowed_page_or_a_proxy_can_neither_teach_nor_read(url, headers):
    document = Uploaded(url, "a.txt", b"oso")
    for route in (f"{url}/suggest", f"{url}/translate_file", f"{document.url}/read"):
        assert status(route, **headers) == 403
    assert document("read").ok
    assert requests.post(f"{url}/translate", QUERY).json() == {"translatedText": "beer"}


def test_beyond_the_loopback_address_storing_needs_a_key():
    request = Request({"type": "http", "method": "POST", "headers": [(b"host", b"localhost")]})
    access.check(request, ServerSettings(is_loopback=False), is_private=False)
    access.check(request, ServerSettings(is_loopback=False, api_key="a"), is_private=True)
    with pytest.raises(HTTPException, match="--api-key"):
        access.check(request, ServerSettings(is_loopback=False), is_private=True)


def test_every_route_that_stores_checks_the_key(toy_model, tmp_path):
    with serving(toy_model, "--memory", tmp_path / "memory", "--api-key", "open") as server:
        for route in ("suggest", "translate_file", "documents", "documents/a/read"):
            assert status(f"{server.url}/{route}") == 403
        assert status(f"{server.url}/suggest", Authorization="Bearer open", Host="[::1]") == 200
