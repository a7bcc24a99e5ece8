import shutil
from collections import Counter, defaultdict
from pathlib import Path
from types import SimpleNamespace

import pytest

from smtflow.workflow.plan.estimate import announcement, estimate, needs_of_jobs
from smtflow.workflow.plan.loading import plan_of
from support.workflow import jobs, plan, shipped

PAPERS = ["iwslt2013-ntt-naist", "iwslt2013-postech", "wmt2011-illc"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_only_a_long_run_is_announced():
    assert not list(announcement(plan(shipped())))
    assert "of CPU time" in next(announcement(plan(shipped("europarl"))))


def test_a_smaller_selection_costs_less():
    large, small = (
        estimate(plan(shipped("europarl", selection={"counts": [count]})))
        for count in (1_000_000, 100_000)
    )
    assert small.disk_mb < large.disk_mb and small.cpu_seconds < large.cpu_seconds


def test_the_lists_that_are_rescored_count_towards_the_disk(tmp_path):
    for language in ("de", "en"):
        (tmp_path / language).write_text("word " * 20_000)
    config = {
        "experiment": "lists",
        "directions": ["de-en"],
        "corpora": {
            "mine": {"files": {"de": "de", "en": "en"}},
            "more": {"files": {"de": "en", "en": "de"}},
        },
        "data": {"train": "mine", "dev": "more", "test": "more"},
        "systems": ["pbmt_rnnlm"],
    }
    short, long = (estimate(plan(config | {"rescoring": {"nbest": n}})) for n in (10, 10_000))
    assert short.disk_mb < 20 and long.disk_mb > 300


@pytest.mark.parametrize(("gigabytes", "warns"), [(5, True), (500, False)])
def test_a_small_disk_gets_a_warning(monkeypatch, gigabytes, warns):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=gigabytes << 30))
    lines = announcement(plan(shipped("europarl")))
    assert any(line.startswith("warning") for line in lines) == warns


@pytest.mark.parametrize("name", PAPERS)
def test_each_paper_is_sized_before_its_downloads_and_fits_a_workstation(name):
    cost = estimate(plan(shipped(name)))
    assert 20_000 < cost.disk_mb <= 150_000 and cost.memory_mb <= 16_000
    assert not cost.unknown_downloads


def test_downloads_and_tree_rules_count():
    experiment, disk = plan(shipped(PAPERS[0])), Counter()
    for job, needs in needs_of_jobs(experiment).items():
        disk[experiment.steps.by_output[job].kind] += needs.disk_mb
    assert disk["download"] > 5000 and disk["extract_tree_rules"] > 1000


def test_the_papers_share_their_downloads_and_their_tokenised_text():
    first, second, third = (rules_and_jobs(name) for name in PAPERS)
    for rule in ("download", "read_corpus"):
        assert len(first[rule] & second[rule]) > 12 and len(first[rule] & third[rule]) > 5


def rules_and_jobs(name):
    found = defaultdict(set)
    for job in jobs(plan(shipped(name))):
        found[job.parent.name].add(job)
    return found


@pytest.mark.parametrize("name", PAPERS)
def test_the_original_programs_take_every_system_and_cost_more(name):
    files = [Path(f"config/{name}.yaml"), Path("config/original-programs.yaml")]
    original = plan_of(files, assume_installed=True)
    planned = [original.steps.by_output[job] for job in jobs(original)]
    assert all(step.values["engine"] for step in planned if step.kind in ("tune", "decode"))
    assert not [step for step in planned if step.kind.startswith(("extract_", "align_direction"))]
    assert estimate(original).cpu_seconds > estimate(plan(shipped(name))).cpu_seconds


def test_the_command_needs_no_outside_program(smtflow):
    configs = ["config/wmt2011-illc.yaml", "config/original-programs.yaml"]
    printed = smtflow("estimate", *configs, "--by-stage").stdout
    assert "hours of CPU time" in printed and "\nAligning " in printed


def test_a_systems_own_engine_wins_over_its_decoders():
    systems = {"pbmt": None, "ours": {"engine": "builtin"}, "both": {"combine": ["pbmt", "ours"]}}
    changes = {"engine_by_decoder": {"phrase": "moses"}, "engines": {"moses": "/opt/moses"}}
    chosen = plan(shipped(systems=systems, **changes)).config.systems
    assert [chosen[name].engine for name in systems] == ["moses", "builtin", "builtin"]
