"""Small experiments, and runs of them that a test can stop at a chosen moment."""

import hashlib
import os
import re
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from unittest import mock

import psutil
import yaml

from smtflow.workflow.demo import corpus


def write_data(folder, train):
    """The demo's files, with fewer lines."""
    sizes = dict.fromkeys(corpus.SIZES, train) | {"dev": 20, "test": 20, "gold": 20}
    with mock.patch.dict(corpus.SIZES, sizes):
        corpus.write_corpus(folder, 1)
    return folder


def write_config(folder, config):
    folder.mkdir(exist_ok=True)
    (folder / "experiment.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
    return folder


def digests(results):
    """Of all files, hidden ones too. Of those that record times, only the presence counts,
    and of the report all but its section on time."""
    found = {}
    for path in results.rglob("*"):
        name = path.relative_to(results)
        if path.is_file() and not {"logs", "benchmarks"} & set(name.parts):
            data = re.sub(rb'(?s)<section id="cost">.*?</section>', b"", path.read_bytes())
            is_timed = path.suffix in (".json", ".tsv", ".md") and b"seconds" in data
            found[str(name)] = is_timed or hashlib.sha256(data).hexdigest()
    return found


class Run:
    """`smtflow run` in a process group of its own, which ends with the `with` block."""

    def __init__(self, folder, *arguments, **environment):
        # That option brings Snakemake's own output, which tells of each job.
        command = [sys.executable, "-m", "smtflow", "run", "--printshellcmds"]
        command += ["--configfile", "experiment.yaml"]
        self.process = subprocess.Popen(
            [*command, *map(str, arguments)],
            cwd=folder,
            env=os.environ | environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
            # A shell's background jobs, and so their children, ignore it.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        self.printed = ""
        self._reader = threading.Thread(target=self._read)
        self._reader.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.signal_all(signal.SIGKILL)
        self.process.wait()
        self._reader.join()

    def _read(self):
        with self.process.stdout as lines:
            for line in lines:
                self.printed += line

    @property
    def finished_jobs(self):
        return len(re.findall("^Finished job", self.printed, re.MULTILINE))

    def wait_until(self, condition, pause=0.05):
        while not condition():
            assert self.process.poll() is None, f"the run ended too soon:\n{self.printed[-5000:]}"
            time.sleep(pause)

    def jobs(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def signal_all(self, number):
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, number)

    def kill_a_job(self):
        """As the kernel does when memory runs out. Returns whether there was one."""
        for job in self.jobs():
            with suppress(psutil.NoSuchProcess):
                if not job.children() and any("smtflow" in word for word in job.cmdline()):
                    job.kill()
                    return True
        return False

    def succeeds(self):
        self.process.wait()
        self._reader.join()
        return self.process.returncode == 0


def complete(folder, *arguments):
    with Run(folder, *arguments) as run:
        assert run.succeeds(), run.printed[-5000:]
    return run
