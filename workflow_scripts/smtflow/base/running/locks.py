"""Tells the lock that a killed run left behind from that of a live one.

Snakemake's lock is a file, which outlives a kill. Beside it, each run and each job holds a lock of
the kernel's, which ends with its process however that ends.
"""

import fcntl
import json
import os
import socket
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from smtflow.base.errors import InputError

_JOBS_VARIABLE = "SMTFLOW_JOBS_LOCK"
_RUNS, _JOBS = "smtflow-runs.lock", "smtflow-jobs.lock"


class RunLock:
    """Held until the process ends.

    Its file lists the machine and the arguments of each run since Snakemake's lock was last free.
    """

    def __init__(self, folder: Path) -> None:
        """`folder` is .snakemake."""
        folder.mkdir(exist_ok=True)
        self._file = _open(folder / _RUNS)
        if _try_lock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB) and not _is_locked(folder):
            os.ftruncate(self._file, 0)
        _try_lock(self._file, fcntl.LOCK_SH)
        os.write(self._file, f"{json.dumps([socket.gethostname(), sys.argv[1:]])}\n".encode())
        os.environ[_JOBS_VARIABLE] = str((folder / _JOBS).absolute())

    def start(self, is_local: bool) -> None:
        """Optional, since a run's arguments tell whether it is local."""
        if not is_local:
            os.write(self._file, b'["(cluster)", []]\n')


def recover_from_kill(
    folder: Path, is_local: Callable[[list[str]], bool], unlock: Callable[[], object]
) -> None:
    """Calls `unlock` if the runs that may have left Snakemake's lock in `folder` are all over.

    The kernel vouches only for this machine, so after a run elsewhere or on a cluster, unlocking is
    the user's. `is_local` tells from a run's arguments whether its jobs stayed on its machine.
    """
    if not _is_locked(folder):
        return
    with os.fdopen(_open(folder / _RUNS)) as file:
        if not _try_lock(file.fileno(), fcntl.LOCK_EX | fcntl.LOCK_NB):
            return
        try:
            runs = [json.loads(line) for line in file]
        except ValueError:
            return
        here = socket.gethostname()
        if runs and all(host == here and is_local(arguments) for host, arguments in runs):
            _wait_for_jobs(folder)
            print("The last run was killed; going on from where it stopped.", file=sys.stderr)
            unlock()


@contextmanager
def excluding_runs(folder: Path) -> Iterator[None]:
    """Refuses if a run or a job uses `folder`. A run that starts during the block waits for it."""
    with ExitStack() as stack:
        for name in (_RUNS, _JOBS) if folder.is_dir() else ():
            file = stack.enter_context(os.fdopen(_open(folder / name)))
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(
                    "a run is going on in this folder", "Wait for it to end."
                ) from None
            except OSError:  # The file system has no locks.
                pass
        if _is_locked(folder):
            problem = "a run is going on elsewhere, or was killed"
            remedy = "Wait for it to end. If it was killed, run `smtflow run --unlock` first."
            raise InputError(problem, remedy, folder / "locks")
        yield


def join_run() -> None:
    """If this process is a job of a run, let later runs see that it lives."""
    if path := os.environ.get(_JOBS_VARIABLE):
        with suppress(OSError):  # A container may not see the folder.
            _try_lock(_open(Path(path)), fcntl.LOCK_SH | fcntl.LOCK_NB)


def _is_locked(folder: Path) -> bool:
    return any(folder.glob("locks/*"))


def _wait_for_jobs(folder: Path) -> None:
    """Jobs go on when only Snakemake is killed, and would write the same files as ours."""
    jobs = _open(folder / _JOBS)
    if not _try_lock(jobs, fcntl.LOCK_EX | fcntl.LOCK_NB):
        print("Waiting for the jobs of a killed run to end.", file=sys.stderr, flush=True)
        _try_lock(jobs, fcntl.LOCK_EX)
    os.close(jobs)


def _open(path: Path) -> int:
    return os.open(path, os.O_RDWR | os.O_CREAT | os.O_APPEND, 0o666)


def _try_lock(file: int, operation: int) -> bool:
    """False also on a file system without locks."""
    try:
        fcntl.flock(file, operation)
    except OSError:
        return False
    return True
