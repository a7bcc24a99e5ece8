import os

import pytest
import yaml

from smtflow.base.running.locks import excluding_runs
from smtflow.workflow.plan.graph import needed_jobs
from support.workflow import plan, shipped

SMALL = shipped(systems=["pbmt"], directions=["de-en"], work_dir="shared")
OTHER = SMALL | {"experiment": "other", "lm": {"order": 2}}


def pretend_to_run(config):
    """Writes a kilobyte for each step's output, counts and log. Returns those files."""
    experiment, files = plan(config), set()
    for job in needed_jobs(experiment.steps, experiment.targets):
        files.add(job)
        if "work" in job.parts:
            files |= {job.with_name(f"{job.name}.json"), experiment.steps.log_of(job)}
    for file in files:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(b"x" * 1000)
    return files


@pytest.fixture
def runs(tmp_path, monkeypatch):
    """The files of the two experiments, and those that only the second has in the work folder."""
    monkeypatch.chdir(tmp_path)
    for name, config in {"small": SMALL, "other": OTHER, "overlay": {"lm": OTHER["lm"]}}.items():
        (tmp_path / f"{name}.yaml").write_text(yaml.safe_dump(config))
    small, other = pretend_to_run(SMALL), pretend_to_run(OTHER)
    return small | other, {file for file in other - small if file.parts[0] == "shared"}


def gone(files):
    return {file for file in files if not file.exists()}


def test_only_the_work_of_other_configs_is_removed(runs, smtflow, tmp_path):
    files, others = runs
    (mine := tmp_path / "shared/work/tune/my notes.txt").write_text("mine")
    printed = smtflow("clean", "small.yaml").stdout
    assert gone(files) == others and mine.exists()
    assert "interpolate_lms, 1 step\n" in printed
    assert printed.endswith(f"This freed {len(others) / 1000:.1f} MB.\n")
    assert "nothing to remove" in smtflow("clean", "small.yaml").stdout


def test_a_dry_run_removes_nothing(runs, smtflow):
    assert "This would free" in smtflow("clean", "small.yaml", "--dry-run").stdout
    assert not gone(runs[0])


def test_several_configs_keep_all_their_work(runs, smtflow):
    assert "nothing to remove" in smtflow("clean", "small.yaml", "other.yaml").stdout


def test_an_overlay_belongs_to_the_config_before_it(runs, smtflow):
    smtflow("clean", "small.yaml", "overlay.yaml")
    assert gone(runs[0]) and not gone(file for file in runs[1] if "interpolate_lms" in file.parts)


def test_a_file_that_a_model_links_to_frees_nothing(runs, smtflow):
    model = next(file for file in runs[1] if file.match("work/interpolate_lms/*.bin"))
    os.truncate(model, 50 * 10**6)
    assert "would free 50." in smtflow("clean", "-n", "small.yaml").stdout
    os.link(model, "kept")
    assert "would free 0." in smtflow("clean", "-n", "small.yaml").stdout


def test_a_config_with_none_of_the_work_is_taken_for_a_mistake(runs, smtflow):
    done = smtflow("clean", "small.yaml", "--config", "seed=7", fails=True)
    assert "none of the experiment demo" in done.stderr and not gone(runs[0])


def test_it_refuses_during_a_run(runs, smtflow, tmp_path):
    (tmp_path / ".snakemake").mkdir()
    with excluding_runs(tmp_path / ".snakemake"):
        assert "a run is going on" in smtflow("clean", "small.yaml", fails=True).stderr
    assert not gone(runs[0])
