"""Planning and running the workflow in tests."""

import subprocess
import sys
from collections import Counter
from pathlib import Path

import yaml

from smtflow.systems.config.experiment import merged
from smtflow.workflow.plan.experiment import Plan
from smtflow.workflow.plan.graph import needed_jobs

ROOT = Path(__file__).resolve().parents[2]


def shipped(name="config", **changes):
    """A shipped config. Changed `systems` replace its own; other changes merge in."""
    config = yaml.safe_load((ROOT / "config" / f"{name}.yaml").read_bytes())
    if "systems" in changes:
        del config["systems"]
    return merged(config, changes)


def plan(config):
    return Plan(config, ROOT / "config" / "catalogue.yaml")


def jobs(experiment):
    """The outputs of all jobs that the targets need, short of the public files' own."""
    return {
        path for path in needed_jobs(experiment.steps, experiment.targets) if "work" in path.parts
    }


def rules(paths):
    return Counter(path.parent.name for path in paths)


def snakemake(folder, *arguments, config=None, fails=False):
    """Returns all that the run printed."""
    command = [sys.executable, "-m", "smtflow", "run", *map(str, arguments)]
    if config is not None:
        (folder / "experiment.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
        command += ["--configfile", "experiment.yaml"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    printed = done.stdout + done.stderr
    assert (done.returncode != 0) == fails, printed[-5000:]
    return printed
