"""What the rest of a run will cost, from the size of its corpora and the rates in `kinds`.

docs/performance.md says how near the estimate comes.
"""

import shutil
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from graphlib import TopologicalSorter
from pathlib import Path

from smtflow.systems.steps.kinds import KINDS
from smtflow.systems.steps.kinds.kind import Needs, Stage
from smtflow.systems.steps.sizes import Sizes
from smtflow.systems.steps.steps import Steps
from smtflow.workflow.plan.experiment import Plan
from smtflow.workflow.plan.graph import needed_jobs

_LONG_RUN_SECONDS = 600


@dataclass(frozen=True)
class Estimate:
    memory_mb: int
    """The largest request of any job."""
    disk_mb: float
    cpu_seconds: float
    unknown_downloads: int


def needs_of_jobs(plan: Plan, from_the_start: bool = False) -> dict[Path, Needs]:
    """What each job that is still to run will need; or each job, as if none had run yet."""
    jobs, sizes = needed_jobs(plan.steps, plan.targets), Sizes(plan.steps)
    waiting = jobs if from_the_start else _missing(plan)
    order = TopologicalSorter(jobs).static_order()
    return {job: sizes.foresee(job) for job in order if job in waiting}


def estimate(plan: Plan, from_the_start: bool = False) -> Estimate:
    """The cost of the jobs that are still to run, if all results are wanted."""
    return _total(plan, needs_of_jobs(plan, from_the_start))


def _total(plan: Plan, jobs: dict[Path, Needs]) -> Estimate:
    steps = plan.steps
    kept = sum(needs.disk_mb for job, needs in jobs.items() if not steps.is_temporary(job))
    corpora = [needs for job, needs in jobs.items() if steps.by_output[job].kind == "read_corpus"]
    return Estimate(
        memory_mb=max((needs.memory_mb for needs in jobs.values()), default=0),
        disk_mb=kept + max(_passing_disk(steps, jobs), default=0),
        cpu_seconds=sum(needs.cpu_seconds for needs in jobs.values()),
        unknown_downloads=0
        if plan.config.data.synthetic
        else sum(needs.output_mb == 0 for needs in corpora),
    )


def _passing_disk(steps: Steps, jobs: dict[Path, Needs]) -> Iterator[float]:
    """Yields the space that each job holds only for a while: scratch files and temporary parts."""
    for job, needs in jobs.items():
        files = [job, *steps.by_output[job].inputs]
        parts = (jobs[file] for file in files if file in jobs and steps.is_temporary(file))
        yield needs.temporary_mb + sum(part.disk_mb for part in parts)


def _missing(plan: Plan) -> set[Path]:
    """Outputs that are gone count only where something missing needs them."""
    jobs = needed_jobs(plan.steps, plan.targets)
    waiting = [path for path in plan.targets if not path.exists()]
    waiting += [job for job in jobs if not job.exists() and not plan.steps.is_temporary(job)]
    missing = set()
    while waiting:
        if (job := waiting.pop()) not in missing:
            missing.add(job)
            waiting += [parent for parent in jobs[job] if not parent.exists()]
    return missing


def announcement(plan: Plan, however_short: bool = False) -> Iterator[str]:
    """The estimate of a long run, and a warning if its disk is too small."""
    cost = estimate(plan)
    folder = plan.steps.work_dir.absolute()
    folder = next(each for each in (folder, *folder.parents) if each.is_dir())
    free_mb = shutil.disk_usage(folder).free / 1e6
    if however_short or cost.cpu_seconds >= _LONG_RUN_SECONDS or cost.unknown_downloads:
        yield _describe(cost)
    if cost.disk_mb > free_mb:
        yield (
            f"warning: {folder} has {free_mb / 1000:,.1f} GB free, and this run may need "
            f"{cost.disk_mb / 1000:,.1f}. Free some disk space with `smtflow clean`, or set "
            "`work_dir`."
        )


def stage_table(plan: Plan) -> Iterable[str]:
    """A line for each stage. Its disk space is what it keeps."""
    stages: dict[str, dict[Path, Needs]] = defaultdict(dict)
    for job, needs in needs_of_jobs(plan).items():
        stages[KINDS[plan.steps.by_output[job].kind].stage or "Moving lines"][job] = needs
    yield f"{'Stage':32} {'Jobs':>5} {'CPU minutes':>12} {'Disk, GB':>9} {'Memory, GB':>11}"
    for stage in filter(stages.get, [*Stage, "Moving lines"]):
        jobs, cost = stages[stage], _total(plan, stages[stage])
        kept = sum(each.disk_mb for job, each in jobs.items() if not plan.steps.is_temporary(job))
        yield (
            f"{stage:32} {len(jobs):5} {cost.cpu_seconds / 60:12,.0f} {kept / 1000:9,.1f} "
            f"{cost.memory_mb / 1000:11,.1f}"
        )


def _describe(cost: Estimate) -> str:
    minutes = cost.cpu_seconds / 60
    time = f"{minutes / 60:,.1f} hours" if minutes > 120 else f"{minutes:.0f} minutes"
    text = (
        f"Estimate for all results still missing: {time} of CPU time, "
        f"{cost.disk_mb / 1000:,.1f} GB of disk, and up to {cost.memory_mb / 1000:,.1f} GB of "
        "memory for one job (less with `--resources mem_mb`)."
    )
    if cost.unknown_downloads:
        text += f" It leaves out {cost.unknown_downloads} corpora of unknown size."
    return text
