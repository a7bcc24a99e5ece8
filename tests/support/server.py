"""A real `smtflow serve` on a free port of the loopback address."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager

import requests


@contextmanager
def serving(*arguments, port=0, **options):
    """Gives the process, with its `url`. By default its documents go into a folder of its own."""
    command = [sys.executable, "-m", "smtflow", "serve", *map(str, ["--port", port, *arguments])]
    with tempfile.TemporaryDirectory() as data:
        options |= {"env": os.environ | {"XDG_DATA_HOME": data}, "text": True}
        with subprocess.Popen(command, stderr=subprocess.PIPE, **options) as process:
            try:
                line = process.stderr.readline()
                assert line.startswith("Serving on http://127.0.0.1:"), line
                process.url = line.split()[-1]
                process.port = int(process.url.rpartition(":")[2])
                yield process
            finally:
                process.kill()


def relabelled(model, folder, source, target):
    """Copies a model, and says that the copy translates between other languages."""
    path = shutil.copytree(model, folder / f"{source} {target}") / "model.json"
    languages = {"source_language": source, "target_language": target}
    path.write_text(json.dumps(json.loads(path.read_text()) | languages))
    return path.parent


def until(is_done, seconds=60):
    end = time.monotonic() + seconds
    while not is_done():
        assert time.monotonic() < end, "it did not happen"
        time.sleep(0.05)


class Uploaded:
    """A document in the editor, called as the page calls it."""

    def __init__(self, url, name, data):
        languages = {"source": "es", "target": "nl"}
        answer = requests.post(f"{url}/documents", languages, files={"file": (name, data)})
        assert answer.ok, answer.text
        self.url = f"{url}/documents/{answer.json()['id']}"

    def __call__(self, action, **fields):
        return requests.post(f"{self.url}/{action}", json=fields)
