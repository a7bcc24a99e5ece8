"""A server that is killed while clients correct it, and one that is sent its slowest requests."""

import argparse
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import cycle, islice
from pathlib import Path
from threading import Thread
from typing import Any

import requests
from learning import Pairs, read
from measure import SMTFLOW
from serving import own_megabytes

import smtflow
from smtflow.base.config.serve import ServerSettings

CLIENTS, LIVES = 16, 4
Languages = dict[str, str]


@contextmanager
def served(model: Path, folder: Path, threads: int) -> Iterator[tuple[int, str]]:
    """Gives the server's process id and address. It ends by SIGKILL."""
    options = ["--port", "0", "--threads", str(threads), "--memory", str(folder / "memory")]
    command = [*SMTFLOW, "serve", str(model), *options]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        assert server.stderr
        try:
            port = int(server.stderr.readline().rpartition(":")[2])
            yield server.pid, f"http://127.0.0.1:{port}"
        finally:
            server.kill()


def kills(model: Path, pairs: Pairs, languages: Languages, count: int) -> None:
    """Every fourth request corrects a sentence that no other request corrects."""
    acknowledged: dict[str, str] = {}
    statuses: list[int] = []
    work = enumerate(cycle(pairs))

    def client(address: str) -> None:
        with requests.Session() as session, suppress(requests.RequestException):
            for at, (source, target) in work:
                if at % 4:
                    answer = session.post(f"{address}/translate", json={"q": source, **languages})
                else:
                    fields = {"q": f"{source} ({at})", "s": f"{target} ({at})", **languages}
                    if (answer := session.post(f"{address}/suggest", json=fields)).ok:
                        acknowledged[fields["q"]] = fields["s"]
                statuses.append(answer.status_code)

    with tempfile.TemporaryDirectory(dir=".") as folder:
        for life in range(LIVES):
            with ThreadPoolExecutor(CLIENTS) as pool, served(model, Path(folder), 2) as server:
                for _ in range(CLIENTS):
                    pool.submit(client, server[1])
                for fifth in range(1, 6):
                    while len(statuses) < (life + fifth / 5) * count / LIVES:
                        time.sleep(0.01)
                    print(own_megabytes(server[0]), end=" MB, ", flush=True)
            print("killed")
        lines = smtflow.load(model, memory=Path(folder, "memory")).translate(list(acknowledged))
    lost = sum(map(str.__ne__, lines, acknowledged.values()))
    failed = sum(status != 200 for status in statuses)
    print(f"{len(statuses):,} answers, {failed} failed; {lost} of {len(lines):,} corrections lost")


def slow_requests(pairs: Pairs) -> Iterator[tuple[str, str, dict[str, Any]]]:
    def text(separator: str, length: int, drop: str = "") -> str:
        whole = separator.join(islice(cycle(source for source, _ in pairs), length // 20))
        return whole.translate(dict.fromkeys(map(ord, drop)))[:length]

    # JSON spends six bytes on a letter beyond ASCII.
    most, line = ServerSettings.body_bytes * 8 // 10, 199_000
    yield "many lines", "translate", {"q": text("\n", most)}
    yield "one line", "translate", {"q": text(" ", line)}
    yield "one sentence", "translate", {"q": text(" ", line, ".?!,;:")}
    yield "one word", "translate", {"q": text("", line, " .?!,;:")}
    yield "numbers", "translate", {"q": "3 km, " * (line // 6)}
    yield "alternatives", "translate", {"q": text(" ", line, ".?!"), "alternatives": 100}
    yield "links", "translate", {"q": [text(" ", most // 100)] * 100, "links": True}
    yield "paragraphs", "translate", {"q": text("</p><p>", most), "format": "html"}
    yield "tags", "translate", {"q": text(" <b>a</b> ", line), "format": "html"}
    yield "detection", "detect", {"q": text(" ", most)}
    yield "a correction", "suggest", {"q": text(" ", 19_000), "s": text(" ", 19_000).upper()}
    page = "<p>" + text("</p><p>", 4_000_000) + "</p>"
    yield "a file", "translate_file", {"file": ("page.html", page)}
    paragraphs = (" ".join([source] * 5) for source, _ in cycle(pairs))
    largest = "\n\n".join(islice(paragraphs, 49_000)).encode()[: ServerSettings.upload_bytes - 9999]
    yield "largest file", "translate_file", {"file": ("a.txt", largest.rpartition(b" ")[0])}


def cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def send(address: str, fields: dict[str, Any], seconds: float, statuses: list[int]) -> None:
    with suppress(requests.Timeout):
        if file := fields.pop("file", None):
            answer = requests.post(address, fields, files={"file": file}, timeout=seconds)
        else:
            answer = requests.post(address, json=fields, timeout=seconds)
        statuses.append(answer.status_code)


def delays(model: Path, pairs: Pairs, languages: Languages, seconds: float) -> None:
    """Counts the CPU time that a server of one thread spends while a short request waits."""
    with tempfile.TemporaryDirectory() as folder, served(model, Path(folder), 1) as (pid, address):
        for name, route, fields in slow_requests(pairs):
            statuses, longest = list[int](), 0.0
            arguments = f"{address}/{route}", fields | languages, seconds, statuses
            (slow := Thread(target=send, args=arguments)).start()
            while slow.is_alive():
                before = cpu_seconds(pid)
                short = {"q": pairs[0][0][:20], **languages}
                requests.post(f"{address}/translate", json=short).raise_for_status()
                longest = max(longest, cpu_seconds(pid) - before)
                slow.join(0.02)
            print(f"{name:14}{longest:.2f} CPU s", statuses or "(hung up)", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path)
    parser.add_argument("files", type=Path, nargs="+", help="catalogues, or SOURCE REFERENCE")
    parser.add_argument("--requests", type=int, default=20_000)
    parser.add_argument("--seconds", type=float, default=8, help="to wait for a slow request")
    options = parser.parse_args()
    translator = smtflow.load(options.model)
    languages = {"source": translator.source_language, "target": translator.target_language}
    pairs = read(options.files, list(languages.values()))
    if options.seconds:
        delays(options.model, pairs, languages, options.seconds)
    if options.requests:
        kills(options.model, pairs, languages, options.requests)


if __name__ == "__main__":
    main()
