"""Which model a client's language codes find."""

import pytest
import requests

from smtflow.serve.codes import Tag
from support.server import relabelled, serving


@pytest.mark.parametrize(
    ("code", "shown"),
    [("fra", "fr"), ("eng_Latn", "en"), ("pt_BR", "pt-BR"), ("zho_Hans", "zh-Hans"),
     ("srp_Latn", "sr-Latn"), ("zt", "zh-Hant"), ("EN-gb", "en-GB"), ("a b", "")],
)  # fmt: skip
def test_codes_are_shown_as_web_clients_write_them(code, shown):
    assert str(Tag.of(code)) == shown


@pytest.mark.parametrize(
    ("asked", "served", "will_do"),
    [("zh-Hant", "zh-Hans", False), ("zh-TW", "zh-Hans", False), ("zh-TW", "zh", False),
     ("zh", "zh-Hans", True), ("zh", "zh-Hant", True), ("zh-HK", "zh-Hant", True),
     ("sr-Latn", "sr", False), ("sr-Latn", "srp_Latn", True), ("sr", "sr-Latn", True),
     ("pt", "pt_BR", True), ("pt-PT", "pt-BR", True), ("fr-CA", "fra", True), ("fr", "de", False)],
)  # fmt: skip
def test_another_region_will_do_and_another_script_will_not(asked, served, will_do):
    assert bool(Tag.of(asked).fit(Tag.of(served))) == will_do


@pytest.fixture(scope="module")
def url(toy_model, stored_model, tmp_path_factory):
    folder = tmp_path_factory.mktemp("languages")
    pairs = [("spa", "eng_Latn"), ("pt_BR", "en"), ("en", "pt"), ("en", "zh-Hans")]
    with serving(stored_model, *(relabelled(toy_model, folder, *e) for e in pairs)) as server:
        yield server.url


def translate(url, text, source, target):
    return requests.post(f"{url}/translate", json={"q": text, "source": source, "target": target})


def test_each_language_is_listed_once(url):
    listed = {each["code"]: each["targets"] for each in requests.get(f"{url}/languages").json()}
    assert listed == {
        "de": ["en"], "en": ["pt", "zh-Hans"], "es": ["en"], "pt-BR": ["en"], "pt": [],
        "zh-Hans": [],
    }  # fmt: skip


@pytest.mark.parametrize(
    ("source", "target", "status"),
    [("pt", "en", 200), ("en", "zh", 200), ("en", "zh-Hant", 400), ("en", "zh-TW", 400),
     ("AUTO", "EN", 200), ("auto", "zh-Hant", 400)],
)  # fmt: skip
def test_a_request_finds_its_model(url, source, target, status):
    assert translate(url, "oso", source, target).status_code == status


def test_each_text_of_a_batch_is_detected_alone(url):
    texts = ["Wir haben das Haus gesehen.", "El león pequeño oye al oso gris en la montaña."]
    together = translate(url, texts, "auto", "en").json()
    alone = [translate(url, text, "auto", "en").json() for text in texts]
    assert [each["language"] for each in together["detectedLanguage"]] == ["de", "es"]
    assert together == {name: [each[name] for each in alone] for name in together}


def test_a_target_language_is_detected_too(stored_model):
    with serving(stored_model) as server:
        answer = requests.post(f"{server.url}/detect", {"q": "We have seen the house."}).json()
    assert answer[0]["language"] == "en"
