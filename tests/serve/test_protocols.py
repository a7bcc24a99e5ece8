import random
from concurrent.futures import ThreadPoolExecutor
from xmlrpc.client import Fault, ServerProxy

import pytest
import requests
from libretranslatepy import LibreTranslateAPI

import smtflow as api
from smtflow.serve.moses import phrase_pairs
from support.server import serving

SPANISH, DUTCH = "El león pequeño oye al oso gris.", "de kleine leeuw hoort de grijze beer."
QUERY = {"q": SPANISH, "source": "es", "target": "nl"}


@pytest.fixture(scope="module")
def url(toy_model, stored_model, tmp_path_factory):
    (terms := tmp_path_factory.mktemp("terms") / "terms.tsv").write_text("zorro\tVos\n")
    with serving(toy_model, stored_model, "--glossary", terms, "--threads", 3) as server:
        yield server.url


def post(url, **changes):
    return requests.post(f"{url}/translate", json=QUERY | changes)


def test_libretranslatepy(url):
    client = LibreTranslateAPI(url)
    assert (
        client.translate(SPANISH, "es", "nl") == client.translate(SPANISH, "auto", "nld") == DUTCH
    )
    assert client.translate("zorro", "es-MX", "nl") == "Vos"
    assert client.detect("Wir haben das Haus gesehen.")[0]["language"] == "de"
    assert client.languages()[:2] == [
        {"code": "es", "name": "Spanish", "targets": ["nl"]},
        {"code": "nl", "name": "Dutch", "targets": []},
    ]


def test_lists_alternatives_and_html(url):
    answer = post(url, q=[SPANISH, "", "oso\r\n\nlobo\n"], source="auto", alternatives=2).json()
    assert answer["translatedText"] == [DUTCH, "", "beer\r\n\nwolf\n"]
    assert answer["detectedLanguage"] == [{"confidence": 100, "language": "es"}] * 3
    assert len({DUTCH, *answer["alternatives"][0]}) == 3
    assert answer["alternatives"][1] == []
    answer = post(url, q="<b>oso</b> gris", format="html").json()
    assert answer == {"translatedText": "grijze <b>beer</b>"}
    assert post(url, q="oso\nlobo", links=True).json()["links"] == [[0, 3, 0, 4], [4, 8, 5, 9]]


def test_forms_and_queries(url):
    parts = {name: (None, value) for name, value in QUERY.items()}
    for how in ({"data": QUERY}, {"params": QUERY}, {"files": parts}):
        assert requests.post(f"{url}/translate", **how).json() == {"translatedText": DUTCH}
    answer = requests.post(f"{url}/translate", QUERY | {"q": ["oso", "lobo"]}).json()
    assert answer == {"translatedText": ["beer", "wolf"]}


