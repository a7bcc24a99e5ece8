import shutil
from types import SimpleNamespace

import pytest

from smtflow.plan.estimate import announcement, estimate
from support.workflow import plan, shipped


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
    assert short.disk_mb < 100 and long.disk_mb > 1000


@pytest.mark.parametrize(("gigabytes", "warns"), [(5, True), (500, False)])
def test_a_small_disk_gets_a_warning(monkeypatch, gigabytes, warns):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=gigabytes << 30))
    lines = announcement(plan(shipped("europarl")))
    assert any(line.startswith("warning") for line in lines) == warns


@pytest.mark.parametrize("name", ["iwslt2013-ntt-naist", "iwslt2013-postech", "wmt2011-illc"])
def test_each_paper_is_sized_before_its_downloads_and_fits_a_workstation(name):
    cost = estimate(plan(shipped(name)))
    assert cost.disk_mb > 20_000 and cost.memory_mb <= 32_000
