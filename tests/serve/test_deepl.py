"""DeepL's protocol, as its own client, LibreOffice and Weblate speak it."""

import deepl
import pytest
import requests

from support.server import serving


@pytest.fixture(scope="module")
def url(toy_model):
    with serving(toy_model, "--api-key", "open") as server:
        yield server.url


def test_deepls_own_client(url):
    client = deepl.Translator("open", server_url=url)
    first, second = client.translate_text(["oso gris", "lobo"], target_lang="NL")
    assert (first.text, second.text, first.detected_source_lang) == ("grijze beer", "wolf", "ES")
    markup = {"tag_handling": "xml", "ignore_tags": ["x"], "source_lang": "ES"}
    result = client.translate_text("<b>oso</b> gris <x>lobo</x>", target_lang="NL", **markup)
    assert result.text == "grijze <b>beer</b> <x>lobo</x>"
    assert [each.code for each in client.get_source_languages()] == ["ES"]
    assert [each.name for each in client.get_target_languages()] == ["Dutch"]
    with pytest.raises(deepl.DeepLException, match="FR is not supported"):
        client.translate_text("oso", target_lang="FR")
    with pytest.raises(deepl.AuthorizationException):
        deepl.Translator("wrong", server_url=url).translate_text("oso", target_lang="NL")


def test_the_form_that_libreoffice_sends(url):
    form = {"auth_key": "open", "target_lang": "NL", "text": "<p><i>oso</i> gris</p>"}
    answer = requests.post(f"{url}/v2/translate?tag_handling=html", form).json()
    assert answer["translations"][0]["text"] == "<p>grijze <i>beer</i></p>"


def test_weblates_settings_form_gets_an_answer_and_other_english_does_not(url):
    for text, status in [("test", 200), ("tests", 400)]:
        form = {"auth_key": "open", "source_lang": "EN", "target_lang": "DE", "text": text}
        assert requests.post(f"{url}/v2/translate", form).status_code == status
        fields = {"api_key": "open", "source": "en", "target": "de", "q": [text]}
        assert requests.post(f"{url}/translate", json=fields).status_code == status
