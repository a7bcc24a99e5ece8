"""Builds the input of the benchmarks from the catalogue's TED talks and treebanks.

    python benchmarks/inputs.py DATA [--data-dir DIR] [--cores N]

DATA/bench gets the cleaned training pairs with their links, dev2010 and tst2010: tokenised,
lowercased, and escaped as Moses needs. DATA/parses gets their trees and forests. The workflow
makes all of it, in results/bench of this folder.
"""

import argparse
import gzip
import shutil
import subprocess
from pathlib import Path

from measure import SMTFLOW

from smtflow.base.io.files import read_lines, write_lines
from smtflow.stages.engines.moses.text import escape
from smtflow.systems.components.single import single_system
from smtflow.systems.config.loading import Config
from smtflow.systems.steps.step import File
from smtflow.workflow.location import workflow_folder
from smtflow.workflow.plan.experiment import Plan

CONFIG = Path(__file__).resolve().with_suffix(".yaml")
LANGUAGES = ("de", "en")


def planned_files(settings: dict[str, str]) -> dict[str, File]:
    """Each file's name under DATA, and the workflow's file that it comes from."""
    plan = Plan(Config([CONFIG], settings).values, workflow_folder() / "config" / "catalogue.yaml")
    corpora, files = plan._corpora, {}
    for languages in (LANGUAGES, LANGUAGES[::-1]):
        training = single_system(corpora, plan.config.systems["f2s"], languages).training
        source, [train] = training.source, training.parts
        files[f"bench/train.{source}.gz"] = train.sides[source]
        files.setdefault("bench/train.align.gz", training.alignment)
        files[f"parses/train.{source}.trees"] = training.parser.trees(train)
        for name, text in (
            ("dev2010", corpora.tuning_set(languages)),
            ("tst2010", corpora.test_set("ted-tst2010", languages)),
        ):
            files[f"bench/{name}.{source}"] = text.sides[source]
            files[f"parses/{name}.{source}.trees"] = training.parser.trees(text)
            files[f"parses/{name}.{source}.forests"] = training.parser.forests(text)
    return files


def copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    if target.parent.name == "parses":
        shutil.copyfile(source, target)
    elif target.suffix == ".gz":
        text = "".join(f"{escape(line)}\n" for line in read_lines(source))
        target.write_bytes(gzip.compress(text.encode(), mtime=0))
    else:
        write_lines(target, map(escape, read_lines(source)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="where to write bench/ and parses/")
    parser.add_argument("--data-dir", help="a folder of local corpora, searched first")
    parser.add_argument("--cores", default="all")
    options = parser.parse_args()
    for folder in (options.data / "bench", options.data / "parses"):
        if folder.exists():
            parser.error(f"{folder} exists already; remove it, or name another folder")
    settings = {"data_dir": options.data_dir} if options.data_dir else {}
    files = planned_files(settings)
    command = [*SMTFLOW, "run", "--cores", options.cores, "--configfile", str(CONFIG)]
    command += ["--config", f"data_dir={options.data_dir}"] if options.data_dir else []
    targets = dict.fromkeys(file.owner for file in files.values())
    if failure := subprocess.call([*command, "--", *targets]):
        raise SystemExit(failure)
    for name, file in files.items():
        copy(file.path, options.data / name)


if __name__ == "__main__":
    main()