@pytest.mark.parametrize(
    ("changes", "status", "message"),
    [
        ({"q": None}, 400, "missing q"),
        ({"q": [1]}, 400, "not a string"),
        ({"q": "\ud800"}, 400, "UTF-8"),
        ({"q": "a" * 200_001}, 400, "the limit is 200,000"),
        ({"source": ["es"]}, 400, "missing source"),
        ({"source": "xx"}, 400, "xx is not supported"),
        ({"target": "en"}, 400, "not available as a target"),
        ({"format": {}}, 200, "translatedText"),
        ({"format": "pdf"}, 400, "format"),
        ({"alternatives": "many"}, 400, "not a number"),
        ({"alternatives": 101}, 400, "<= 100"),
        ({"q": ["a"] * 101}, 413, "100 texts"),
        ({"q": "a " * 500_000}, 413, "1000000 bytes"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_faults_have_a_status_and_a_message(url, changes, status, message):
    answer = post(url, **changes)
    assert answer.status_code == status
    assert message in answer.text and ("error" in answer.json()) == (status != 200)


@pytest.mark.parametrize(
    "body", [b"", b"{", b"[]", b"\xff", b"q=%ff", b"--x\r\nq", b"[" * 2000], ids=len
)
@pytest.mark.parametrize("kind", ["application/json", "", "multipart/form-data; boundary=x"])
def test_a_malformed_body_is_refused(url, body, kind):
    answer = requests.post(f"{url}/translate", body, headers={"Content-Type": kind})
    assert answer.status_code == 400 and answer.json()["error"]
    assert "<fault>" in requests.post(f"{url}/RPC2", body).text


def test_other_routes(url):
    assert requests.get(f"{url}/health").json() == {"status": "ok"}
    assert requests.get(f"{url}/translate").status_code == 405
    assert requests.get(f"{url}/nothing").json() == {"error": "Not Found"}


def test_moses_clients(url):
    moses = ServerProxy(f"{url}/RPC2")
    assert moses.translate({"text": SPANISH, "align": "false"}) == {"text": DUTCH}
    answer = moses.translate(
        {"text": "el oso gris oye", "align": "true", "word-align": True, "nbest": 3}
    )
    links = [(each["source-word"], each["target-word"]) for each in answer["word-align"]]
    assert links == [(0, 0), (1, 2), (2, 1), (3, 3)]
    assert answer["align"][1] == {"tgt-start": 1, "tgt-end": 1, "src-start": 2, "src-end": 2}
    best, second = answer["nbest"]
    assert (best["hyp"], best["align"]) == (answer["text"], answer["align"])
    assert best["totalScore"] >= second["totalScore"]
    assert "house" in moses.translate({"text": "das Haus", "source": "de", "target": "en"})["text"]
    for call, message in [({}, "Missing source"), ({"text": 1}, "string"), ("a", "struct")]:
        with pytest.raises(Fault, match=message):
            moses.translate(call)
    with pytest.raises(Fault, match="only methods"):
        moses.updater({})


def test_moses_escapes_come_back_as_they_came_and_sessions_close(url):
    moses = ServerProxy(f"{url}/RPC2")
    assert moses.translate({"text": "&quot;oso&quot;"}) == {"text": "&quot;beer&quot;"}
    assert moses.translate({"text": '"oso"', "session-id": 7}) == {
        "text": '"beer"',
        "session-id": 7,
    }
    assert moses.close_session({"session-id": 7}) == "Session closed"


def test_a_call_with_entities_is_refused(url):
    text = "<member><name>text</name><value>&a;</value></member>"
    call = f"<methodName>translate</methodName><params><param><value><struct>{text}</struct>"
    body = (
        f'<!DOCTYPE m [<!ENTITY a "oso">]><methodCall>{call}</value></param></params></methodCall>'
    )
    assert "not an XML-RPC call" in requests.post(f"{url}/RPC2", body).text


@pytest.mark.parametrize("seed", range(100))
def test_phrase_pairs_cover_each_word_once_and_cut_no_link(seed):
    dice = random.Random(seed)
    links = sorted({(dice.randrange(8), dice.randrange(9)) for _ in range(dice.randrange(8))})
    found = phrase_pairs(links, 8, 9)
    sources, targets = (
        [range(pair[f"{side}-start"], pair[f"{side}-end"] + 1) for pair in found]
        for side in ("src", "tgt")
    )
    assert sorted(word for words in sources for word in words) == list(range(8))
    assert [word for words in targets for word in words] == list(range(9))
    pairs = list(zip(sources, targets, strict=True))
    assert all(any(s in ours and t in theirs for ours, theirs in pairs) for s, t in links)


def test_requests_side_by_side_get_the_answers_of_one_at_a_time(url, stored_model):
    dice = random.Random(1)
    words = ["Wir", "haben", "die", "Arbeitstasche", "hinter", "dem", "Haus", "gesehen"]
    lines = [" ".join(dice.sample(words, 6)) for _ in range(60)]
    with ThreadPoolExecutor(8) as pool:
        answers = pool.map(lambda line: post(url, q=line, source="de", target="en").json(), lines)
    assert [each["translatedText"] for each in answers] == api.load(stored_model).translate(lines)
