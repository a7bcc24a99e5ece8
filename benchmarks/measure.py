"""Runs a command and reports what it cost. All benchmarks measure through here."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

SMTFLOW = [sys.executable, "-m", "smtflow"]

# A process's peak memory starts at its parent's, so a bare interpreter starts each command.
_LAUNCHER = """
import os, signal, sys, time
report, *command = sys.argv[1:]
start = time.perf_counter()
child = os.posix_spawnp(command[0], command, os.environ, setsigdef=[signal.SIGPIPE])
_, status, usage = os.wait4(child, 0)
wall_seconds = time.perf_counter() - start
with open(report, "w") as file:
    print(wall_seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss, file=file)
sys.exit(status != 0)
"""


@dataclass(frozen=True)
class Cost:
    wall_seconds: float
    cpu_seconds: float
    peak_megabytes: float
    """The memory of the largest single process."""

    def __add__(self, other: "Cost") -> "Cost":
        """The cost of one command after the other."""
        return Cost(
            self.wall_seconds + other.wall_seconds,
            self.cpu_seconds + other.cpu_seconds,
            max(self.peak_megabytes, other.peak_megabytes),
        )

    def __sub__(self, start: "Cost") -> "Cost":
        """The cost of a command without its start, whose memory it keeps."""
        return Cost(
            self.wall_seconds - start.wall_seconds,
            self.cpu_seconds - start.cpu_seconds,
            self.peak_megabytes,
        )

    def __str__(self) -> str:
        return (
            f"{self.wall_seconds:.1f} s wall, {self.cpu_seconds:.1f} s CPU, "
            f"{self.peak_megabytes:.0f} MB"
        )


def speed_up(ours: Cost, theirs: Cost) -> str:
    wall, cpu = theirs.wall_seconds / ours.wall_seconds, theirs.cpu_seconds / ours.cpu_seconds
    return f"{wall:.2f} times as fast by wall time, {cpu:.2f} by CPU time"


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
        report = files.enter_context(tempfile.NamedTemporaryFile())
        launch = [sys.executable, "-I", "-S", "-c", _LAUNCHER, report.name, *arguments]
        if subprocess.call(launch, stdin=source, stdout=sink, stderr=log) != 0:
            log.seek(0)
            messages = log.read()[-2000:].decode(errors="replace")
            raise RuntimeError(f"{' '.join(arguments)} failed:\n{messages}")
        wall_seconds, cpu_seconds, peak = map(float, report.read().split())
    megabyte = 2**20 if sys.platform == "darwin" else 2**10  # ru_maxrss: bytes there, else KB.
    return Cost(wall_seconds, cpu_seconds, peak / megabyte)


def measure_loaded(
    command: Sequence[object], lines: Sequence[str], log: Path, folder: Path | None = None
) -> tuple[Cost, Cost, list[str]]:
    """Run a program that answers line for line, on Linux. It gets the first line twice.

    Returns the cost up to its first answer, the cost of all the lines after that, and the answers.
    """
    arguments, pipe, start = list(map(str, command)), subprocess.PIPE, time.perf_counter()
    with (
        log.open("wb") as messages,
        subprocess.Popen(arguments, stdin=pipe, stdout=pipe, stderr=messages, cwd=folder) as child,
        ThreadPoolExecutor(1) as feeder,
    ):
        assert child.stdin and child.stdout
        costs = []
        for questions in (lines[:1], lines):
            feeder.submit(child.stdin.writelines, [f"{line}\n".encode() for line in questions])
            feeder.submit(child.stdin.flush)
            answers = [line.decode().strip() for line in islice(child.stdout, len(questions))]
            if len(answers) < len(questions):
                raise RuntimeError(f"{arguments[0]} stopped early; see {log}")
            costs.append(_usage_so_far(child.pid, start))
    return costs[0], costs[1] - costs[0], answers


def _usage_so_far(pid: int, start: float) -> Cost:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    cpu_seconds = (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")
    kilobytes = Path(f"/proc/{pid}/status").read_text().partition("VmHWM:")[2].split()[0]
    return Cost(time.perf_counter() - start, cpu_seconds, int(kilobytes) / 2**10)
