"""A logger plugin of Snakemake that shows stages. Snakemake's log file still has everything."""

import logging
import threading
import time
from collections import Counter
from datetime import timedelta
from types import SimpleNamespace
from typing import Any

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

from smtflow.workflow.running.failures import failure, group_failure
from smtflow.workflow.running.stages import STAGES, Tally

_PATIENCE_SECONDS = 3


class LogHandler(LogHandlerBase):
    writes_to_stream = has_filter = True
    writes_to_file = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        self._console = Console(
            stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True
        )
        self._tally, self._start = Tally(), time.monotonic()
        self._live: Live | None = None
        self._reported: set[int] = set()
        self._has_started = False
        self._remark: Any = None
        self._timer: threading.Timer | None = None

    def emit(self, record: Any) -> None:
        event, tally = getattr(record, "event", None), self._tally
        if event or record.levelno > logging.INFO:
            self._remark = None
        if event == LogEvent.RUN_INFO:
            self._has_started = True
            tally.plan(record.stats)
            if not any(record.stats.values()):
                self._console.print("Nothing to be done.")
        elif event == LogEvent.JOB_INFO:
            self._announce(tally.start(record.jobid, record.rule_name))
        elif event == LogEvent.JOB_FINISHED:
            tally.end(record.job_id, has_succeeded=True)
        elif event == LogEvent.PROGRESS and record.done == record.total:
            self.flush()
            self._console.print(f"{self._elapsed}  Finished {record.total} jobs")
        elif event == LogEvent.GROUP_ERROR:
            self._report([SimpleNamespace(**job) for job in record.job_error_info], is_group=True)
        elif event == LogEvent.JOB_ERROR:
            self._report([record])
        elif record.levelno > logging.INFO:
            if not self._repeats_a_failure(record):
                self._console.print(self.format(record))
        elif not (event or self._has_started):
            self._hold(record)

    def _repeats_a_failure(self, record: Any) -> bool:
        """Snakemake tells of a command's failure before its job's error, and again at the end."""
        exception = getattr(record, "exception", None)
        if exception is None:
            return bool(self._reported) and record.levelno >= logging.ERROR
        return self._has_started and exception == "RuleException"

    def _hold(self, record: Any) -> None:
        """Before the first job, a remark is shown only if nothing follows it for a while. It then
        says what takes so long, such as making an environment, or that nothing is to be done."""
        self._remark = record
        if self._timer:
            self._timer.cancel()
        self._timer = threading.Timer(_PATIENCE_SECONDS, self._show_remark)
        self._timer.daemon = True
        self._timer.start()

    def _show_remark(self) -> None:
        remark, self._remark = self._remark, None
        if remark:
            self._console.print(self.format(remark))

    def close(self) -> None:
        self._show_remark()
        super().close()

    def _report(self, jobs: list[Any], is_group: bool = False) -> None:
        # Snakemake reports a group's jobs once more singly, and repeats each failure at the end.
        jobs = [job for job in jobs if job.jobid not in self._reported]
        for job in jobs:
            self._reported.add(job.jobid)
            self._tally.end(job.jobid, has_succeeded=False)
        if jobs:
            self.flush()
            self._console.print(group_failure(jobs) if is_group else failure(jobs[0]))

    def flush(self) -> None:
        if self._live:
            self._live.stop()
            self._live = None

    @property
    def _elapsed(self) -> str:
        return str(timedelta(seconds=round(time.monotonic() - self._start)))

    def _announce(self, new_stage: str | None) -> None:
        if self._console.is_interactive:
            if self._live is None:
                self._live = Live(
                    get_renderable=self._table,
                    console=self._console,
                    refresh_per_second=2,
                    redirect_stdout=False,
                )
                self._live.start()
        elif new_stage:
            jobs = self._tally.totals[new_stage]
            self._console.print(f"{self._elapsed}  {new_stage}: {jobs} job{'s' * (jobs != 1)}")

    def _table(self) -> Table:
        table, tally = Table.grid(padding=(0, 2)), self._tally
        for stage in filter(tally.totals.get, STAGES):
            done, total = tally.done[stage], tally.totals[stage]
            rules = Counter(tally.rules_running(stage)).items()
            running = ", ".join(f"{n} {rule}" if n > 1 else rule for rule, n in rules)
            table.add_row(stage, ProgressBar(total, done, width=16), f"{done}/{total}", running)
        table.add_row("Time so far", self._elapsed)
        return table
