"""The steps that read users' files, and so find most faults in them.

In a first run, the long jobs wait for these through the rule `check_inputs`.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

from smtflow.systems.steps.kinds.kind import Role
from smtflow.systems.steps.steps import Steps
from smtflow.workflow.plan.graph import needed_jobs


def find_checks(steps: Steps, targets: Iterable[Path], models: Sequence[Path]) -> list[Path]:
    """One that takes a download counts only if all `models` need it: asking for one system must
    not fetch the files of the others."""
    jobs = needed_jobs(steps, targets)
    shared = set(jobs).intersection(*(needed_jobs(steps, [model]) for model in models))

    @cache
    def comes_first(job: Path) -> bool:
        kind = steps.by_output[job].kind
        if kind == "download" and job not in shared and not steps.by_output[job].inputs:
            return False
        return steps.has_role(job, Role.CHECK | Role.EARLY) and all(map(comes_first, jobs[job]))

    checks = (job for job in jobs if steps.has_role(job, Role.CHECK))
    return sorted(job for job in checks if comes_first(job) and not steps.is_temporary(job))


def has_long_results(steps: Steps) -> bool:
    """Whether a run has got beyond its checks."""
    return any(steps.has_role(job, Role.LONG) and job.exists() for job in steps.by_output)


def logs_with_notes(steps: Steps, checks: Iterable[Path]) -> list[str]:
    """These logs tell of guessed encodings, empty lines and the like."""
    jobs = sorted(needed_jobs(steps, checks))
    return [str(steps.log_of(job)) for job in jobs if steps.has_role(job, Role.NOTES)]
