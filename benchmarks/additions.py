"""What each part of config/ted-best.yaml adds to German-English `pbmt`, over three tuning runs.

    python benchmarks/additions.py DATA [Snakemake's arguments]

It runs the workflow in this folder, and reuses the steps of the TED experiments.
"""

import csv
import subprocess
import sys
from pathlib import Path
from statistics import fmean, stdev
from typing import Any

import yaml
from measure import SMTFLOW

from smtflow.base.io.files import read_json
from smtflow.systems.components.single import SingleSystem, single_system
from smtflow.systems.config.experiment import merged
from smtflow.workflow.location import workflow_folder
from smtflow.workflow.plan.experiment import Plan
from smtflow.workflow.plan.graph import needed_jobs

CONFIG = workflow_folder() / "config"
RUNS = 3
RUNNING = ("decode", "score_nbest", "segment", "tune", "tune_rescoring", "concatenate")


def experiment(data: str) -> dict[str, Any]:
    """Each addition has the system that it is measured against as its `like`."""
    names = "ted-best.yaml", "local.yaml"
    config = merged(*(yaml.safe_load((CONFIG / name).read_text()) for name in names))
    rescoring = config["systems"]["rules"]["rescoring"]
    class_lm, osm, class_osm = config["systems"]["rules"]["features"]
    wide, leftward, joint, inverse = rescoring["scorers"]
    plain = {"kind": "rnnlm"}

    def rescored(like: str, *scorers: object) -> dict[str, Any]:
        return {"like": like, "rescore": True, "rescoring": rescoring | {"scorers": list(scorers)}}

    systems = {
        "pbmt": {},
        "class_lm": {"like": "pbmt", "features": [class_lm]},
        "osm": {"like": "pbmt", "features": [osm]},
        "class_osm": {"like": "pbmt", "features": [class_osm]},
        "hierarchical": {"like": "pbmt", "phrase": {"extraction": {"reordering": "hierarchical"}}},
        "unknown_words": {"like": "pbmt", "unknown_words": True},
        "rnnlm": rescored("pbmt", plain),
        "wide": rescored("rnnlm", wide),
        "leftward": rescored("wide", wide, leftward),
        "joint": rescored("leftward", wide, leftward, joint),
        "inverse": rescored("joint", wide, leftward, joint, inverse),
    }
    changes = {"directions": ["de-en"], "unknown_words": None, "tuning_runs": RUNS}
    return config | changes | {"data_dir": data, "systems": systems}


def seconds(job: Path) -> float:
    """Returns the job's CPU time. Snakemake samples that, and misses up to 30 seconds of a long
    job."""
    with (job.parents[2] / "benchmarks" / job.parent.name / f"{job.name}.tsv").open() as file:
        row = next(csv.DictReader(file, delimiter="\t"))
    return float(row["cpu_time"].replace("NA", "0"))


def main() -> None:
    config = experiment(sys.argv[1])
    Path("additions.yaml").write_text(yaml.safe_dump(config))
    plan = Plan(config, CONFIG / "catalogue.yaml")
    corpora, languages = plan._corpora, ("de", "en")
    runs = {
        name: [
            SingleSystem(single_system(corpora, system, languages).training, n) for n in range(RUNS)
        ]
        for name, system in plan.config.systems.items()
    }
    timed = {
        name: first.lists(corpora.test_set("ted-tst2010", languages), 1)
        for name, (first, *_) in runs.items()
        if not first.system.rescore
    }
    weights = [run.last_weights for each in runs.values() for run in each]
    targets = [str(file) for file in (*weights, *timed.values())]
    command = [*SMTFLOW, "run", *sys.argv[2:], "--configfile", "additions.yaml", "--", *targets]
    subprocess.run(command, check=True)

    scores = {
        name: [read_json(run.last_weights.counts.path)["dev_bleu"] for run in each]
        for name, each in runs.items()
    }
    jobs = {
        name: set(needed_jobs(plan.steps, [each[0].last_weights.path]))
        for name, each in runs.items()
    }
    for name, values in scores.items():
        like = plan.config.systems[name].like or name
        new = jobs[name] - jobs[like]
        training = sum(seconds(job) for job in new if job.parent.name not in RUNNING)
        if name in timed:
            counts = read_json(timed[name].counts.path)
            each = counts["cpu_seconds"] / counts["sentences"]
        else:
            scoring = sum(seconds(job) for job in new if job.parent.name == "score_nbest")
            each = scoring / len(
                corpora.tuning_set(languages).sides["de"].path.read_text().splitlines()
            )
        gain = fmean(values) - fmean(scores[like])
        print(f"{name}: {fmean(values):.2f} ± {stdev(values):.2f}, {gain:+.2f} on {like}", end="; ")
        print(f"{training:.0f} s to train, {1000 * each:.1f} ms a sentence")


if __name__ == "__main__":
    main()
