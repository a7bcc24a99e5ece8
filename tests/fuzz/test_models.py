"""Every kind of binary model, damaged and then used."""

import json
import math
import shutil

import numpy as np
import pytest

from smtflow.base.errors import InputError
from smtflow.base.formats.forests import parse_forest
from smtflow.base.formats.model_file import read_model
from smtflow.runtime.translator import Translator
from smtflow.stages.combine.model import Combination
from smtflow.stages.combine.network import NetworkCombination
from smtflow.stages.lm.files import read_ngrams, write_ngrams
from smtflow.stages.lm.model import LanguageModel
from smtflow.stages.parser.parse import Parser
from smtflow.stages.phrases.moses import export_tables
from smtflow.stages.preorder.reorder import Preorderer
from smtflow.stages.recase.recaser import Recaser
from smtflow.stages.rescore.scorers import open_scorer
from smtflow.stages.rnnlm.model import RnnLanguageModel
from smtflow.stages.segment import Segmenter
from smtflow.systems.components.engines import load_decoder
from support.fuzzing import fuzz
from support.mutations import damage_json, forge, read_sections, write_sections


def decode(stored, name, table=None, language_model=None):
    kind = stored.member(name)["decoder"]
    models = [language_model or stored.file(name, "language_models")]
    decoder = load_decoder(kind, table or stored.file(name, "table"), models, {"pop_limit": 5})
    lines = stored.forests if kind == "f2s" else stored.source
    if kind == "hiero":
        lines = list(map(Segmenter.load(stored.file(name, "source_segmenter")).split, lines[:2]))
    for entries in decoder.decode(lines, decoder.default_weights, nbest=3):
        assert entries.texts and "\n" not in "".join(entries.texts)
        assert np.isfinite(entries.features).all()


def use_language_model(stored, path):
    assert np.isfinite(LanguageModel(path).sentence_scores(stored.target)).all()
    decode(stored, "preorder", language_model=path)
    decode(stored, "f2s_rnnlm", language_model=path)
    write_ngrams(read_ngrams(path), path.with_name("converted.arpa"))


def use_phrase_table(stored, path):
    decode(stored, "preorder", table=path)
    export_tables(path, path.with_name("phrases"), path.with_name("orders"), True, stored.source)


def use_parser(stored, path):
    for parse in Parser(path).stream(stored.source[:1], forests=True):
        parse_forest(parse.tree)
        parse_forest(parse.forest)


def use_preorderer(stored, path):
    orders = Preorderer(path).permutations(stored.source, stored.trees)
    assert [sorted(order) for order in orders] == [
        list(range(len(line.split()))) for line in stored.source
    ]


def use_segmenter(stored, path):
    segmenter = Segmenter.load(path)
    for line in [*stored.source, *stored.target, "sommerkartenhaus 🙂"]:
        assert "\n" not in segmenter.split(line)
    segmenter.split_parse(stored.trees[0])


def use_rnnlm(stored, path):
    assert np.isfinite(RnnLanguageModel(path).score_nbest(stored.target)).all()


def use_combination(stored, path):
    Combination.load(path).choose([stored.target[at : at + 2] for at in range(5)])


def use_recaser(stored, path):
    assert len(Recaser(path.parent).recase([*stored.target[:2], "mr. zyx"])) == 3


def use_scorer(stored, path):
    list(open_scorer(path).score_lists((source, stored.target) for source in stored.source))


def use_feature(stored, path):
    table = stored.file("phrases", "table")
    decoder = load_decoder("phrase", table, [], {"pop_limit": 5}, features=[path.parent])
    decoder.decode(stored.source, decoder.default_weights)


def use_confusion(stored, path):
    lists = [(stored.target[:3], [0, -1, -2]), (stored.target[2:4], [0, -1])]
    NetworkCombination.load(path.parent).combine(lists, 3)


def use_capitals(stored, path):
    Recaser(path.parent).recase(stored.target[:3], sources=stored.raw)


def use_replacer(stored, path):
    Segmenter.load(path).split(f"{stored.source[0]} hundes-katzen kleinerem")


def member_file(member, key):
    return lambda stored: stored.file(member, key)


def named(pattern):
    return lambda stored: next(stored.folder.glob(pattern))


