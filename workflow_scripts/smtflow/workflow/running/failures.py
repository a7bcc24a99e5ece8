"""What to tell the user when a job fails. A job is what Snakemake's error record holds of it."""

import re
from collections import deque
from collections.abc import Sequence
from pathlib import Path
from typing import Any

_LOG_LINES = 12
_FAULT = re.compile(r"^(error: |Traceback |Usage: |\w+Error\b)", re.MULTILINE)
_REMEDY = "Mend that, and run the same command again: finished steps are kept."
_KILLED = "the system may have killed the job for its memory"


def failure(job: Any) -> str:
    lines = [f"\nThe step {job.rule_name} failed."]
    for path in map(Path, job.log):
        ending = [f"    {line}" for line in _ending(path)]
        lines += [f"The end of {path}:", *ending] if ending else [f"{path} is empty; {_KILLED}."]
    lines += [job.rule_msg] if job.rule_msg else []
    return "\n".join([*lines, _REMEDY])


def group_failure(jobs: Sequence[Any]) -> str:
    """Snakemake reports every job of a failed group, so only their logs tell which one failed."""
    faulty = [job for job in jobs if _FAULT.search(_log_text(job))]
    suspects = faulty or _last_started(jobs)
    if faulty or len(suspects) == 1:
        return "\n".join(map(failure, suspects))
    rules = ", ".join(sorted({job.rule_name for job in suspects or jobs}))
    cause = f"left no message; {_KILLED} or time" if suspects else "never started"
    return f"\nA group of the steps {rules} failed, and {cause}. See the cluster's log.\n{_REMEDY}"


def _last_started(jobs: Sequence[Any]) -> list[Any]:
    """A job has started if it has a log, and has succeeded if one that reads its output started."""
    started = [job for job in jobs if any(Path(log).exists() for log in job.log)]
    read = {path for job in started for path in job.input}
    return [job for job in started if read.isdisjoint(job.output)]


def _log_text(job: Any) -> str:
    return "\n".join(line for log in job.log for line in _ending(Path(log)))


def _ending(path: Path) -> list[str]:
    try:
        with path.open(encoding="utf-8", errors="replace") as log:
            return [line.rstrip() for line in deque(log, _LOG_LINES)]
    except OSError:
        return []
