"""Keeping a step within its memory limit. Mapped files do not count, as under `ulimit -d`."""

import logging
import math
import resource
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from smtflow import _native
from smtflow.base.errors import InputError

logger = logging.getLogger(__name__)

MEGABYTE = 1 << 20
# Python with its libraries, and each thread's stack and buffers.
_PROCESS_MB = 120
_THREAD_MB = 20
# So little data for each thread cannot be why a limit is too low, and going on then harms nobody.
_NEGLIGIBLE_MB = 24
# Beyond this, the C++ core gains little from memory that the system would not use as its cache.
_SPARE_WITHOUT_LIMIT_MB = 3000
_LEAST_SPARE_BYTES = 1 << 18


@dataclass(frozen=True)
class Memory:
    """The limit of the step that writes `output`. The process's own limit, if any, holds too."""

    output: Path | None
    given_mb: int | None = None
    threads: int = 1

    @property
    def limit_mb(self) -> int | None:
        system = resource.getrlimit(resource.RLIMIT_DATA)[0]
        limits = [] if system == resource.RLIM_INFINITY else [system // MEGABYTE]
        return min(limits + ([self.given_mb] if self.given_mb else []), default=None)

    def require(self, data_bytes: float, remedy: str = "") -> float:
        """Refuses to go on unless so much fits; `remedy` says how else to make it fit.

        Returns the bytes that are then left.
        """
        limit, data_mb = self.limit_mb, data_bytes / MEGABYTE
        if limit is None:
            return _SPARE_WITHOUT_LIMIT_MB * MEGABYTE
        needed = _PROCESS_MB + _THREAD_MB * self.threads + data_mb
        if needed > limit:
            problem = f"needs {math.ceil(needed)} MB of memory, more than the {limit} given"
            if data_mb > _NEGLIGIBLE_MB * self.threads:
                more = "Raise the limit (--memory-mb, or mem_mb in the workflow)"
                raise InputError(problem, f"{more}{remedy and ', or '}{remedy}.", self.output)
            logger.warning("%s: %s", self.output, problem)
        return max(0, limit - needed) * MEGABYTE

    def less(self, data_bytes: float) -> int | None:
        """The limit of a part of the step, while the step itself holds so much."""
        return self.limit_mb and max(1, self.limit_mb - math.ceil(data_bytes / MEGABYTE))

    def workspace(self, remedy: str = "") -> Any:
        """The C++ core keeps what does not fit in memory in nameless files beside the output."""
        folder = self.output.absolute().parent if self.output else Path(tempfile.gettempdir())
        folder.mkdir(parents=True, exist_ok=True)

        def plan(fixed_bytes: int) -> int:
            room = fixed_bytes / 2  # The least in which to work on the rest.
            spare = self.require(fixed_bytes + room, remedy) + room
            return int(min(max(spare, _LEAST_SPARE_BYTES), 2**60))

        limit_mb = min(self.limit_mb or _SPARE_WITHOUT_LIMIT_MB, 2**40)
        return _native.support.Workspace(folder, limit_mb * MEGABYTE, plan)


def keep_freed_memory() -> None:
    """Spares a process that keeps making large arrays the page faults of getting each anew.

    Only glibc has these settings.
    """
    import ctypes

    most_mappings, trim_threshold = -4, -1
    if set_option := getattr(ctypes.CDLL(None), "mallopt", None):
        set_option(most_mappings, 0)
        set_option(trim_threshold, 2**31 - 1)
