"""Training and decoding with the real programs."""

import json
import math
import os
import shutil
from pathlib import Path

import numpy as np
import pytest

from smtflow.base.config.chart import HieroExtractSettings
from smtflow.base.config.engines import Installation
from smtflow.base.config.lm import LmSettings
from smtflow.base.config.phrase import PhraseTableSettings
from smtflow.base.errors import InputError
from smtflow.base.io.files import write_lines
from smtflow.stages.engines.moses.language_model import convert_language_model
from smtflow.stages.engines.moses.train import train_table
from smtflow.stages.grammars.hiero import extract_hiero
from smtflow.stages.lm.model import LanguageModel
from smtflow.stages.lm.train import train_language_model
from smtflow.stages.phrases.extract import extract_phrases
from smtflow.systems.components.engines import load_decoder
from support.moses import MOSES, SPECIAL, UNSEEN, needs_moses, programs, sources, write_corpus

pytestmark = needs_moses

AWKWARD = 'Jörg\'s "data" $HOME; #1'
MODELS = {
    "phrase": PhraseTableSettings(),
    "phrase-plain": PhraseTableSettings(reordering="none", smoothing="none", max_length=2),
    "phrase-blocks": PhraseTableSettings(reordering="hierarchical", smoothing="kneser_ney"),
    "hiero": HieroExtractSettings(),
    "hiero-narrow": HieroExtractSettings(
        max_span=4, max_symbols=3, max_gaps=1, min_gap=1, smoothing="none"
    ),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("moses") / AWKWARD
    train_language_model([write_corpus(folder)[1]], folder / "lm", LmSettings(order=3))
    convert_language_model(folder / "lm", folder / "moses lm", programs())
    return folder


def moses_decoder(folder, kind, engine, table, **search):
    return load_decoder(
        kind, table, [folder / "moses lm"], search, engine, Installation(folder=MOSES)
    )


class System:
    def __init__(self, folder, name, engine):
        self.folder, self.engine, self.settings = folder, engine, MODELS[name]
        self.kind = name.partition("-")[0]
        self.table = folder / f"moved {name} {engine}"
        train_table(write_corpus(folder), folder / "table", engine, self.settings, programs())
        (folder / "table").rename(self.table)
        self.decoder = moses_decoder(folder, self.kind, engine, self.table, pop_limit=200)

    def decode(self, sentences, nbest=1, threads=1):
        return self.decoder.decode(sentences, self.decoder.default_weights, nbest, threads)

    def builtin(self):
        extract = extract_hiero if self.kind == "hiero" else extract_phrases
        extract(*write_corpus(self.folder), self.folder / "builtin", self.settings)
        return load_decoder(self.kind, self.folder / "builtin", [self.folder / "lm"], {})


@pytest.fixture(
    scope="module",
    params=[(name, engine) for name in MODELS for engine in ("moses", "moses2")],
    ids="-".join,
)
def system(request, folder):
    return System(folder, *request.param)


def test_special_tokens_come_out_as_they_went_in(system):
    lines = ["", *SPECIAL, "", *UNSEEN, "", ""]
    lists = system.decode(lines)
    assert [entries.texts for entries in lists] == [[line] for line in lines]
    column = system.decoder.feature_names.index("unknown_word")
    assert [entries.features[0, column] for entries in lists] == [
        -100 * (line in UNSEEN) for line in lines
    ]
    [together] = system.decode([" ".join(SPECIAL + UNSEEN)])
    assert sorted(together.texts[0].split(" ")) == sorted(SPECIAL + UNSEEN)


def test_input_that_matches_nothing_passes_through(system):
    assert system.decode(["n\re\tu"])[0].texts == ["n\re\tu"]
    assert [entries.texts for entries in system.decode(["", " "])] == [[""], [""]]


def test_lists_are_distinct_ranked_and_scored_by_their_features(system):
    names, model = system.decoder.feature_names, LanguageModel(system.folder / "lm")
    weights = [system.decoder.default_weights[name] for name in names]
    lists = system.decode(sources(20), nbest=8, threads=2)
    assert max(len(entries.texts) for entries in lists) == 8
    for entries in lists:
        assert len(set(entries.texts)) == len(entries.texts)
        assert (np.diff(entries.scores) <= 0).all()
        assert entries.features @ weights == pytest.approx(entries.scores, abs=1e-3)
        for text, row in zip(entries.texts, entries.features, strict=True):
            assert row[names.index("word_penalty")] == -len(text.split(" "))
            expected = model.word_scores(text).sum() * math.log(10)
            assert row[names.index("lm0")] == pytest.approx(expected, abs=0.01)


def test_features_mean_what_the_builtin_decoder_s_do(system):
    builtin, names = system.builtin(), system.decoder.feature_names
    weights = dict.fromkeys(builtin.feature_names, 0.0) | system.decoder.default_weights
    columns = [builtin.feature_names.index(name) for name in names]
    # The two trainers count the orientations of blocks differently: see docs/phrase-based.md.
    if getattr(system.settings, "reordering", None) == "hierarchical":
        weights |= {name: 0.0 for name in names if name.startswith("reordering_next")}
    compared = [weights[name] != 0 for name in names]
    sentences = sources(40)
    same = [
        ours.texts == theirs.texts
        and np.allclose(ours.features[0, columns][compared], theirs.features[0, compared], atol=0.1)
        for ours, theirs in zip(
            builtin.decode(sentences, weights),
            system.decoder.decode(sentences, weights),
            strict=True,
        )
    ]
    assert sum(same) >= 36


def snapshot(folder):
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in files}


