"""The demo with MGIZA, Moses, Moses2 and Travatar beside a builtin system. It takes minutes."""

import csv
import json
import os
import shutil
from collections import Counter

import pytest

from smtflow.language.tokens.tokenise import tokenise
from support.installations import installed
from support.workflow import shipped, snakemake

ODD_TOKENS = ["|", "|||", "[word]", "(", "<s>", "<unk>", "&amp;", "@@", "▁", "🙂", "%7C"]
SYSTEMS = {
    "pbmt": None,
    "pbmt_moses": {"engine": "moses"},
    "pbmt_moses2": {"engine": "moses2"},
    "hiero_moses": {"decoder": "hiero", "engine": "moses"},
    "hiero_moses2": {"decoder": "hiero", "engine": "moses2"},
    "t2s": {"engine": "travatar"},
    "f2s": {"engine": "travatar"},
    "f2s_rnnlm": {"like": "f2s", "rescore": True},
    "pbmt_moses_rnnlm": None,
    "hiero_moses2_rnnlm": None,
    "combination": {"combine": ["f2s_rnnlm", "pbmt_moses_rnnlm", "hiero_moses2_rnnlm", "pbmt"]},
}
OUTSIDE = ["pbmt_moses", "pbmt_moses2", "hiero_moses", "hiero_moses2", "t2s", "f2s"]


def engines():
    return {name: installed(name).folder for name in ("mgiza", "moses", "travatar")}


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    if not os.environ.get("SMTFLOW_ENGINE_WORKFLOWS"):
        pytest.skip("takes minutes; set SMTFLOW_ENGINE_WORKFLOWS=1")
    folder = tmp_path_factory.mktemp("demo") / "Jörg's runs"
    folder.mkdir()
    config = shipped(
        directions=["de-en"],
        engines=engines(),
        alignment={"engine": "mgiza"},
        hiero={"extraction": {"max_span": 6}},
        tree={"extraction": {"compose": 3}},
        systems=SYSTEMS,
    )
    snakemake(folder, "--cores", 2, config=config)
    return folder / "results" / "demo"


def table(path):
    with path.open() as file:
        return list(csv.DictReader(file, delimiter="\t"))


def translate(smtflow, model, text):
    options = ["--engines", json.dumps(engines())]
    return smtflow("translate", model, *options, stdin=text.encode()).stdout


def test_the_outside_programs_did_the_work(demo):
    steps = Counter(path.parent.name for path in demo.glob("logs/*/*"))
    assert steps["train_travatar"] == steps["convert_lm_for_travatar"] == 1
    assert steps["align_with_mgiza"] == 4  # Both directions, of training and with the gold pairs.
    assert steps["train_moses"] == 4
    assert steps["extract_phrases"] == 1
    assert steps["align_direction"] == steps["extract_hiero"] == steps["extract_tree_rules"] == 0


def test_every_system_has_learnt_to_translate(demo):
    scores = {row["system"]: float(row["bleu"]) for row in table(demo / "scores.tsv")}
    assert scores.keys() == SYSTEMS.keys()
    assert all(20 < bleu < 95 for bleu in scores.values())
    assert float(table(demo / "tables/alignment.tsv")[0]["aer"]) < 25


def test_a_moved_model_translates_as_the_workflow_did(demo, smtflow, tmp_path):
    shutil.copytree(demo / "de-en/combination/model", tmp_path / "model", symlinks=True)
    assert not any(path.is_symlink() for path in tmp_path.rglob("*"))
    source = next(demo.glob("work/demo_corpus/*/test.de")).read_text()
    expected = (demo / "de-en/combination/test.txt").read_text()
    assert translate(smtflow, tmp_path / "model", source) == expected


@pytest.mark.parametrize("system", OUTSIDE)
def test_odd_input_keeps_its_lines_and_its_tokens(demo, smtflow, system):
    sentence = next(demo.glob("work/demo_corpus/*/test.de")).read_text().splitlines()[0]
    lines = ["", *(f"Der {token} Hund" for token in ODD_TOKENS), " ", " ".join([sentence] * 100)]
    output = translate(smtflow, demo / "de-en" / system / "model", "\n".join(lines))
    first, *odd, blank, long = output.split("\n")[:-1]
    assert (first, blank) == ("", "")
    for token, line in zip(ODD_TOKENS, odd, strict=True):
        assert all(piece in line.lower() for piece in tokenise(token, "de").lower().split())
    assert len(long.split()) > 300
