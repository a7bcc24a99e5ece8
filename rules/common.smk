"""Checks the config, plans its steps, and gives the rules their view of the plan.

A rule's output path names a step of the plan, and the step supplies the rule's inputs and its
command's arguments (see docs/architecture.md).
"""

import os
import sys
import sysconfig
from pathlib import Path

from smtflow.errors import InputError
from smtflow.plan import resources as needs
from smtflow.plan.experiment import Plan

try:
    PLAN = Plan(
        config,
        Path(workflow.basedir, "config", "catalogue.yaml"),
        ", ".join(map(str, workflow.config_settings.configfiles)) or "the config",
    )
except InputError as error:
    print(f"error: {error}", file=sys.stderr, flush=True)
    os._exit(1)  # Snakemake would answer an exception, even SystemExit, with a traceback.

RESULTS = str(PLAN.folder)
ENVIRONMENT = f"{workflow.basedir}/envs/smtflow.yaml"
os.environ["SMTFLOW_CHECKOUT"] = str(workflow.basedir)  # For envs/smtflow.post-deploy.sh.

# Jobs run the smtflow that made the plan, whether or not its environment is activated.
os.environ["PATH"] = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
# Hash tables are read at random, and huge pages make that markedly faster. Only glibc reads this.
os.environ.setdefault("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1")


wildcard_constraints:
    step=r"[^/]+",
    direction=r"\w+-\w+",
    system=r"[^/]+",
    test_set=r"[^/]+",


class Job:
    """The declarations of one rule. `output` is its path within the experiment's folder."""

    def __init__(self, rule, output=None, name="{step}"):
        self.output = f"{RESULTS}/{output}" if output else work(rule)
        self.log = f"{RESULTS}/logs/{rule}/{name}.log"
        self.benchmark = f"{RESULTS}/benchmarks/{rule}/{name}.tsv"

    def _step(self, wildcards):
        return PLAN.steps.by_output[Path(self.output.format_map(dict(wildcards.items())))]

    def _megabytes(self, wildcards):
        return needs.megabytes(self._step(wildcards).files)

    def inputs(self, wildcards):
        return self._step(wildcards).inputs

    def arguments(self, wildcards):
        return self._step(wildcards).arguments

    # Snakemake calls a function that takes `input` again once the input exists.
    def threads(self, limit=needs.MOST_THREADS):
        return lambda wildcards, input: needs.threads(self._megabytes(wildcards), limit)

    def need(self, *growth, **more):
        estimate = needs.Growth(*growth, **more)
        return lambda wildcards, input, attempt: estimate.at(self._megabytes(wildcards), attempt)


def work(folder):
    return f"{RESULTS}/work/{folder}/{{step}}"


def print_scores():
    scores = PLAN.folder / "scores.tsv"
    if scores.exists():
        from smtflow.tables.results import format_scores

        print(format_scores(scores, PLAN.config.data.synthetic))


onstart:
    # While jobs wait for cores, Snakemake 9.27's rate limiter gains one recurring timer for each
    # finished job, until it takes a core of its own. Only a cluster needs it; no flag removes it.
    if workflow.local_exec:
        workflow.scheduler.job_rate_limiter = None


onsuccess:
    print_scores()
