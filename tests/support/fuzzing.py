"""Runs seeded cases in a child process, so that a crash or a hang is a finding and not the end.

SMTFLOW_FUZZ is the number of cases for each reader, or a range of case numbers such as 400:401.
"""

import faulthandler
import logging
import multiprocessing
import os
import random
import resource
import signal
import traceback
import warnings
from collections import Counter
from pathlib import Path

from smtflow.base.errors import InputError

IS_SANITIZED = bool(os.environ.get("SMTFLOW_FUZZ_MODULE"))
CPU_SECONDS = 60 if IS_SANITIZED else 10
MORE_BYTES = 1 << 30
MOST_CRASHES = 5


def case_numbers():
    first, _, end = os.environ.get("SMTFLOW_FUZZ", "25").rpartition(":")
    return range(int(first or 0), int(end))


def fuzz(case):
    """Calls `case(dice)` for each case number. It may return, or raise InputError."""
    context = multiprocessing.get_context("fork")
    numbers = case_numbers()
    outcomes, findings, crashes = Counter(), {}, 0
    while numbers and crashes < MOST_CRASHES:
        receiver, sender = context.Pipe(duplex=False)
        child = context.Process(target=_run_cases, args=(case, numbers, sender))
        child.start()
        sender.close()
        for outcome in _received(receiver):
            if isinstance(outcome, tuple):
                findings.setdefault(outcome[0], f"case {numbers[0]}: {outcome[1]}")
            else:
                outcomes[outcome] += 1
            numbers = numbers[1:]
        child.join()
        if numbers:
            end = "hangs" if child.exitcode == -signal.SIGPROF else f"exits with {child.exitcode}"
            findings[numbers[0]] = f"case {numbers[0]}: {end}"
            numbers, crashes = numbers[1:], crashes + 1
    print(dict(outcomes))
    assert not findings, "\n".join(findings.values())


def _received(receiver):
    with receiver:
        while True:
            try:
                yield receiver.recv()
            except EOFError:
                return


def _run_cases(case, numbers, sender):
    logging.disable()
    warnings.simplefilter("ignore")
    faulthandler.disable()
    _limit_memory()
    for number in numbers:
        signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
        try:
            case(random.Random(number))
            sender.send("used")
        except InputError:
            sender.send("refused")
        except BaseException as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            place = (type(error).__name__, frame.filename, frame.lineno)
            sender.send((place, "".join(traceback.format_exception(error, limit=-3))[-1500:]))


def _limit_memory():
    """The address sanitizer reserves terabytes, so it gets a limit of its own from the Makefile."""
    usage = Path("/proc/self/statm")
    if usage.exists() and not IS_SANITIZED:
        limit = int(usage.read_text().split()[0]) * resource.getpagesize() + MORE_BYTES
        resource.setrlimit(resource.RLIMIT_AS, (limit, resource.getrlimit(resource.RLIMIT_AS)[1]))
