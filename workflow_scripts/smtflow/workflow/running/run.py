"""What a run of the workflow prints before its first job and after its last."""

import atexit
import logging
import os
import shlex
import shutil
import sys
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

from smtflow.base.running.locks import RunLock
from smtflow.workflow.indexes.results import WARNINGS
from smtflow.workflow.plan.checks import has_long_results
from smtflow.workflow.plan.estimate import announcement
from smtflow.workflow.plan.experiment import Plan
from smtflow.workflow.running.recovery import report_full_disk
from smtflow.workflow.tables.choice import best_on_dev

_ERROR = "\nerror: "
# File times are coarser than the clock.
_SLACK_SECONDS = 0.05


class Run:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._lock = RunLock(Path(".snakemake"))
        self._start = time.time()
        # On a full disk, each line of Snakemake's log would become a traceback.
        logging.raiseExceptions = False
        atexit.register(report_full_disk, plan.steps.work_dir, plan.folder, Path.cwd())
        # Were it missing, Snakemake would run again all jobs that once waited for it.
        if not plan.checked.exists() and has_long_results(plan.steps):
            plan.checked.touch()

    def start(self) -> None:
        self._start = time.time() - _SLACK_SECONDS
        _show(announcement(self._plan))

    def succeed(self) -> None:
        from smtflow.workflow.tables.results import format_scores

        _show(self._notes())
        if (scores := self._plan.folder / "scores.tsv").exists():
            print(format_scores(scores, self._plan.config.data.synthetic), flush=True)
        if (warnings := self._plan.folder / "tables" / WARNINGS).exists():
            _show(f"warning: {line}" for line in warnings.read_text("utf-8").splitlines())
        if advice := list(self._next_steps()):
            print("", *advice, sep="\n", flush=True)

    def _next_steps(self) -> Iterator[str]:
        folder = self._plan.folder
        if (folder / "report.html").exists():
            yield f"The report is {folder / 'report.html'}"
        for direction in dict.fromkeys(self._plan.config.directions):
            best = best_on_dev(folder / "tables", direction, self._plan.config.systems)
            if best and (model := folder / direction / best / "model").is_dir():
                yield f"For {direction}, the recommended system is {best}. To try it in a browser:"
                yield f"    {shlex.join([_command(), 'serve', str(model)])}"

    def fail(self) -> None:
        """Repeats the jobs' messages, which Snakemake's reports have buried."""
        folders = {self._plan.folder, self._plan.steps.work_dir}
        logs = (f"\n{self._new_text(log)}" for each in folders for log in each.glob("logs/*/*.log"))
        errors = (f"error: {log.rpartition(_ERROR)[2].strip()}" for log in logs if _ERROR in log)
        _show([*self._notes(), *sorted(errors)])

    def _notes(self) -> list[str]:
        return self._new_text(self._plan.notes).splitlines()

    def _new_text(self, path: Path) -> str:
        is_new = path.is_file() and path.stat().st_mtime >= self._start
        return path.read_text("utf-8", "replace") if is_new else ""


def _command() -> str:
    """Spells the command so that the user's shell finds it. The jobs' PATH starts with our
    scripts."""
    ours, *others = os.get_exec_path()
    path = Path(ours, "smtflow")
    if shutil.which("smtflow", path=os.pathsep.join(others)):
        return "smtflow"
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def _show(lines: Iterable[str]) -> None:
    if text := "\n".join(dict.fromkeys(lines)):
        print(f"\n{text}\n", file=sys.stderr, flush=True)
