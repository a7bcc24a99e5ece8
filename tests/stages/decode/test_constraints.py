"""All three searches obey a constrained word, with rules where they can."""

import pytest

from smtflow.base.config.chart import HieroExtractSettings, TreeExtractSettings
from smtflow.base.config.lm import LmSettings
from smtflow.base.io.files import write_lines
from smtflow.language.constraints import constrained
from smtflow.stages.decode.outside import decode_masked
from smtflow.stages.grammars.hiero import extract_hiero
from smtflow.stages.grammars.tree_rules import extract_tree_rules
from smtflow.stages.lm.train import train_language_model
from smtflow.systems.components.engines import load_decoder
from support.phrase_tables import train_table, write_corpus

PAIRS = [("etwa 9 km", "about 6 miles")] * 5 + [("etwa 9 km", "some 9 kilometers")]


def tree(line):
    first, second, third = line.split()
    return f"(S (A {first}) (B (N {second}) (U {third})))"


@pytest.fixture(scope="module", params=["phrase", "hiero", "t2s"])
def decoder(request, tmp_path_factory):
    folder, kind = tmp_path_factory.mktemp("constraints"), request.param
    corpus = [(*map(str.split, pair), [(0, 0), (1, 1), (2, 2)]) for pair in PAIRS]
    source, target, links = write_corpus(folder, corpus)
    table = train_table(folder, corpus)
    if kind == "hiero":
        extract_hiero(source, target, links, table, HieroExtractSettings())
    elif kind == "t2s":
        write_lines(source, (tree(line) for line, _ in PAIRS))
        extract_tree_rules(source, target, links, table, TreeExtractSettings())
    train_language_model([target], folder / "lm", LmSettings(order=2))
    return load_decoder(kind, table, [folder / "lm"], {}), tree if kind == "t2s" else str


def translate(decoder, line):
    search, shape = decoder
    (entries,) = search.decode([shape(line)], search.default_weights, nbest=50)
    weights = list(search.default_weights.values())
    assert entries.features @ weights == pytest.approx(entries.scores, abs=1e-3)
    return entries


def test_without_constraints_the_model_converts(decoder):
    assert translate(decoder, "etwa 9 km").texts[0] == "about 6 miles"


def test_rules_that_meet_the_constraints_apply(decoder):
    entries = translate(
        decoder, f"etwa {constrained('9', ['9'])} {constrained('km', ['km', 'kilometers'])}"
    )
    assert entries.texts[0] == "some 9 kilometers"
    assert all({"9", "kilometers"} <= set(text.split()) for text in entries.texts)


def test_else_the_first_alternative_passes_through(decoder):
    entries = translate(decoder, f"etwa 9 {constrained('km', ['sea leagues', 'versts'])}")
    assert all("sea leagues" in text and "miles" not in text for text in entries.texts)


def test_an_engine_without_constraints_gets_an_unknown_word(decoder):
    search, shape = decoder
    line = shape(f"etwa 9 {constrained('km', ['sea leagues'])}")
    (entries,) = decode_masked(search, [line], search.default_weights, 1, 1)
    assert "sea leagues" in entries.texts[0]
