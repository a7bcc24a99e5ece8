"""Builtin models, written out for Moses."""

import math

import pytest

from smtflow.base.config.chart import HieroExtractSettings, HieroSearchSettings
from smtflow.base.config.lm import LmSettings
from smtflow.base.config.model import Manifest, Member
from smtflow.base.config.phrase import PhraseTableSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.model_folder import ModelFolder
from smtflow.base.io.files import read_lines, write_json, write_lines
from smtflow.stages.decode.hiero import HieroDecoder
from smtflow.stages.engines.moses.export import choose_member, export_member
from smtflow.stages.engines.moses.text import unescape
from smtflow.stages.grammars.hiero import extract_hiero
from smtflow.stages.lm.train import train_language_model
from smtflow.stages.phrases.extract import extract_phrases
from smtflow.systems.components.engines import load_decoder
from support.moses import SPECIAL, UNSEEN, needs_moses, programs, sources, write_corpus

SENTENCES = [*sources(40), *SPECIAL, *(f"q1 {word} k1" for word in UNSEEN)]
SEARCH = {"phrase": {}, "hiero": {"beam": None, "pop_limit": 200, "batch_words": 50}}
MODELS = ["lm2", "lm3"]


def decoder_and_weights(folder, kind):
    decoder = load_decoder(kind, folder / kind, [folder / name for name in MODELS], SEARCH[kind])
    # No two are alike and none is 0, so that a mix-up shows.
    weights = decoder.default_weights.items()
    return decoder, {name: value + 0.007 * index for index, (name, value) in enumerate(weights, 1)}


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export") / "Jörg's model"
    corpus = write_corpus(folder)
    extract_phrases(*corpus, folder / "phrase", PhraseTableSettings())
    extract_hiero(*corpus, folder / "hiero", HieroExtractSettings(min_gap=1))
    for name in MODELS:
        train_language_model([corpus[1]], folder / name, LmSettings(order=int(name[-1])))
    members = []
    for kind, search in SEARCH.items():
        write_json(folder / f"{kind}.json", decoder_and_weights(folder, kind)[1])
        files = {"table": kind, "language_models": MODELS, "weights": f"{kind}.json"}
        members.append(Member(name=kind, decoder=kind, search=search, **files))
    manifest = Manifest(source_language="de", target_language="en", members=members, files=[])
    write_json(folder / "model.json", manifest.model_dump())
    return ModelFolder(folder)


@needs_moses
@pytest.mark.parametrize("engine", ["moses", "moses2"])
@pytest.mark.parametrize(
    ("kind", "filtered"), [("phrase", False), ("phrase", True), ("hiero", True)]
)
def test_moses_finds_our_translations(smtflow, model, tmp_path, kind, filtered, engine):
    write_lines(tmp_path / "text", SENTENCES)
    output = tmp_path / 'für "Moses"'
    export = ["moses", "export", model.folder, "--system", kind]
    smtflow(*export, "-o", tmp_path / "filtered", "--input", tmp_path / "text")
    if filtered:
        (tmp_path / "filtered").rename(output)
    else:
        assert "escaped" in smtflow(*export, "-o", output).stdout
    text = (output if filtered else tmp_path / "filtered") / "input"
    arguments = ["-f", "moses.ini", "-n-best-list", "nbest", 1]
    programs().run(engine, arguments, folder=output, stdin=text, stdout=output / "out")

    decoder, weights = decoder_and_weights(model.folder, kind)
    lists = decoder.decode(SENTENCES, weights)
    assert list(map(unescape, read_lines(output / "out"))) == [each.texts[0] for each in lists]
    totals = {}
    for line in read_lines(output / "nbest"):
        totals.setdefault(line.split()[0], float(line.split()[-1]))
    boundaries = 2 * (weights["phrase_penalty"] - weights["word_penalty"]) * (kind == "hiero")
    expected = [each.scores[0] + boundaries for each in lists]
    assert list(totals.values()) == pytest.approx(expected, abs=0.01)


def test_exported_rules_are_the_decoder_s(model, tmp_path):
    export_member(model, choose_member(model, "hiero"), tmp_path, ["q1 q2 q3 k1", "", "q1 q2 k1"])
    exported = {}
    lines = list(read_lines(tmp_path / "table"))
    for line in lines:
        source, target, scores, links, _ = (field.split() for field in line.split("|||"))
        target = [unescape(word) for word in target[:-1]]
        for gap, link in enumerate(links):
            target[int(link.partition("-")[2])] = gap
        source = tuple(None if word == "[X][X]" else word for word in source[:-1])
        exported.setdefault(source, {})[tuple(target)] = [math.log(float(s)) for s in scores]
    assert len(lines) == sum(map(len, exported.values()))
    assert {("q1",), (None, "k1"), ("q1", None, "k1"), (None, "q2", None)} <= set(exported)

    decoder = HieroDecoder(model / "hiero", [model / "lm2"], HieroSearchSettings())
    names = ["phrase_inverse", "lexical_inverse", "phrase_direct", "lexical_direct"]
    names += ["singletons", "log_count", "gaps", "reorderings"]
    for source, rules in exported.items():
        assert rules == {
            target: pytest.approx([features[name] for name in names], abs=1e-4)
            for target, features in decoder.rules(source).items()
        }


def test_what_cannot_be_exported_is_refused(model, tmp_path):
    with pytest.raises(InputError, match="Name one of phrase, hiero"):
        choose_member(model, None)
    with pytest.raises(InputError, match="did you mean 'hiero'"):
        choose_member(model, "hero")
    with pytest.raises(InputError, match="--input"):
        export_member(model, choose_member(model, "hiero"), tmp_path / "out")
    (tmp_path / "moses.ini").write_text("mine")
    with pytest.raises(InputError, match="already exists"):
        export_member(model, choose_member(model, "phrase"), tmp_path)