def test_decoding_repeats_and_leaves_the_model_alone(system):
    before = snapshot(system.table), sorted(system.folder.iterdir())
    runs = [
        system.decode(sources(9, seed), 3, threads) for seed, threads in [(1, 1), (2, 1), (1, 3)]
    ]
    first, other, again = ([entries.texts for entries in lists] for lists in runs)
    assert first == again != other
    assert (snapshot(system.table), sorted(system.folder.iterdir())) == before


@pytest.mark.parametrize("engine", ["moses", "moses2"])
@pytest.mark.parametrize("kind", ["phrase", "hiero"])
def test_the_commands_at_an_awkward_path_and_a_long_sentence(
    smtflow, folder, tmp_path, kind, engine
):
    installation = tmp_path / AWKWARD
    installation.symlink_to(Path(MOSES).resolve())
    options = ["--decoder", kind, "--engine", engine]
    options += ["--installation", json.dumps({"folder": str(installation)})]
    table = tmp_path / "größe Tabelle"
    smtflow("moses", "train", *write_corpus(folder), "-o", table, *options, "--threads", 3)
    counts = json.loads((tmp_path / "größe Tabelle.json").read_text())
    assert (counts["sentence_pairs"], counts["skipped"]) == (301 + len(SPECIAL), 1)
    train_table(write_corpus(folder), tmp_path / "one thread", engine, MODELS[kind], programs())
    # CreateProbingPT writes bytes that it never set into this file. table.json has its size.
    unset = {Path("probing/TargetColl.dat"): b""}
    assert snapshot(table) | unset == snapshot(tmp_path / "one thread") | unset

    model = tmp_path / "a model"
    smtflow("moses", "convert-lm", folder / "lm", "-o", model, "--installation", installation)
    write_lines(tmp_path / "in", [" ".join(f"q{number % 12}" for number in range(300))])
    options += ["--lm", model, "--search", "{pop_limit: 10}", "-o", tmp_path / "out"]
    smtflow("decode", table, tmp_path / "in", *options)
    assert len((tmp_path / "out").read_text().split()) == 300


@pytest.mark.parametrize("engine", ["moses", "moses2"])
def test_a_failure_shows_the_program_s_last_messages(folder, tmp_path, engine):
    train_table(write_corpus(folder), tmp_path / "table", engine, MODELS["phrase"], programs())
    (tmp_path / "moses lm").write_bytes((folder / "moses lm").read_bytes()[:2000])
    decoder = moses_decoder(tmp_path, "phrase", engine, tmp_path / "table")
    with pytest.raises(InputError, match=r"(?s)last messages.*Binary file has size 2000"):
        decoder.decode(["q1"], decoder.default_weights)


def test_wrong_and_damaged_models_are_refused(folder, tmp_path):
    table = tmp_path / "table"
    train_table(write_corpus(folder), table, "moses2", MODELS["phrase"], programs())
    with pytest.raises(InputError, match="for the engine moses2"):
        moses_decoder(folder, "phrase", "moses", table)
    with pytest.raises(InputError, match="for the decoder phrase"):
        moses_decoder(folder, "hiero", "moses2", table)
    shutil.copy(folder / "lm", tmp_path / "moses lm")
    with pytest.raises(InputError, match="convert-lm"):
        moses_decoder(tmp_path, "phrase", "moses2", table)
    os.truncate(table / "probing" / "TargetColl.dat", 100)
    with pytest.raises(InputError, match=r"TargetColl\.dat: is missing, cut short"):
        moses_decoder(folder, "phrase", "moses2", table)


@pytest.mark.parametrize(
    ("links", "message"),
    [(["0-0", "0-5"], "line 2: the link 0-5"), (["0-0"], "has 1 lines"), (["", ""], "no phrase")],
)
def test_bad_links_stop_training_and_leave_nothing(tmp_path, links, message):
    write_lines(tmp_path / "text", ["a", "b"])
    write_lines(tmp_path / "links", links)
    corpus = (tmp_path / "text", tmp_path / "text", tmp_path / "links")
    with pytest.raises(InputError, match=message):
        train_table(corpus, tmp_path / "table", "moses", MODELS["phrase"], programs())
    assert sorted(path.name for path in tmp_path.iterdir()) == ["links", "text"]
