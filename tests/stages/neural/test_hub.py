"""Getting a model from a folder, and from a mock of the hub on the loopback address."""

import json
import threading
from hashlib import sha1
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from smtflow.base.errors import InputError
from smtflow.stages.neural import extra, hub
from smtflow.systems.components.pretrained import check_extra
from support.tiny_networks import needs_extra
from support.workflow import plan, shipped

REVISION = "a" * 40
FILES = {"config.json": b'{"model_type": "t5"}', "model.safetensors": b"1", "own.py": b"2"}


class Hub(BaseHTTPRequestHandler):
    def do_GET(self):
        body, name = None, self.path.rpartition("/")[2]
        if self.path.startswith(f"/api/models/a/b/tree/{REVISION}"):
            entries = [{"type": "file", "path": each, "size": 1, "oid": "0"} for each in FILES]
            body = json.dumps(entries).encode()
        elif self.path.startswith("/a/b/resolve/"):
            body = FILES.get(name)
        self.send_response(200 if body else 404)
        self.send_header("X-Repo-Commit", REVISION)
        self.send_header("ETag", f'"{sha1(name.encode()).hexdigest()}"')
        self.send_header("Content-Length", len(body or b""))
        self.end_headers()
        self.wfile.write(body if body and self.command == "GET" else b"")

    do_HEAD = do_GET

    def log_message(self, *_):
        pass


@pytest.fixture
def mock_hub(monkeypatch, tmp_path):
    with ThreadingHTTPServer(("127.0.0.1", 0), Hub) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        monkeypatch.setenv("HF_ENDPOINT", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("HF_HOME", str(tmp_path / "cache"))
        monkeypatch.delenv("HF_HUB_OFFLINE", raising=False)
        yield
        server.shutdown()


@needs_extra
def test_a_download_brings_no_code_and_says_why_it_fails(mock_hub, smtflow, tmp_path):
    options = "--revision", REVISION, "-o", tmp_path / "model"
    error = smtflow("fetch-pretrained", "--name", "a/c", *options, fails=True).stderr
    assert "a/c: could not be downloaded" in error and "404" in error
    assert not (tmp_path / "model").exists()
    smtflow("fetch-pretrained", "--name", "a/b", *options)
    assert {e.name for e in (tmp_path / "model").iterdir()} == {"config.json", "model.safetensors"}


@needs_extra
def test_init_pins_the_newest_revision(mock_hub, smtflow, tmp_path):
    assert "404" in smtflow("init", tmp_path / "a", "--pretrained", "a/c", fails=True).stderr
    smtflow("init", tmp_path / "a", "--pretrained", "a/b")
    assert f"revision: {REVISION}" in (tmp_path / "a/config.yaml").read_text()


@pytest.mark.parametrize(
    ("config", "weights", "problem"),
    [
        ({"model_type": "t5"}, "pytorch_model.bin", "no weights as safetensors"),
        ({"model_type": "t5", "auto_map": {"A": "own.A"}}, "a.safetensors", "code of its own"),
        ({"model_type": "bert"}, "a.safetensors", "of the type 'bert'"),
        ([], "a.safetensors", "of the type None"),
    ],
)
def test_a_folder_that_is_refused(tmp_path, config, weights, problem):
    (tmp_path / "config.json").write_text(json.dumps(config))
    (tmp_path / weights).touch()
    with pytest.raises(InputError, match=problem):
        hub.copy(tmp_path, tmp_path / "copy")
    assert not (tmp_path / "copy").exists()


def test_a_config_stops_before_its_first_job_without_the_extra_or_a_revision(monkeypatch):
    config = plan(shipped("ted-neural")).config
    monkeypatch.setattr(extra, "find_spec", lambda name: None if name == "torch" else name)
    with pytest.raises(InputError, match=r"systems.pretrained: .*torch.*make neural"):
        check_extra(config)
    check_extra(plan(shipped()).config)
    with pytest.raises(InputError, match="is no folder, and has no revision"):
        plan(shipped(systems={"own": {"decoder": "neural", "options": {"model": "a/b"}}}))
