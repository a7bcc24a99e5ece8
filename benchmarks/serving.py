"""A server's latency and throughput, and a long run in which every tenth request is bad."""

import argparse
import asyncio
import json
import subprocess
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median

from measure import SMTFLOW, measure

import smtflow

Exchange = tuple[bytes, str | None]
"""A request's body, and the right translation; None where it must be refused."""

BAD = [b"{", b"[]", b'{"q": 1}', b"\xff", b'{"q": "a", "source": "xx", "target": "yy"}']


async def client(port: int, exchanges: Iterator[Exchange], seconds: list[float]) -> int:
    """Returns the number of wrong answers. It is lean, since it shares the server's cores."""
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    wrong = 0
    for body, wanted in exchanges:
        start = time.perf_counter()
        head = "POST /translate HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
        writer.write(f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body)
        answer = await reader.readuntil(b"\r\n\r\n")
        length = int(answer.lower().partition(b"content-length:")[2].split()[0])
        fields = json.loads(await reader.readexactly(length))
        seconds.append(time.perf_counter() - start)
        status = b"400" if wanted is None else b"200"
        wrong += fields.get("translatedText") != wanted or answer.split()[1] != status
    writer.close()
    return wrong


async def run(name: str, port: int, exchanges: Sequence[Exchange], clients: int) -> None:
    remaining, seconds, start = iter(exchanges), list[float](), time.perf_counter()
    wrong = sum(await asyncio.gather(*(client(port, remaining, seconds) for _ in range(clients))))
    rate = len(seconds) / (time.perf_counter() - start)
    print(
        f"{name}: {len(seconds)} answers, {wrong} wrong, {rate:.0f} a second, "
        f"median {1000 * median(seconds):.1f} ms",
        flush=True,
    )


def own_megabytes(pid: int) -> int:
    return int(Path(f"/proc/{pid}/status").read_text().partition("RssAnon:")[2].split()[0]) >> 10


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path)
    parser.add_argument("text", type=Path, help="raw source sentences")
    parser.add_argument("--requests", type=int, default=20_000)
    options = parser.parse_args()

    translator = smtflow.load(options.model)
    lines = [line for line in options.text.read_text().splitlines() if line]
    pair = {"source": translator.source_language, "target": translator.target_language}
    good: list[Exchange] = [
        (json.dumps({"q": line, **pair}).encode(), wanted)
        for line, wanted in zip(lines, translator.translate(lines, 2), strict=True)
    ]
    command = [*SMTFLOW, "translate", options.model, "--threads", 2]
    cost = measure([*command, options.text])
    loaded = cost - measure(command)
    print(
        f"translate --threads 2: {len(lines) / cost.wall_seconds:.0f} a second, "
        f"{len(lines) / loaded.wall_seconds:.0f} without its start"
    )
    serve = [*SMTFLOW, "serve", str(options.model), "--port", "0", "--threads", "2"]
    with subprocess.Popen(serve, stderr=subprocess.PIPE, text=True) as server:
        assert server.stderr
        try:
            port = int(server.stderr.readline().rpartition(":")[2])
            typical = [
                each
                for each, line in zip(good, lines, strict=True)
                if 18 <= len(line.split()) <= 22
            ]
            asyncio.run(run("18 to 22 words, one client", port, typical, 1))
            asyncio.run(run("16 clients", port, good, 16))
            mixed = [
                good[at % len(good)] if at % 10 else (BAD[at // 10 % len(BAD)], None)
                for at in range(options.requests)
            ]
            for quarter in range(4 * bool(mixed)):
                asyncio.run(
                    run(
                        "a tenth bad",
                        port,
                        mixed[quarter * len(mixed) // 4 :][: len(mixed) // 4],
                        16,
                    )
                )
                print(f"  the server holds {own_megabytes(server.pid)} MB")
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
