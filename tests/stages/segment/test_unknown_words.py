import random

import pytest

from smtflow.base.io.files import read_json, write_lines
from smtflow.stages.segment import Segmenter


@pytest.fixture(scope="module")
def learnt(smtflow, tmp_path_factory):
    """In the target, k is c and -ische is -ic."""
    folder, rng = tmp_path_factory.mktemp("unknown"), random.Random(0)
    stems = [
        "".join(rng.choice("kbdlmnpt") + rng.choice("aou") for _ in range(4)) + "l"
        for _ in range(300)
    ]
    pairs = [(s + e, s.replace("k", "c") + "ic") for s in stems for e in ("ische", "ischen")]
    pairs += [("tropischen", "tropical"), ("wald", "forest"), ("bill", "bill"), ("x", "kotabuki")]
    files = [folder / name for name in ("de", "en", "links")]
    for path, lines in zip(files, [*zip(*pairs, strict=True), ["0-0"] * len(pairs)], strict=True):
        write_lines(path, lines)
    smtflow("learn-unknown-words", *files, "-o", folder / "model")
    return files, Segmenter.load(folder / "model")


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("tropischen", "tropischen"),
        ("tropische", "tropischen"),
        ("wald-tropische", "wald tropischen"),
        ("kolumanische", "columanic"),
        ("kotabuki", "kotabuki"),
        ("bills", "bills"),
        ("abc-xyz", "abc-xyz"),
        ("wald-2", "wald-2"),
        ("tropische⟦hot⟧ ⟪0⟫ http://a.de/wald-x", "tropische⟦hot⟧ ⟪0⟫ http://a.de/wald-x"),
    ],
)
def test_what_stands_for_a_word(learnt, word, expected):
    assert learnt[1].split(word) == expected


def test_a_trees_words_are_replaced_too(learnt):
    assert learnt[1].split_parse("(NP (NN wald-tropische))") == "(NP (NN wald) (NN-HD tropischen))"


def test_between_two_scripts_no_spelling_is_learnt(learnt, smtflow, tmp_path):
    source, target, links = learnt[0]
    (tmp_path / "el").write_text(
        target.read_text().translate(str.maketrans("bdlmnptaou", "βδλμνπταου"))
    )
    smtflow("learn-unknown-words", source, tmp_path / "el", links, "-o", tmp_path / "model")
    assert read_json(tmp_path / "model.json") == {"respells": False}
    assert Segmenter.load(tmp_path / "model").split("kolumanische") == "kolumanische"
