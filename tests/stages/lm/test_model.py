import random
from collections import defaultdict

import numpy as np
import pytest

from smtflow import _native
from smtflow.base.errors import InputError
from smtflow.stages.lm.model import LanguageModel
from support.ngrams import ArpaModel, random_sentences

TEXT = random_sentences(1, 300, words=8)
QUERIES = [*TEXT[:50], *random_sentences(2, 150, words=10)]


def write_ragged_arpa(source, path):
    """Lacks many prefixes and suffixes, and has backoff weights that no n-gram needs."""
    rng = random.Random(1)
    sections = defaultdict(list)
    for ngram, (probability, _) in ArpaModel(source).ngrams.items():
        if len(ngram) == 1 or rng.random() < 0.4:
            backoff = rng.choice([0, -rng.random()]) if len(ngram) < 5 else 0
            sections[len(ngram)].append(f"{probability}\t{' '.join(ngram)}\t{backoff}")
    lines = ["\\data\\", *(f"ngram {order}={len(rows)}" for order, rows in sections.items())]
    for order, rows in sections.items():
        lines += [f"\\{order}-grams:", *rng.sample(rows, len(rows))]
    path.write_text("\n".join([*lines, "\\end\\"]))
    return path


@pytest.fixture(params=["1", "2", "6", "pruned", "ragged"])
def arpa(request, train, tmp_path):
    if request.param == "ragged":
        return write_ragged_arpa(train(TEXT, "lm.arpa"), tmp_path / "ragged.arpa")
    if request.param == "pruned":
        return train(TEXT, "lm.arpa", prune=[0, 3, 4])
    return train(TEXT, "lm.arpa", order=int(request.param))


def test_word_scores_follow_the_definition(arpa):
    fast, slow = LanguageModel(arpa), ArpaModel(arpa)
    for sentence in QUERIES:
        assert fast.word_scores(sentence) == pytest.approx(slow.word_scores(sentence), abs=1e-5)
    totals = [sum(slow.word_scores(sentence)) for sentence in QUERIES]
    assert fast.sentence_scores(QUERIES) == pytest.approx(totals, abs=1e-4)


def build_fragment(model, words, rng, fragment=None):
    """Under a random bracketing, with empty pieces too."""
    fragment, score = fragment or _native.lm.Fragment(), 0
    while words:
        if rng.random() < 0.5:
            length, score = 1, score + model.append(fragment, words[0])
        else:
            length = rng.randint(0, len(words))
            piece, piece_score = build_fragment(model, words[:length], rng)
            score += piece_score + model.append(fragment, piece)
        words = words[length:]
    return fragment, score


def test_any_bracketing_gives_the_sentence_score(arpa):
    model, rng = LanguageModel(arpa), random.Random(1)
    for sentence, expected in zip(QUERIES * 5, model.sentence_scores(QUERIES * 5), strict=True):
        start = model.native.begin_fragment()
        text, score = build_fragment(model.native, sentence.split(), rng, start)
        assert score + model.native.append_end(text) == pytest.approx(expected, abs=1e-4)


def test_fragments_that_recombine_score_alike_in_any_context(arpa):
    model, rng = LanguageModel(arpa), random.Random(1)
    groups = defaultdict(list)
    for sentence in dict.fromkeys(QUERIES):
        fragment, score = build_fragment(model.native, sentence.split(), rng)
        groups[fragment.left_id, fragment.right_id].append((sentence, score))
    groups = [group for group in groups.values() if len(group) > 1]
    assert groups
    for group in groups * 10:
        before, after = rng.sample(TEXT, 2)
        whole = model.sentence_scores(f"{before} {sentence} {after}" for sentence, _ in group)
        assert np.ptp(whole - [score for _, score in group]) < 1e-4


@pytest.mark.parametrize("prune", [[0], [0, 0, 1]])
def test_kenlm_gives_the_same_word_scores(train, prune):
    kenlm = pytest.importorskip("kenlm")
    theirs = kenlm.Model(str(train(TEXT, "lm.arpa", prune=prune)))
    ours = LanguageModel(train(TEXT, "lm.bin", prune=prune))
    for sentence in QUERIES:
        expected = [score for score, _, _ in theirs.full_scores(sentence)]
        assert ours.word_scores(sentence) == pytest.approx(expected, abs=1e-4)


def test_marker_spellings_are_ordinary_words(train):
    odd = ["<s>", "</s>", "<unk>", "\\<s>", "\\\\</s>", "\\end\\", "|||", "ä\u2028"]

    def respell(sentences):
        return [" ".join(odd[int(word[1:])] for word in line.split()) for line in sentences]

    expected = LanguageModel(train(TEXT, "plain")).sentence_scores(TEXT)
    for name in ("lm.bin", "lm.arpa"):
        model = LanguageModel(train(respell(TEXT), name))
        assert model.sentence_scores(respell(TEXT)).tolist() == expected.tolist()
    plain = LanguageModel(train(TEXT, "plain"))
    assert plain.text_scores(["<s> </s> <unk>"]).unknown.tolist() == [True, True, True, False]


def test_perplexity_counts_unknown_words(train):
    model = LanguageModel(train(TEXT, "lm"))
    scores, found = model.word_scores("w0 never w1"), model.perplexity(["w0 never w1"])
    assert (found.tokens, found.unknown_words) == (4, 1)
    assert found.perplexity == pytest.approx(10 ** -scores.mean(), rel=1e-5)
    assert found.perplexity_of_known_words == pytest.approx(
        10 ** -scores[[0, 2, 3]].mean(), rel=1e-5
    )


def test_a_truncated_store_is_refused(train):
    path = train(TEXT, "lm")
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(InputError, match="truncated or damaged"):
        LanguageModel(path)