MODELS = {
    "ngram": (member_file("preorder", "language_models"), use_language_model),
    "phrases": (member_file("preorder", "table"), use_phrase_table),
    "hiero": (member_file("hiero", "table"), lambda stored, path: decode(stored, "hiero", path)),
    "tree_rules": (
        member_file("f2s_rnnlm", "table"),
        lambda stored, path: decode(stored, "f2s_rnnlm", path),
    ),
    "parser": (member_file("preorder", "parser"), use_parser),
    "preorder_rules": (member_file("preorder", "preorderer"), use_preorderer),
    "preorder_itg": (member_file("preorder_itg", "preorderer"), use_preorderer),
    "preorder_tree": (member_file("preorder_tree", "preorderer"), use_preorderer),
    "compounds": (member_file("f2s_rnnlm", "source_segmenter"), use_segmenter),
    "unigram": (member_file("hiero", "source_segmenter"), use_segmenter),
    "bpe": (member_file("hiero", "target_segmenter"), use_segmenter),
    "rnnlm": (named("rnnlm-*"), use_rnnlm),
    "combination": (named("combination-*"), use_combination),
    "recaser_phrases": (named("recaser-*/phrases.bin"), use_recaser),
    "recaser_suffixes": (named("recaser-*/suffixes.bin"), use_recaser),
    "recaser_words": (named("recaser-*/words.bin"), use_recaser),
}
NEWER_MODELS = {
    "joint": (named("joint-de-en-*"), use_scorer),
    "leftward": (named("rnnlm-*"), use_scorer),
    "feature": (
        lambda best: best.folder / best.member("phrases")["features"][1] / "feature.bin",
        use_feature,
    ),
    "confusion": (named("confusion-*/voting.bin"), use_confusion),
    "capitals": (named("recaser-*/capitals.bin"), use_capitals),
    "replacer": (member_file("phrases", "source_segmenter"), use_replacer),
}


@pytest.fixture(
    params=[*MODELS, "packed ngram", "packed phrases", *(f"best {name}" for name in NEWER_MODELS)]
)
def model(request, tmp_path):
    """The bytes of a sound model, the path of a copy, and what uses the file at that path."""
    archive, _, name = request.param.rpartition(" ")
    stored, (locate, use) = (
        request.getfixturevalue(archive or "stored"),
        (MODELS | NEWER_MODELS)[name],
    )
    original = locate(stored)
    if original.parent != stored.folder:
        shutil.copytree(original.parent, tmp_path, dirs_exist_ok=True)
    path = shutil.copy(original, tmp_path / original.name)
    return original.read_bytes(), path, lambda: use(stored, path)


def test_a_truncated_changed_or_newer_model_is_refused_by_name(model):
    data, path, use = model
    places = [*range(0, 40, 7), *range(40, len(data), len(data) // 7), len(data) - 1]
    cut = [data[:at] for at in places]
    flipped = [data[:at] + bytes([data[at] ^ 4]) + data[at + 1 :] for at in places]
    for damaged in [*cut, *flipped]:
        path.unlink()
        path.write_bytes(damaged)
        with pytest.raises(InputError, match=path.name if damaged else None):
            use()
    write_sections(path, *read_sections(data), version=99)
    with pytest.raises(InputError, match=r"version 99.*Upgrade smtflow"):
        use()


def test_a_forged_model_works_or_is_refused(model):
    data, path, use = model
    use()

    def case(dice):
        forge(data, path, dice)
        use()

    fuzz(case)


@pytest.mark.parametrize("dtype", ["|O", "O", "<i4,O", [["pointer", "O"]]])
def test_an_array_never_holds_objects(tmp_path, dtype):
    header = json.dumps({"metadata": {}, "arrays": {"a": [dtype, [1]]}}).encode()
    write_sections(tmp_path / "model", "kind", {"header": header, "array.a": b"\1" * 8})
    with pytest.raises(InputError, match="not a consistent model"):
        read_model(tmp_path / "model", "kind", 1)


def test_a_language_model_with_a_weight_that_is_no_number_is_refused(stored, tmp_path):
    kind, sections = read_sections(stored.file("preorder", "language_models").read_bytes())
    sections["table1"] = sections["table1"][:-4] + np.float32(math.nan).tobytes()
    write_sections(tmp_path / "lm", kind, sections)
    with pytest.raises(InputError, match="damaged"):
        LanguageModel(tmp_path / "lm")


def test_a_changed_manifest_works_or_is_refused(stored, tmp_path):
    folder = shutil.copytree(stored.folder, tmp_path / "model")

    def case(dice):
        member = dice.choice(stored.manifest["members"])
        alone = stored.manifest | {"combination": None, "members": [member]}
        changed = dice.choice((
            damage_json(stored.manifest, dice),
            damage_json(alone, dice),
            *[alone | {"members": [damage_json(member, dice)]}] * 4,
        ))  # fmt: skip
        (folder / "model.json").write_text(json.dumps(changed))
        assert len(Translator(folder).translate(["Der Arzt liest."])) == 1

    Translator(folder).translate(["Der Arzt liest."])
    fuzz(case)
