"""Runs a command and reports what it cost. All benchmarks measure through here."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

SMTFLOW = [sys.executable, "-m", "smtflow"]


@dataclass(frozen=True)
class Cost:
    wall_seconds: float
    cpu_seconds: float
    peak_megabytes: float
    """Of the largest single process."""

    def __add__(self, other: "Cost") -> "Cost":
        """The cost of one command after the other."""
        return Cost(
            self.wall_seconds + other.wall_seconds,
            self.cpu_seconds + other.cpu_seconds,
            max(self.peak_megabytes, other.peak_megabytes),
        )

    def __str__(self) -> str:
        return (
            f"{self.wall_seconds:.1f} s wall, {self.cpu_seconds:.1f} s CPU, "
            f"{self.peak_megabytes:.0f} MB"
        )


def measure(
    command: Sequence[object],
    stdin: Path | None = None,
    stdout: Path | None = None,
    stderr: Path | None = None,
) -> Cost:
    """Run `command` to its end. A failure raises, with the command's last messages."""
    arguments = [str(argument) for argument in command]
    with ExitStack() as files:
        source = files.enter_context(stdin.open("rb")) if stdin else subprocess.DEVNULL
        sink = files.enter_context(stdout.open("wb")) if stdout else subprocess.DEVNULL
        log = files.enter_context(
            stderr.open("w+b") if stderr else tempfile.TemporaryFile()  # noqa: SIM115
        )
        start = time.perf_counter()
        process = subprocess.Popen(arguments, stdin=source, stdout=sink, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        wall_seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            log.seek(0)
            messages = log.read()[-2000:].decode(errors="replace")
            raise RuntimeError(f"{' '.join(arguments)} failed:\n{messages}")
    megabyte = 2**20 if sys.platform == "darwin" else 2**10  # ru_maxrss: bytes there, else KB.
    return Cost(wall_seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / megabyte)
