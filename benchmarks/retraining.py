"""Learning each correction at once, beside training the system again after every 500 of them.

Run it in the project's folder. Training again keeps the tuned weights, and the memory.
"""

import argparse
import csv
import subprocess
import tempfile
from pathlib import Path

import yaml
from learning import post_editing, read, scores
from measure import SMTFLOW

import smtflow
from smtflow.base.formats.model_folder import ModelFolder
from smtflow.base.io.files import read_json


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path, help="the model of a system with one decoder")
    parser.add_argument("files", type=Path, nargs="+", help="catalogues, or SOURCE REFERENCE")
    parser.add_argument("--configfile", nargs="+", required=True)
    parser.add_argument("--train", nargs="+", required=True, help="the config's `data.train`")
    parser.add_argument("--every", type=int, default=500)
    options = parser.parse_args()
    folder = ModelFolder(options.model)
    (member,), manifest = folder.manifest.members, folder.manifest
    languages = [manifest.source_language, manifest.target_language]
    pairs, model, lines = read(options.files, languages), options.model, list[str]()
    post_editing(model, pairs)
    tuning = {"iterations": 0, "initial_weights": read_json(folder / (member.weights or ""))}
    with tempfile.TemporaryDirectory() as work:
        for start in range(0, len(pairs), options.every):
            if start:
                with (table := Path(work, f"{start}.csv")).open("w", newline="") as file:
                    csv.writer(file).writerows([languages, *pairs[:start]])
                overlay = {
                    "experiment": "retrained",
                    "corpora": {"seen": {"file": str(table), "languages": languages}},
                    # No test set may keep the corrections out of training.
                    "data": {
                        "train": [*options.train, "seen"],
                        "cleaning": {"held_out_min_length": 999},
                    },
                    "learning": {"memory": True, "tune": False},
                    "systems": {member.name: {"tuning": tuning}},
                }
                (path := Path(work, "overlay.yaml")).write_text(yaml.safe_dump(overlay))
                model = Path("results/retrained", *options.model.parts[-3:])
                command = [*SMTFLOW, "run", str(model), "--cores", "1", "--configfile"]
                subprocess.run([*command, *options.configfile, str(path)], check=True)
            sources = [source for source, _ in pairs[start : start + options.every]]
            lines += smtflow.load(model).translate(sources)
    print(f"training again after every {options.every}:", scores(lines, pairs))


if __name__ == "__main__":
    main()
