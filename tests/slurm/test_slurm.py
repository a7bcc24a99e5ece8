import csv
import os
import shutil
import subprocess
import sys

import pytest
import yaml

from support.workflow import ROOT, jobs, plan, shipped, snakemake

PROFILE = ["--profile", "profiles/slurm"]
SHARDS = dict.fromkeys(["tokenising", "selection", "parsing", "preordering", "decoding"], 2)

real_slurm = pytest.mark.skipif(
    not (os.environ.get("SMTFLOW_TEST_SLURM") and shutil.which("sbatch") and os.getuid() == 0),
    reason="takes minutes, and needs root and slurm-wlm; set SMTFLOW_TEST_SLURM=1",
)


def through_slurm(folder, config, *arguments):
    """Returns SLURM's record of the jobs."""
    (folder / "experiment.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
    run = [sys.executable, "-m", "smtflow", "run", *arguments, *PROFILE]
    options = ["--slurm-init-seconds-before-status-checks=2", "--jobs=2"]
    command = [ROOT / "tests/slurm/cluster.sh", "state", *run, *options]
    done = subprocess.run(
        [*command, "--configfile", "experiment.yaml"], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr[-5000:]
    with (folder / "state/jobs.tsv").open() as file:
        return list(csv.DictReader(file, delimiter="\t"))


def test_the_profile_groups_light_jobs_without_a_cycle(tmp_path):
    printed = snakemake(tmp_path, "--dry-run", *PROFILE, config=shipped(shards=SHARDS))
    assert "Group job cleaning" in printed
    assert "Group job scoring" in printed


@real_slurm
def test_retries_threads_and_local_rules(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # A step is named after its files as the project sees them.
    for name, word in {"train": "eins", "held": "zwei"}.items():
        (tmp_path / f"{name}.tsv").write_text(f"{word} Haus\t{word} house\n")
    # A file with a checksum goes through the download step.
    checksum = subprocess.check_output(["md5sum", tmp_path / "train.tsv"], text=True).split()[0]
    files = {"train": {"path": f"{tmp_path}/train.tsv", "checksum": f"md5:{checksum}"}}
    files["held"] = f"{tmp_path}/held.tsv"
    config = {
        "experiment": "small",
        "directions": ["de-en"],
        "corpora": {
            name: {"file": file, "languages": ["de", "en"]} for name, file in files.items()
        },
        "data": {"train": "train", "dev": "held", "test": "held"},
    }
    targets = [str(path) for path in jobs(plan(config)) if path.parent.name == "clean"]
    (tmp_path / "fail_once.sh").write_text(
        'mark=$(squeue --noheader --jobs "$SLURM_JOB_ID" --format=%k)\n'
        'case $mark in *clean*) ! mkdir "$mark" ;; esac\n'
    )
    threads = min(16, os.cpu_count() + 1)
    options = [f"--set-threads=read_corpus={threads}", "--precommand=sh fail_once.sh"]
    records = through_slurm(tmp_path, config, *targets, *options, "--slurm-keep-successful-logs")

    reading, (failed, retried) = records[:2], records[2:]
    assert all("read_corpus" in job["COMMENT"] for job in reading)
    assert [int(job["CPUS"]) for job in reading] == [threads, threads]
    assert list(tmp_path.glob("results/small/work/download/*"))
    assert [job["STATE"] for job in (failed, retried)] == ["FAILED", "COMPLETED"]
    memory, minutes = (
        [int(job[key].rstrip("M").split(":")[0]) for job in (failed, retried)]
        for key in ("MIN_MEMORY", "TIME_LIMIT")
    )
    assert (memory[1], minutes[1]) == (2 * memory[0], 2 * minutes[0])
    # The jobs inside the group know of the larger share too.
    log = next(tmp_path.glob(f".snakemake/slurm_logs/**/{retried['JOBID']}.log")).read_text()
    assert f"mem_mb={memory[1] // len(targets)}," in log
    assert f"mem_mb={memory[0] // len(targets)}," not in log


@real_slurm
def test_the_demo_in_shards_scores_as_in_a_local_run(tmp_path):
    local, cluster = tmp_path / "local", tmp_path / "cluster"
    local.mkdir()
    cluster.mkdir()
    snakemake(local, "--cores", 2)
    records = through_slurm(cluster, shipped(shards=SHARDS))
    assert {job["STATE"] for job in records} == {"COMPLETED"}
    scores = "results/demo/scores.tsv"
    assert (cluster / scores).read_text() == (local / scores).read_text()
