"""The rules and the declarations of their steps are written apart, and must agree."""

import re
import subprocess
import sys
from types import SimpleNamespace

import pytest
from smtflow.plan.jobs import Job

from smtflow.systems.steps.kinds import KINDS
from smtflow.systems.steps.kinds.kind import Role
from smtflow.systems.steps.steps import PART
from smtflow.workflow.plan.estimate import needs_of_jobs
from smtflow.workflow.running.jobs import Planned
from support.workflow import ROOT, plan, shipped, snakemake

PAPERS = ["iwslt2013-ntt-naist", "iwslt2013-postech", "wmt2011-illc"]
TEXT = "".join(file.read_text() for file in sorted((ROOT / "rules").glob("*.smk")))
RULES = dict(re.findall(r"^use rule step from base as (\w+) with:\n((?:    .*\n)+)", TEXT, re.M))


def test_every_kind_has_a_rule_with_a_docstring():
    assert RULES.keys() == KINDS.keys()
    assert all(re.match(r'    """.+"""\n', body) for body in RULES.values())


def test_a_rule_waits_for_the_checks_and_is_temporary_as_its_kind_says():
    for name, body in RULES.items():
        assert ("ancient(CHECKED)" in body) == (Role.LONG in KINDS[name].role), name
        assert ("temp(" in body) == (Role.TEMPORARY in KINDS[name].role), name


@pytest.mark.parametrize("name", ["config", "ted", "ted-best", "europarl", *PAPERS])
def test_every_file_of_a_step_is_an_input_of_its_rule(name):
    for output, step in plan(shipped(name)).steps.by_output.items():
        body = RULES[step.kind]
        is_part = f'work("{step.kind}", part=True)' in TEXT
        assert is_part if output.name.startswith(PART) else "part=True" not in body, step.kind
        inputs = set(re.findall(r"=\w+\.(\w+),", body.partition("output:")[0]))
        assert {key for key in step.values if step.files_named(key)} <= inputs, step.kind


def test_a_job_asks_for_what_the_estimate_says_and_each_retry_for_more(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    experiment = plan(shipped())
    job, step = next(each for each in experiment.steps.by_output.items() if each[1].kind == "tune")
    for path in {*experiment.steps.by_output, *experiment.steps.first_outputs} - {job}:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    with step.files_named("lm")[0].path.open("wb") as model:
        model.truncate(5 * 10**9)
    expected = needs_of_jobs(experiment)[job]
    request, wildcards = Planned(experiment.steps).resources, {"kind": "tune", "step": job.name}
    assert 5000 < expected.memory_mb == request["mem_mb"](wildcards, [], 1) < 9000
    assert request["runtime"](wildcards, [], 2) == 2 * expected.minutes


def test_a_command_has_its_outputs_threads_and_memory():
    steps = plan(shipped()).steps

    def command(kind, *outputs):
        job = next(path for path, step in steps.by_output.items() if step.kind == kind)
        given = SimpleNamespace(get={"mem_mb": 700}.get)
        return " ".join(Planned(steps).command({"kind": kind, "step": job.name}, outputs, 3, given))

    assert re.fullmatch("lm train .* -o lm --threads 3 --memory-mb 700", command("train_lm", "lm"))
    assert re.fullmatch("parse --forests b .* -o a --threads 3", command("parse_forests", "a", "b"))


def test_a_limit_on_memory_reaches_the_commands(tmp_path):
    printed = snakemake(tmp_path, "--cores", 1, "--dry-run", "-p", "--resources", "mem_mb=450")
    assert set(re.findall(r"--memory-mb (\S+)", printed)) == {"450"}


def test_a_users_snakefile_can_take_single_rules(tmp_path):
    whole = (ROOT / "tests/deployment/as_module.smk").read_text()
    single = "use rule demo_corpus, read_corpus from smtflow\n"
    (tmp_path / "Snakefile").write_text(whole.partition("use rule *")[0] + single)
    command = [sys.executable, "-m", "snakemake", "--list-rules"]
    listed = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True)
    assert re.findall(r"^\w+", listed.stdout, re.M) == ["demo_corpus", "read_corpus"]


def test_a_users_rule_can_take_a_whole_step():
    steps = plan(shipped()).steps
    output, step = next(pair for pair in steps.by_output.items() if pair[1].kind == "symmetrise")
    job, wildcards = Job(steps, "symmetrise"), {"step": output.name}
    assert job.output.format(**wildcards) == str(output)
    assert job.arguments(wildcards)[:2] == list(map(str, job.inputs(wildcards)))
    assert job.need(100)(wildcards, step.inputs, 2) == 200
