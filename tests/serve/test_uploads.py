"""LibreTranslate's routes for files and suggestions, and the file that holds uploads."""

import shutil
import time
from pathlib import Path

import pytest
import requests
from starlette.exceptions import HTTPException

from smtflow.serve import shelf
from smtflow.serve.shelf import Shelf, Stored
from support.server import serving

LANGUAGES = {"source": "es", "target": "nl"}
DOCUMENT = Stored("a.txt", "es", "nl", b"oso")


@pytest.fixture(scope="module")
def url(toy_model, tmp_path_factory):
    memory = tmp_path_factory.mktemp("uploads") / "memory"
    with serving(toy_model, "--memory", memory, "--max-upload", 2000) as server:
        yield server.url


def upload(url, name, data, **fields):
    return requests.post(f"{url}/translate_file", LANGUAGES | fields, files={"file": (name, data)})


@pytest.mark.parametrize("name", ["página.html", "../../página.html", "C:\\a\\página.html"])
def test_a_file_comes_back_as_a_download(url, name):
    answer = requests.get(
        upload(url, name, b"<p>oso</p>", source="auto").json()["translatedFileUrl"]
    )
    assert answer.content == b"<p>beer</p>"
    assert answer.headers["content-disposition"] == "attachment; filename*=UTF-8''p%C3%A1gina.html"
    assert requests.get(answer.url[:-1]).status_code == 404


@pytest.mark.parametrize(
    ("name", "data", "status", "message"),
    [("a.docx", b"oso", 400, "a.docx"), ("a.po", b'msgid "a', 400, "a.po"),
     ("a.txt", b"oso " * 600, 413, "2000 bytes")],
    ids=["docx", "po", "large"],
)  # fmt: skip
def test_a_bad_file_is_refused(url, name, data, status, message):
    answer = upload(url, name, data)
    assert answer.status_code == status and message in answer.json()["error"]


def test_a_suggestion_is_learnt_only_with_a_memory(url, toy_model):
    fields = LANGUAGES | {"q": "lobo negro", "s": "Boze wolf"}
    assert requests.post(f"{url}/suggest", fields).json() == {"success": True}
    assert requests.post(f"{url}/translate", fields).json() == {"translatedText": "Boze wolf"}
    assert requests.get(f"{url}/frontend/settings").json()["suggestions"]
    with serving(toy_model) as server:
        assert requests.post(f"{server.url}/suggest", fields).status_code == 403
        assert not requests.get(f"{server.url}/frontend/settings").json()["suggestions"]


def test_every_route_of_the_specification_answers(url):
    values = LANGUAGES | {"q": "perro", "s": "hond", "file": ("a.txt", "oso")}
    for path, operations in requests.get(f"{url}/spec").json()["paths"].items():
        ((method, operation),) = operations.items()
        needed = {e["name"]: values[e["name"]] for e in operation["parameters"] if e["required"]}
        files = {"file": needed.pop("file")} if "file" in needed else None
        assert requests.request(method, url + path, data=needed, files=files).ok, path


def test_a_full_shelf_drops_old_results_and_never_a_users_work(tmp_path, monkeypatch):
    monkeypatch.setattr(shelf, "MOST_DOCUMENTS", 2)
    kept = Shelf(tmp_path / "documents")
    documents = [kept.add(DOCUMENT) for _ in range(2)]
    oldest, *results = [kept.add(DOCUMENT, is_result=True) for _ in range(3)]
    with pytest.raises(HTTPException, match="delete one first"):
        kept.add(DOCUMENT)
    with pytest.raises(HTTPException, match="no such document"):
        kept.document(oldest, is_result=True)
    assert [kept.document(each, each in results) for each in documents + results] == [DOCUMENT] * 4


def test_a_document_expires_some_time_after_its_last_edit(tmp_path, monkeypatch):
    kept, start = Shelf(tmp_path / "documents"), time.time()
    idle, edited = kept.add(DOCUMENT), kept.add(DOCUMENT)
    monkeypatch.setattr(time, "time", lambda: start + 80 * 86_400)
    kept.edit(edited, 0, "oso", "beer", True)
    monkeypatch.setattr(time, "time", lambda: start + 100 * 86_400)
    assert kept.document(edited) == DOCUMENT
    with pytest.raises(HTTPException, match="expired"):
        kept.document(idle)


def test_the_stored_sample_opens(tmp_path, monkeypatch):
    sample = Path(__file__).parents[1] / "compatibility" / "documents-1.sqlite"
    monkeypatch.setattr(time, "time", lambda: 0)
    kept = Shelf(Path(shutil.copy(sample, tmp_path)))
    assert kept.document("sample") == DOCUMENT
    assert kept.edits("sample") == {0: ("oso", "bruine beer", True)}
