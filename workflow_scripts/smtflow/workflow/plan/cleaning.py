"""`smtflow clean`: removing the work that no given config needs."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import nullcontext
from pathlib import Path

from smtflow.base.errors import InputError
from smtflow.base.io.files import remove
from smtflow.base.running.locks import excluding_runs
from smtflow.systems.steps.kinds import KINDS
from smtflow.workflow.plan.experiment import Plan
from smtflow.workflow.plan.graph import needed_jobs

# Every file of a step has the step's hash in its name: its output, counts, checkpoints and log.
_HASH = re.compile(r"-([0-9a-f]{10})(?=\.|$)")
_SECOND_OUTPUTS = ("forests", "permutations")


def clean_work(plans: Sequence[Plan], dry_run: bool) -> Iterator[str]:
    """Removes the files of unneeded steps from the plans' work folders, and reports on that."""
    with nullcontext() if dry_run else excluding_runs(Path(".snakemake")):
        unneeded = _unneeded(plans)
        freed = {rule: _freed_bytes(paths) for rule, paths in unneeded.items()}
        total = _freed_bytes(path for paths in unneeded.values() for path in paths)
        if not dry_run:
            for path in (path for paths in unneeded.values() for path in paths):
                remove(path)
    if not unneeded:
        yield "There is nothing to remove: the configs need all the work that is here."
        return
    for rule in sorted(freed, key=lambda rule: -freed[rule]):
        steps = len({name for path in unneeded[rule] for name in _HASH.findall(path.name)[-1:]})
        yield f"{_size(freed[rule]):>10}  {rule}, {steps} step{'s' * (steps != 1)}"
    yield f"{'This would free' if dry_run else 'This freed'} {_size(total)}."


def _unneeded(plans: Sequence[Plan]) -> dict[str, list[Path]]:
    """The files and folders to remove, by rule."""
    needed: set[str] = set()
    given: set[Path] = set()
    for plan in plans:
        _require_own_work(plan)
        jobs = needed_jobs(plan.steps, plan.targets)
        needed.update(name for job in jobs for name in _HASH.findall(job.name))
        # A config may name an old step's output as a file of the user's.
        inputs = (path for job in jobs for path in plan.steps.by_output[job].inputs)
        given.update(path.resolve() for path in inputs if not plan.steps.makes(path))
    unneeded = defaultdict(list)
    for work_dir in {plan.steps.work_dir.resolve() for plan in plans}:
        for rule, path in _files_of_steps(work_dir):
            hashes = _HASH.findall(path.name)
            is_given = any(file.is_relative_to(path) for file in given)
            if hashes and needed.isdisjoint(hashes) and not is_given:
                unneeded[rule].append(path)
    return unneeded


def _files_of_steps(work_dir: Path) -> Iterator[tuple[str, Path]]:
    for rule in KINDS:
        folders = [work_dir / part / rule for part in ("work", "logs", "benchmarks")]
        folders += [folders[0] / name for name in _SECOND_OUTPUTS]
        for folder in filter(Path.is_dir, folders):
            yield from ((rule, path) for path in sorted(folder.iterdir()))


def _require_own_work(plan: Plan) -> None:
    """A forgotten `data_dir` renames every step, which would make all the work look unneeded."""
    steps = plan.steps
    corpora = [job for job, step in steps.by_output.items() if step.kind == "read_corpus"]
    if not any(map(Path.exists, corpora)) and any(steps.work_dir.glob("work/read_corpus/*")):
        raise InputError(
            f"holds work, but none of the experiment {plan.config.experiment} as it is given here",
            "Give the overlays, --data-dir and --config of its run, or run it first. To discard "
            "all the work, delete this folder.",
            steps.work_dir / "work",
        )


def _freed_bytes(paths: Iterable[Path]) -> int:
    """A file that a model folder still links to frees nothing."""
    names: Counter[tuple[int, int]] = Counter()
    found: dict[tuple[int, int], os.stat_result] = {}
    for path in paths:
        for file in path.rglob("*") if path.is_dir() and not path.is_symlink() else [path]:
            status = file.lstat()
            names[status.st_dev, status.st_ino] += 1
            found[status.st_dev, status.st_ino] = status
    return sum(status.st_size for key, status in found.items() if names[key] >= status.st_nlink)


def _size(count: int) -> str:
    return f"{count / 1e9:,.1f} GB" if count >= 1e9 else f"{count / 1e6:,.1f} MB"
