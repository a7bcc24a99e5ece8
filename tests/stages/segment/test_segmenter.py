import json
import random
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtflow.base.config.segment import SegmenterSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.forests import parse_forest
from smtflow.stages.segment import Segmenter
from smtflow.stages.segment.compounds import CompoundSplitter

COUNTS = {"arbeit": 9, "tier": 4, "haus": 9, "haustier": 6, "tierhaus": 5, "das": 20}
TEXT = "the lower tower is lowest\n\nthe newer sub@@ ▁a a</w> slower flower <unk> größer\n" * 3


def compounds(**options):
    return Segmenter(SegmenterSettings(**options), COUNTS)


def test_compounds_split_where_the_geometric_mean_is_higher():
    line = "arbeitstier haustier tierhaus dashaus arbeitshaustier"
    expected = "arbeit tier haustier tier haus dashaus arbeit haustier"
    assert compounds().split(line) == compounds(max_word_count=None).split(line) == expected
    assert compounds(max_word_count=4).split("tierhaus") == "tierhaus"
    assert compounds(max_parts=3).split("arbeitstierarbeit") == "arbeit tier arbeit"
    with pytest.raises(InputError, match="source side only"):
        compounds().join("haus tier")


def test_compound_search_equals_enumeration():
    dice = random.Random(1)
    settings = SegmenterSettings(max_parts=3, min_part_length=1, max_word_count=None)

    def splits(word, parts):
        yield [word]
        for end, filler in product(range(1, len(word)), ("", *settings.fillers)):
            if parts > 1 and word.startswith(filler, end) and word[end + len(filler) :]:
                for rest in splits(word[end + len(filler) :], parts - 1):
                    yield [word[:end], *rest]

    def mean_to_the_sixth(parts):
        value = 1
        for part in parts:
            value *= counts.get(part, 0) ** (6 // len(parts))
        return value

    for _ in range(200):
        words = ["".join(dice.choices("aes", k=dice.randint(1, 3))) for _ in range(15)]
        counts = {word: dice.randint(1, 30) for word in words}
        word = "".join(dice.choices("aes", k=dice.randint(2, 7)))
        found = CompoundSplitter(counts, settings)(word)
        assert found in splits(word, 3)
        assert mean_to_the_sixth(found) == max(map(mean_to_the_sixth, splits(word, 3)))


@pytest.fixture(scope="module", params=["bpe", "unigram"])
def trained(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("segmenter")
    (folder / "text").write_text(TEXT, encoding="utf-8")
    settings = SegmenterSettings(method=request.param, vocabulary_size=30)
    for name in ("model", "again"):
        Segmenter.train([folder / "text"], settings).save(folder / name)
    assert (folder / "model").read_bytes() == (folder / "again").read_bytes()
    return Segmenter.load(folder / "model")


PIECES = st.sampled_from(["low", "er", "@", "@@", "\\", "▁", "</w>", "<unk>", "ß", "😀", "\xa0"])


@given(words=st.lists(st.lists(PIECES, min_size=1, max_size=4).map("".join), max_size=5))
def test_subwords_join_exactly(trained, words):
    line = " ".join(words)
    assert trained.join(trained.split(line)) == line


def test_subwords_cover_new_words(trained):
    assert "@@ " in trained.split("towerslow")
    assert trained.join("to@@ wer lo@@") == "tower lo"


def test_bpe_without_a_merge(tmp_path):
    (tmp_path / "text").write_text("a b\n")
    segmenter = Segmenter.train([tmp_path / "text"], SegmenterSettings(method="bpe"))
    assert segmenter.split("ab") == "a@@ b"


def test_parts_are_siblings_in_a_tree():
    split = compounds().split_parse
    tree = "(S (NP (NN tierhaus)) (NN-HD arbeitstier) (X -LRB-))"
    assert split(tree) == "(S (NP (NN tier) (NN-HD haus)) (NN arbeit) (NN-HD tier) (X -LRB-))"
    assert split("(NN tierhaus)") == "(ROOT (NN tier) (NN-HD haus))"
    assert split("") == ""


def derivation_scores(forest):
    scores = [[] for _ in forest.nodes]
    for head, score, tails in forest.edges:
        scores[head] += [score + sum(rest) for rest in product(*(scores[tail] for tail in tails))]
    return sorted(scores[-1])


@pytest.mark.parametrize(
    "line",
    [
        "tierhaus das\t0,1,NN 0,1,NE 1,2,ART 0,2,S\t0,-1,w0 1,0,w0 2,0,w1 3,-2,0,2 3,-4,1,2",
        "tierhaus das\t0,1,NN 0,1,NE 1,2,ART 0,2,S\t0,0,w0 1,-1,w0 1,-2,0 2,0,w1 3,0,1,2",
        "tierhaus\t0,1,NN\t0,-1,w0",
    ],
)
def test_forests_stay_valid_and_keep_their_derivations(line):
    before, after = parse_forest(line), parse_forest(compounds().split_parse(line))
    assert after.words == ["tier", "haus", *before.words[1:]]
    assert after.best_tree().tags()[:2] == before.best_tree().tags()[:1] * 2
    assert derivation_scores(after) == derivation_scores(before)


def test_commands_count_unknown_words(smtflow, tmp_path):
    (tmp_path / "train").write_text("arbeit tier\n")
    (tmp_path / "dev").write_text("arbeitstier tier\n\nneu\n")
    smtflow("train-segmenter", "train", "-o", "model", cwd=tmp_path)
    smtflow("segment", "model", "dev", "-o", "out", cwd=tmp_path)
    assert (tmp_path / "out").read_text() == "arbeit tier tier\n\nneu\n"
    assert json.loads((tmp_path / "out.json").read_text()) == {
        "lines": 3,
        "words": 3,
        "unknown_words": 2,
        "split_words": 1,
        "tokens": 4,
        "unknown_tokens": 1,
    }
