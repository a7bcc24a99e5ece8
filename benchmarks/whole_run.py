"""Runs the workflow in this folder, and sets its time, disk and memory beside the estimate.

The arguments are those of `smtflow run`. A job's memory is its resident set, with the pages of
mapped models that it has touched. Disk use includes the nameless files of the steps. All three are
sampled, on Linux. `--jobs-file FILE` adds a line of JSON for each job, to fit the rates in
systems/steps/kinds/ to.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

import psutil
from measure import SMTFLOW

from smtflow.systems.steps.kinds import KINDS
from smtflow.systems.steps.sizes import Sizes
from smtflow.workflow.plan.estimate import estimate, needs_of_jobs
from smtflow.workflow.plan.experiment import Plan
from smtflow.workflow.plan.loading import plan_of

SECONDS_BETWEEN_SAMPLES = 0.5
SAMPLES_PER_DISK_SAMPLE = 8


@dataclass
class Usage:
    kind: str
    works_on_mb: float
    request_mb: int
    memory_mb: float = 0
    unmapped_mb: float = 0
    scratch_mb: float = 0
    cpu_seconds: float = 0


class Sampler:
    def __init__(self, plan: Plan, run: psutil.Process) -> None:
        self._plan, self._run = plan, run
        self.jobs: dict[Path, Usage] = {}
        self.disk_mb = 0.0

    def sample(self, with_disk: bool) -> None:
        nameless = 0.0
        for output, processes in self._running().items():
            usage = self.jobs.get(output) or self.jobs.setdefault(output, self._new(output))
            with suppress(psutil.Error):
                memories = [process.memory_info() for process in processes]
                usage.memory_mb = max(usage.memory_mb, sum(each.rss for each in memories) / 1e6)
                unmapped = sum(each.rss - each.shared for each in memories) / 1e6
                usage.unmapped_mb = max(usage.unmapped_mb, unmapped)
                seconds = sum(sum(process.cpu_times()[:4]) for process in processes)
                usage.cpu_seconds = max(usage.cpu_seconds, seconds)
            if with_disk:
                own = megabytes(nameless_files(processes))
                beside = megabytes(files_in(*output.parent.glob(f".*{output.name}")))
                usage.scratch_mb, nameless = max(usage.scratch_mb, own + beside), nameless + own
        if with_disk:
            named = megabytes(files_in(self._plan.folder, self._plan.steps.work_dir))
            self.disk_mb = max(self.disk_mb, named + nameless)

    def _running(self) -> dict[Path, list[psutil.Process]]:
        """Each job's processes, by its output. The outermost command that names one is the job."""
        jobs: dict[Path, list[psutil.Process]] = {}
        for process in self._run.children(recursive=True):
            with suppress(psutil.Error):
                words = process.cmdline()
                output = Path(words[words.index("-o") + 1]) if "-o" in words[:-1] else None
                if output and output in self._plan.steps.by_output and output not in jobs:
                    jobs[output] = [process, *process.children(recursive=True)]
        return jobs

    def _new(self, output: Path) -> Usage:
        step, sizes = self._plan.steps.by_output[output], Sizes(self._plan.steps)
        kind = KINDS[step.kind]
        return Usage(step.kind, kind.works_on(step, sizes), kind.needs(step, sizes).memory_mb)


def files_in(*places: Path) -> Iterator[os.stat_result]:
    for place in set(places):
        with suppress(OSError):  # A folder went while it was being listed.
            for path in (place, *place.rglob("*")):
                with suppress(OSError):
                    yield path.lstat()


def nameless_files(processes: list[psutil.Process]) -> Iterator[os.stat_result]:
    for process in processes:
        with suppress(OSError):
            opened = map(Path.stat, Path(f"/proc/{process.pid}/fd").iterdir())
            yield from (file for file in opened if file.st_nlink == 0)


def megabytes(files: Iterator[os.stat_result]) -> float:
    return 512 * sum({file.st_ino: file.st_blocks for file in files}.values()) / 1e6


def print_steps(jobs: dict[Path, Usage], expected: Counter[str]) -> None:
    by_kind = defaultdict(list)
    for usage in jobs.values():
        by_kind[usage.kind].append(usage)
    print(f"{'Step':26}{'CPU s':>8}{'estimate':>10}{'Most MB':>9}{'its request':>13}")
    for kind, usages in sorted(by_kind.items(), key=lambda item: -expected[item[0]]):
        fullest = max(usages, key=lambda usage: usage.memory_mb / usage.request_mb)
        print(
            f"{kind:26}{sum(usage.cpu_seconds for usage in usages):8,.0f}{expected[kind]:10,.0f}"
            f"{fullest.memory_mb:9,.0f}{fullest.request_mb:13,}"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--jobs-file", type=Path)
    own, arguments = parser.parse_known_args()
    parser.add_argument("--configfile", type=Path, nargs="+", required=True)
    parser.add_argument("--config", nargs="+", default=[])
    given, _ = parser.parse_known_args()
    plan = plan_of(given.configfile, overrides=given.config)
    cost, expected = estimate(plan), Counter[str]()
    for job, needs in needs_of_jobs(plan).items():
        expected[plan.steps.by_output[job].kind] += round(needs.cpu_seconds)

    start, samples = time.perf_counter(), 0
    child = subprocess.Popen([*SMTFLOW, "run", *arguments])
    sampler = Sampler(plan, psutil.Process(child.pid))
    while child.poll() is None:
        sampler.sample(with_disk=samples % SAMPLES_PER_DISK_SAMPLE == 0)
        samples += 1
        time.sleep(SECONDS_BETWEEN_SAMPLES)
    used, jobs = resource.getrusage(resource.RUSAGE_CHILDREN), sampler.jobs

    if own.jobs_file:
        with own.jobs_file.open("a") as file:
            for job, usage in jobs.items():
                print(json.dumps({"job": str(job), **asdict(usage)}), file=file)
    print_steps(jobs, expected)
    largest = max((usage.memory_mb for usage in jobs.values()), default=0)
    over = sum(usage.memory_mb > usage.request_mb for usage in jobs.values())
    print(
        f"{(time.perf_counter() - start) / 60:.1f} minutes. Measured, and then estimated:\n"
        f"  CPU minutes: {(used.ru_utime + used.ru_stime) / 60:.1f}, {cost.cpu_seconds / 60:.1f}\n"
        f"  GB of disk: {sampler.disk_mb / 1000:.1f}, {cost.disk_mb / 1000:.1f}\n"
        f"  MB for the largest job: {largest:,.0f}, {cost.memory_mb:,}\n"
        f"{over} of {len(jobs)} jobs used more memory than they asked for."
    )
    sys.exit(child.returncode)


if __name__ == "__main__":
    main()
