"""A scorer and a translator that another package provides, one module each."""

import os
import shutil
from pathlib import Path

import pytest
import requests

from smtflow.base.errors import InputError
from smtflow.base.io.files import read_json
from support.server import serving
from support.workflow import plan, shipped, snakemake

ENTRY_POINTS = """
[smtflow.decoders]
words = toy_translator:WordByWord
[smtflow.scorers]
length2 = toy_scorer:LengthScorer
"""
SCORERS = {"scorers": [{"kind": "length2", "options": {"power": 2}}], "nbest": 20}
SYSTEMS = {
    "toy": {"decoder": "words", "options": {"choices": 3}, "rescore": True, "pack": True},
    "plain": {"rescore": True},
    "both": {"combine": ["toy", "plain"], "pack": {"retune": False}},
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plugins")
    site = shutil.copytree(Path(__file__).with_name("plugins"), folder / "site")
    (site / "toys-1.dist-info").mkdir()
    (site / "toys-1.dist-info/METADATA").write_text("Name: toys\nVersion: 1\n")
    (site / "toys-1.dist-info/entry_points.txt").write_text(ENTRY_POINTS)
    config = shipped(
        systems=SYSTEMS, selection=None, rescoring=SCORERS, combination={"fall_back": False}
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(site), prepend=os.pathsep)
        snakemake(folder, "--cores", 2, config=config | {"directions": ["de-en"]})
        yield folder / "results/demo"


def test_the_translator_is_trained_and_tuned_and_the_scorer_gets_a_weight(results):
    model = results / "de-en/toy/model"
    (member,) = read_json(model / "model.json")["members"]
    assert member["language_models"] == [] and member["search"] == {"choices": 3}
    assert read_json(model / member["weights"])["dice"] > 0
    assert list(read_json(model / member["rescoring"]["weights"])) == ["dice", "words", "length2"]


@pytest.mark.parametrize("system", SYSTEMS)
def test_their_models_translate_as_the_workflow_did(results, smtflow, system):
    source = next(results.glob("work/demo_corpus/*/test.de"))
    done = smtflow("translate", results / "de-en" / system / "model", source)
    assert done.stdout == (results / "de-en" / system / "test.txt").read_text()


def test_the_translator_packs_itself_and_is_served_in_a_combination(results):
    whole, packed = (
        next((results / "de-en/both" / name).glob("words-*/lexicon.json")).stat().st_size
        for name in ("model", "packed")
    )
    assert packed < whole / 5
    with serving(results / "de-en/both/packed") as server:
        query = {"q": "Der Hund sieht die Katze.", "source": "de", "target": "en"}
        answer = requests.post(f"{server.url}/translate", json=query, timeout=60).json()
    assert "dog" in answer["translatedText"]


def test_a_model_whose_component_is_not_installed_says_so(results, smtflow, monkeypatch):
    monkeypatch.delenv("PYTHONPATH")
    done = smtflow("translate", results / "de-en/toy/model", stdin=b"Hund\n", fails=True)
    assert "no decoder 'words'" in done.stderr and "install the package" in done.stderr


@pytest.mark.parametrize(
    ("system", "message"),
    [
        ({"decoder": "heiro"}, "no decoder 'heiro'; did you mean 'hiero'"),
        ({"rescoring": {"scorers": [{"kind": "jiont"}]}}, "did you mean 'joint'"),
        ({"options": {"choices": 3}}, "`options` needs the decoder neural or that of a package"),
    ],
)
def test_an_unknown_component_or_option_is_refused(system, message):
    with pytest.raises(InputError, match=message):
        plan(shipped(systems={"mine": system}))
