"""A server goes on while its model or its glossary changes, or while clients send nothing."""

import json
import resource
import shutil
import socket
from contextlib import ExitStack

import requests

from support.server import serving, until


def answer(server, text):
    """No request may fail."""
    fields = {"q": text, "source": "es", "target": "nl"}
    return requests.post(f"{server.url}/translate", fields, timeout=60).json()["translatedText"]


def test_a_changed_glossary_is_taken_up_and_a_broken_one_is_not(toy_model, tmp_path):
    (terms := tmp_path / "terms.tsv").write_text("zorro\tVos\n")
    with serving(toy_model, "--glossary", terms) as server:
        terms.write_text("zorro\tReinaert\n")
        until(lambda: answer(server, "zorro") == "Reinaert")
        terms.write_bytes(b"PK\x03\x04")
        assert any("The earlier files are still served" in line for line in server.stderr)
        assert answer(server, "zorro") == "Reinaert"


def test_a_model_may_be_copied_over_the_served_one(toy_model, toy_hiero_model, tmp_path):
    served, new = (
        shutil.copytree(e, tmp_path / e.parent.name) for e in (toy_model, toy_hiero_model)
    )
    manifest = json.loads((new / "model.json").read_text())
    manifest["text"]["protect"] = False
    (new / "model.json").write_text(json.dumps(manifest))
    with serving(served) as server:
        before = answer(server, "oso `oso`")
        for file in served.iterdir():
            file.write_bytes(b"")
        assert answer(server, "El lobo negro oye") == "de zwarte wolf hoort"
        shutil.copytree(new, served, dirs_exist_ok=True)
        until(lambda: answer(server, "oso `oso`") != before)


def test_idle_connections_cannot_use_up_the_servers_files(toy_model):
    def few_files():
        resource.setrlimit(resource.RLIMIT_NOFILE, (200, 200))

    with serving(toy_model, preexec_fn=few_files) as server, ExitStack() as stack:
        address = "127.0.0.1", server.port
        idle = [stack.enter_context(socket.create_connection(address, 60)) for _ in range(300)]
        idle[-1].send(b"GET /health HT")
        assert answer(server, "oso") == "beer"
        assert idle[0].recv(1) == idle[-1].recv(1) == b""
        server.terminate()
        assert server.stderr.read() == ""
