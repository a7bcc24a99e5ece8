"""A system with every kind of feature and scorer, from its config to a moved and a packed model."""

import shlex
import shutil
import sys

import pytest
import requests
import yaml

import smtflow as api
from smtflow.base.errors import InputError
from smtflow.base.io.files import read_json
from support.server import serving
from support.workflow import ROOT, snakemake

SCORER = [sys.executable, "-c", "import sys\nfor line in sys.stdin: print(len(line) / 9)"]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("best")
    config = yaml.safe_load((ROOT / "tests/compatibility/best.yaml").read_text())
    arpa = {"kind": "lm", "file": str(ROOT / "tests/stages/lm/cases/upper-unk.arpa")}
    config["systems"]["best"]["rescoring"] = {
        "scorers": [{"kind": "command", "command": SCORER}, arpa, {"kind": "joint"}]
    }
    config["systems"]["best"]["pack"] = {"retune": False}
    snakemake(folder, "--cores", 2, config=config | {"shards": {"decoding": 2}})
    return folder / "results/compatibility"


def test_a_moved_model_translates_as_the_workflow_did(results, smtflow, tmp_path):
    model = shutil.copytree(results / "de-en/best/model", tmp_path / "model")
    source = next(results.glob("work/demo_corpus/*/test.de"))
    done = smtflow("translate", model, source, "--scorer-command", shlex.join(SCORER))
    assert done.stdout == (results / "de-en/best/test.txt").read_text()
    weights = read_json(model / read_json(model / "model.json")["combination_rescoring"]["weights"])
    assert list(weights)[-3:] == ["command", "lm", "joint"]


def test_a_model_never_names_the_users_program(results):
    model = results / "de-en/best/model"
    assert "sys.stdin" not in (model / "model.json").read_text()
    with pytest.raises(InputError, match="--scorer-command"):
        api.load(model)


def test_a_scorer_that_fails_is_the_servers_fault_and_only_its_log_says_why(results):
    failing = "import sys\nfor line in sys.stdin: print(sys.exit('broke') if 'xyz' in line else 0)"
    command = shlex.join([sys.executable, "-u", "-c", failing])
    with serving(results / "de-en/best/model", "--scorer-command", command) as server:
        answer = requests.post(
            f"{server.url}/translate", {"q": "xyz", "source": "de", "target": "en"}
        )
        assert answer.status_code == 500 and "broke" not in answer.text
        server.terminate()
        assert "broke" in server.stderr.read()


@pytest.mark.parametrize("folder", ["model", "packed"])
def test_terms_tags_and_addresses_survive_recombination(results, folder):
    glossary = {"Hund": "Good Boy"}
    translator = api.load(
        results / "de-en/best" / folder, scorer_commands=[SCORER], glossary=glossary
    )
    line = "Der <b>Hund</b> sieht die Katze auf https://example.org/a."
    (text,) = translator.translate([line], markup="html")
    assert "<b>Good Boy</b>" in text
    assert text.count("https://example.org/a") == 1
