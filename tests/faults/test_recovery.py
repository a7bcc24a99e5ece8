import os
import resource
import shutil
import socket
import subprocess
import sys

import pytest

from smtflow.base.io.archives import entries
from smtflow.base.io.files import scratch_folder
from smtflow.base.running.locks import recover_from_kill
from smtflow.systems.steps.step import File
from smtflow.systems.steps.steps import Steps
from smtflow.workflow.running.jobs import Planned
from support.containers import tar_of, zip_of

RUN = "from smtflow.base.running.locks import *; sys.argv = ['snakemake', {!r}]; RunLock(Path('.'))"
RECOVER = "from smtflow.base.running.locks import *; recover_from_kill(Path('.'), bool, print)"
JOB = "from smtflow.base.running.locks import *; join_run()"


def python(code, folder, **environment):
    """A process that has run the code, and then lives until its input is closed."""
    process = subprocess.Popen(
        [sys.executable, "-c", f"{code}; print(flush=True); sys.stdin.read()"],
        cwd=folder,
        env=os.environ | environment,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    )
    assert process.stdout.readline()
    return process


def lock(folder):
    (folder / "locks").mkdir()
    (folder / "locks/0.output.lock").touch()
    return folder / "locks"


@pytest.mark.parametrize("last_run", ["killed", "alive", "on a cluster", "on another machine"])
def test_a_lock_is_cleared_only_if_its_run_is_known_to_be_over(tmp_path, monkeypatch, last_run):
    with python(RUN.format(last_run), tmp_path) as run:
        locks = lock(tmp_path)
        if last_run != "alive":
            run.kill()
            run.wait()
        if last_run == "on another machine":
            monkeypatch.setattr(socket, "gethostname", lambda: "another")
        recover_from_kill(
            tmp_path, lambda arguments: arguments != ["on a cluster"], lambda: shutil.rmtree(locks)
        )
    assert locks.exists() == (last_run != "killed")


def test_a_run_waits_for_the_jobs_that_outlived_a_killed_one(tmp_path):
    with python(RUN.format("local"), tmp_path):
        lock(tmp_path)
    with python(JOB, tmp_path, SMTFLOW_JOBS_LOCK=str(tmp_path / "smtflow-jobs.lock")):
        command = [sys.executable, "-c", RECOVER]
        run = subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE)
        assert b"Waiting" in run.stderr.readline()
        with pytest.raises(subprocess.TimeoutExpired):
            run.wait(0.5)
    assert b"going on" in run.communicate()[1]


def test_only_steps_whose_input_changed_get_another_digest(tmp_path):
    (tmp_path / "treebank").mkdir()
    files = [tmp_path / name for name in ("touched", "large", "small", "treebank/member")]
    for file in files:
        file.write_text("first" * (300_000 if file.name == "large" else 1))
    steps = Steps(tmp_path / "results")
    inputs = (*files[:3], files[3].parent)
    outputs = [steps.add("read_treebank", "text", File.at(path)).path for path in inputs]

    def digests():
        return [Planned(steps, "read_treebank").digest({"step": path.name}) for path in outputs]

    before = digests()
    files[2].write_text("other")
    files[3].write_text("other")
    for file in files:
        os.utime(file, (1e9, 1e9))
    changed = [old != new for old, new in zip(before, digests(), strict=True)]
    assert changed == [False, True, True, True]


def test_a_killed_jobs_scratch_folder_is_cleared(tmp_path):
    (tmp_path / ".scratch.model/left").mkdir(parents=True)
    with scratch_folder(tmp_path / "model") as folder:
        assert not any(folder.iterdir())
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize("command", [["concatenate"], ["lm", "train"]])
def test_a_failed_write_names_the_file_and_keeps_the_old_one(tmp_path, command):
    (tmp_path / "text").write_text("".join(f"a {number} b\n" for number in range(3000)))
    (tmp_path / "output").write_text("old")
    done = subprocess.run(
        [sys.executable, "-B", "-m", "smtflow", *command, "text", "-o", "output"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000)),
    )
    assert done.returncode == 1 and done.stderr.splitlines()[-1].startswith("error: output: ")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["output", "text"]
    assert (tmp_path / "output").read_text() == "old"


@pytest.mark.parametrize("pack", [tar_of, zip_of])
def test_an_archive_writes_nothing_and_follows_no_link(tmp_path, monkeypatch, pack):
    (tmp_path / "inside").mkdir()
    (tmp_path / "private").write_text("private")
    monkeypatch.chdir(tmp_path / "inside")
    members = {"../above": b"text", str(tmp_path / "absolute"): b"text"}
    if pack is tar_of:
        members |= {"link": str(tmp_path / "private"), "up": "..", "up/through": b"text"}
    assert {entry.stream.read() for entry in entries(pack(members), "*", "archive")} == {b"text"}
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["inside", "private"]
