"""A tiny network, from `init --pretrained` to a hybrid that is packed, moved and served."""

import shutil

import pytest
import requests
import yaml

import smtflow as api
from smtflow.base.io.files import read_json
from support.server import serving
from support.tiny_networks import needs_extra, tiny
from support.toy_model import pairs
from support.workflow import snakemake

pytestmark = needs_extra

(SPANISH, DUTCH), *ROWS = pairs()


@pytest.fixture(scope="module")
def results(tmp_path_factory, smtflow):
    folder = tmp_path_factory.mktemp("neural")
    tiny("marian", folder / "tiny")
    (folder / "all.tsv").write_text("\n".join(map("\t".join, ROWS)), "utf-8")
    options = "--source-lang es --target-lang nl --train all.tsv --hold-out 15 --pretrained tiny"
    smtflow("init", "a", *options.split(), cwd=folder)
    config = yaml.safe_load((folder / "a/config.yaml").read_bytes())
    systems, tuning = config["systems"], {"epochs": 25, "batch_pieces": 300, "learning_rate": 0.01}
    # The scorer shares this mapping.
    systems["fine_tuned"]["options"]["fine_tuning"] = tuning
    systems["hybrid"] |= {"combine": ["fine_tuned", "pbmt"], "pack": {"retune": False}}
    systems["best"] = {"choose": ["fine_tuned", "vote"], "learning": {"tune": True}}
    systems["vote"] = {"combine": ["fine_tuned", "pbmt"], "combination": {"method": "gmbr"}}
    config["systems"] = {name: systems[name] for name in ("fine_tuned", "hybrid", "vote", "best")}
    config["data"]["also_learn"] = []
    snakemake(folder / "a", "--cores", 2, config=config | {"shards": {"decoding": 2}})
    shutil.rmtree(folder / "tiny")
    return folder / "a/results/a"


@pytest.mark.parametrize("system", ["fine_tuned", "hybrid", "vote", "best"])
def test_a_moved_model_translates_as_the_workflow_did(results, tmp_path, monkeypatch, system):
    monkeypatch.setenv("HF_HUB_OFFLINE", "1")
    model = shutil.copytree(results / f"es-nl/{system}/model", tmp_path / "model")
    translator = api.load(model).without_memory()
    lines = translator.translate((results.parents[1] / "data/test.es").read_text().splitlines())
    assert lines == (results / f"es-nl/{system}/test.txt").read_text().splitlines()
    references = (results.parents[1] / "data/test.nl").read_text().splitlines()
    assert sum(map(str.__eq__, lines, references)) >= 10


def test_the_network_is_tuned_once_and_rescores_the_hybrid(results):
    (counts,) = map(read_json, results.glob("work/fine_tune/*.json"))
    assert min(counts["dev_losses"]) < counts["dev_losses"][0] / 5
    manifest = read_json(results / "es-nl/hybrid/model/model.json")
    scorer, *_ = manifest["combination_rescoring"]["scorers"]
    assert (scorer["kind"], scorer["model"]) == ("neural", manifest["members"][0]["table"])
    for path in (results / "es-nl/hybrid/packed").rglob("*.json"):
        assert str(results.parents[2]) not in path.read_text()


@pytest.mark.parametrize("folder", ["fine_tuned/model", "hybrid/packed"])
def test_terms_tags_addresses_and_corrections(results, tmp_path, folder):
    options = {"glossary": {"lobo": "Boze Wolf"}, "memory": tmp_path / "memory"}
    translator = api.load(results / "es-nl" / folder, **options).protecting()
    (text,) = translator.translate(["El oso oye al <b>lobo</b> a@b.org."], markup="html")
    assert "<b>Boze Wolf</b>" in text
    assert text.count("a@b.org") == 1
    ((best, *_),) = translator.nbest([SPANISH.replace("lobo", "oso") + " Ya."], 2)
    assert best.links and 0 < best.confidence < 1
    translator.learn(SPANISH, "Iets anders.")
    assert translator.translate([SPANISH]) == ["Iets anders."]


def test_it_is_served_from_a_copy(results):
    with serving(results / "es-nl/hybrid/packed") as server:
        fields = {"q": SPANISH, "source": "es", "target": "nl"}
        assert requests.post(f"{server.url}/translate", fields).json()["translatedText"] == DUTCH
