import gzip
import hashlib
import re
import socket
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
import yaml

from smtflow.base.config.corpora import CorpusSpec, FileSpec
from smtflow.base.errors import InputError
from smtflow.files.corpora.corpus import read_corpus
from smtflow.files.corpora.download import fetch

DATA = bytes(range(256)) * 1200
CHECKSUM = f"sha256:{hashlib.sha256(DATA).hexdigest()}"


class Handler(BaseHTTPRequestHandler):
    """Serves `server.data`, after acting out the faults in `server.faults`, one a request."""

    def do_GET(self):
        server = self.server
        fault = server.faults.pop(0) if server.faults else None
        start = int(self.headers.get("Range", "bytes=0-")[6:-1])
        server.starts.append(start)
        if start and start >= len(server.data):
            fault = 416
        if isinstance(fault, int):
            self.send_error(fault)
            return
        if fault == "busy":
            self.send_response(429)
            self.send_header("Retry-After", "20")
            self.end_headers()
            return
        has_changed = self.headers.get("If-Range", server.tag) != server.tag
        if fault == "no ranges" or (has_changed and fault != "no If-Range"):
            start = 0
        body = server.data[start:][: 1000 if fault == "short range" else None]
        self.send_response(206 if start else 200)
        if start:
            size = len(server.data)
            self.send_header("Content-Range", f"bytes {start}-{start + len(body) - 1}/{size}")
        self.send_header("Content-Length", str(len(body)))
        self.send_header("ETag", server.tag)
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if fault == "cut" else body)

    def log_message(self, *arguments):
        pass


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def server():
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.data, server.tag, server.faults, server.starts = DATA, '"1"', [], []
        server.url = f"http://127.0.0.1:{server.server_port}/corpus.tgz"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def get(server, folder, attempts=5, **spec):
    fetch(FileSpec(url=server.url, **spec), folder / "out", folder / "data", attempts, pause=0)
    return (folder / "out").read_bytes()


@pytest.mark.parametrize("faults", [[], [503, 429], ["cut", "cut"], ["cut", "no ranges"]])
def test_passing_faults_are_retried(server, tmp_path, faults):
    server.faults = list(faults)
    assert get(server, tmp_path, checksum=CHECKSUM) == DATA
    assert len(server.starts) == 1 + sum(fault != "no ranges" for fault in faults)
    assert [path.name for path in tmp_path.iterdir()] == ["out"]


@pytest.mark.parametrize(("changed", "fault"), [(False, None), (True, None), (True, "no If-Range")])
def test_a_later_run_resumes_unless_the_file_changed(server, tmp_path, changed, fault):
    server.faults = ["cut", fault]
    with pytest.raises(InputError, match="broke off"):
        get(server, tmp_path, attempts=1)
    assert not (tmp_path / "out").exists()
    if changed:
        server.data, server.tag = DATA[::-1], '"2"'
    assert get(server, tmp_path) == server.data
    assert server.starts[1] > 0


def test_a_wrong_checksum_leaves_nothing(server, tmp_path):
    server.data = b"other"
    with pytest.raises(InputError, match=f"not {CHECKSUM}. Correct `checksum`"):
        get(server, tmp_path, checksum=CHECKSUM)
    assert not list(tmp_path.iterdir())


def test_a_web_page_is_not_taken_for_the_file(server, tmp_path):
    server.data = b"<!DOCTYPE html><p>Please log in"
    with pytest.raises(InputError, match="web page"):
        get(server, tmp_path, checksum=CHECKSUM)


def test_a_file_saved_where_the_message_says_is_used(server, tmp_path):
    server.faults = [404]
    with pytest.raises(InputError, match=r"404 Not Found\. Correct `url`") as caught:
        get(server, tmp_path)
    place = Path(str(caught.value).partition("save it as ")[2].removesuffix("."))
    place.parent.mkdir(parents=True)
    place.write_bytes(b"by hand")
    assert get(server, tmp_path) == b"by hand"
    assert len(server.starts) == 1


def test_no_network(smtflow, tmp_path):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        spec = f"{{path: a/b.gz, url: 'http://127.0.0.1:{silent.getsockname()[1]}/b.gz'}}"
        done = smtflow(
            "download", "--settings", spec, "--attempts", 1, "-o", tmp_path / "out", fails=True
        )
    assert "cannot be reached" in done.stderr and "<data_dir>/a/b.gz" in done.stderr


def test_data_dir_comes_first_and_is_checked(server, tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "copy").write_bytes(b"unpacked")
    with pytest.raises(InputError, match="copy: has the checksum"):
        get(server, tmp_path, path="copy", checksum=CHECKSUM)
    assert get(server, tmp_path, path="copy", checksum=CHECKSUM, copy_differs=True) == b"unpacked"
    assert not server.starts


def test_the_publishers_archives(server, shared_data, tmp_path):
    catalogue = Path(__file__).parents[2] / "config" / "catalogue.yaml"
    spec = CorpusSpec(**yaml.safe_load(catalogue.read_bytes())["corpora"]["ted-tst2017"])
    paths = [tmp_path / "de", tmp_path / "en"]
    for file, path in zip(spec.all_files(), paths, strict=True):
        server.data, server.faults = (shared_data / file.path).read_bytes(), ["cut"]
        fetch(FileSpec(url=server.url, checksum=file.checksum), path, None, pause=0)
    assert read_corpus(spec, paths, tmp_path / "out")["lines"] == 1138


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty file"),
        (b"\xef\xbb\xbf<!-- gate -->\n<html>", "web page"),
        (gzip.compress(b'<?xml version="1.0"?>\n<!DOCTYPE html>', mtime=0), "web page"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"),
    ],
)
def test_nothing_else_is_taken_for_the_file(server, tmp_path, data, message):
    server.data = data
    with pytest.raises(InputError, match=message):
        get(server, tmp_path)


@pytest.mark.parametrize("fault", ["cut", "short range"])
def test_a_download_that_keeps_advancing_finishes(server, tmp_path, fault):
    server.faults = ["cut", *[fault] * 6]
    assert get(server, tmp_path, attempts=2) == DATA


def test_a_file_that_was_compressed_on_its_way(server, tmp_path):
    server.data = gzip.compress(DATA)
    assert get(server, tmp_path, checksum=CHECKSUM) == DATA


def test_retry_after_is_honoured(server, tmp_path, monkeypatch):
    monkeypatch.setattr(time, "sleep", (pauses := []).append)
    server.faults = ["busy"]
    assert get(server, tmp_path) == DATA and pauses == [20]


def test_addresses_that_differ_in_their_query_are_two_files(server, tmp_path):
    address, places = server.url, set()
    for query in ("?id=1", "?id=2"):
        server.url, server.faults = address + query, [404]
        with pytest.raises(InputError) as caught:
            get(server, tmp_path)
        places.add(str(caught.value).partition("save it as ")[2])
    assert len(places) == 2


def test_no_address_of_the_catalogue_names_a_branch():
    text = (Path(__file__).parents[2] / "config" / "catalogue.yaml").read_text()
    assert not re.findall(r"https://\S*(?:/master|/main|refs/heads)\S*", text)
