import math
import random
from collections import Counter
from functools import cache

import numpy as np
import pytest

from smtflow.base.config.lm import LmSettings
from smtflow.base.config.phrase import PhraseSearchSettings
from smtflow.base.errors import InputError
from smtflow.stages.decode.phrase import REORDERING_FEATURES, TRANSLATION_FEATURES, PhraseDecoder
from smtflow.stages.lm.model import LanguageModel
from smtflow.stages.lm.train import train_language_model
from smtflow.stages.phrases.moses import import_tables
from support.phrase_tables import random_corpus, read_table, train_table


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    """A table and two language models."""
    folder = tmp_path_factory.mktemp("trained")
    table = train_table(folder, random_corpus(random.Random(0), 300), max_length=3)
    models = [folder / "trigram.bin", folder / "bigram.bin"]
    for path, order in zip(models, (3, 2), strict=True):
        train_language_model([folder / "target"], path, LmSettings(order=order))
    return table, models


def random_table(folder, rng, reordering):
    """Few pairs, with few distinct reordering scores, so that hypotheses recombine."""
    pairs = {
        (" ".join(rng.choices("abc", k=length)), " ".join(rng.choices("xyz", k=rng.randint(0, 2))))
        for length in (1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3)
    }
    kinds = [" ".join(f"{rng.uniform(0.01, 1):.3}" for _ in range(6)) for _ in range(2)]
    with (folder / "phrases").open("w") as phrases, (folder / "orders").open("w") as orders:
        for source, target in sorted(pairs):
            scores = " ".join(f"{rng.uniform(0.01, 1):.3}" for _ in range(4))
            print(source, target, scores, sep=" ||| ", file=phrases)
            print(source, target, rng.choice(kinds), sep=" ||| ", file=orders)
    orders = None if reordering == "none" else folder / "orders"
    import_tables(folder / "phrases", orders, folder / "table.bin", reordering)
    return folder / "table.bin"


def derivations(words, table, limit, covered=frozenset(), position=0):
    """Every sequence of (start, end, target, scores) that the distortion limit allows."""
    free = [index for index in range(len(words)) if index not in covered]
    if not free:
        yield []
    for start in free:
        options = [(len(s), t, v) for (s, t), v in table.items() if words[start:][: len(s)] == s]
        if all(length > 1 for length, _, _ in options):
            options.append((1, (words[start],), None))
        for length, target, scores in options:
            end = start + length
            if covered & set(range(start, end)) or abs(start - position) > limit:
                continue
            if start == free[0] or end - free[0] <= limit:
                for rest in derivations(words, table, limit, covered | {*range(start, end)}, end):
                    yield [(start, end, target, scores), *rest]


def orientations(derivation, hierarchical):
    """For each phrase: its orientation to what precedes it, and that of the last phrase to it."""
    blocks, covered, last = [], {-1}, (0, 0)
    for start, end, _, _ in derivation:
        top = blocks[-1] if hierarchical and blocks else last
        previous = following = 0 if start == top[1] else 1 if end == top[0] else 2
        if hierarchical and start >= last[1]:
            following = 2 if last[1] in covered else 0
        elif hierarchical:
            following = 2 if last[0] - 1 in covered else 1
        yield previous, following
        covered |= set(range(start, end))
        last = block = (start, end)
        while blocks and (blocks[-1][1] == block[0] or blocks[-1][0] == block[1]):
            below = blocks.pop()
            block = (min(below[0], block[0]), max(below[1], block[1]))
        blocks.append(block)


def features_of(derivation, reordering):
    features = Counter()
    position, last_scores = 0, None
    turns = orientations(derivation, reordering == "hierarchical")
    for (start, end, target, scores), (previous, following) in zip(derivation, turns, strict=True):
        features.update(word_penalty=-len(target), phrase_penalty=1)
        features.update(distortion=-abs(start - position), unknown_word=0 if scores else -100)
        features.update(dict(zip(TRANSLATION_FEATURES, map(math.log, scores or []), strict=False)))
        for values, index in ((scores, previous), (last_scores, 3 + following)):
            if values and reordering != "none":
                features[REORDERING_FEATURES[index]] += math.log(values[4 + index])
        position, last_scores = end, scores
    return features


@pytest.mark.parametrize("reordering", ["word", "hierarchical", "none"])
@pytest.mark.parametrize("limit", [0, 2, 3, 63])
@pytest.mark.parametrize("algorithm", ["sweep", "cube_pruning"])
def test_search_agrees_with_exhaustive_search(tmp_path, trained, reordering, limit, algorithm):
    rng = random.Random(f"{reordering}{limit}")
    table = random_table(tmp_path, rng, reordering)
    pairs = read_table(table, reordering != "none")
    settings = PhraseSearchSettings(pop_limit=10**6, distortion_limit=limit, algorithm=algorithm)
    decoder = PhraseDecoder(table, trained[1], settings)
    models = [LanguageModel(path) for path in trained[1]]

    @cache
    def lm_features(text):
        return {f"lm{i}": m.word_scores(text).sum() * math.log(10) for i, m in enumerate(models)}

    for _ in range(4):
        words = tuple(rng.choices("aabbccx?", k=4 if limit == 63 else 5))
        weights = {name: rng.uniform(-0.3, 1) for name in decoder.feature_names}
        weights["unknown_word"] = 0.01
        best = {}
        for derivation in derivations(words, pairs, limit):
            text = " ".join(word for _, _, target, _ in derivation for word in target)
            features = {**features_of(derivation, reordering), **lm_features(text)}
            score = sum(weights[name] * value for name, value in features.items())
            best[text] = max(score, best.get(text, score))
        (found,) = decoder.decode([" ".join(words)], weights, nbest=10_000)
        assert sorted(found.texts) == sorted(best)
        assert found.scores == pytest.approx([best[text] for text in found.texts], abs=1e-3)
        assert found.features @ [*weights.values()] == pytest.approx(found.scores, abs=1e-3)
        assert np.all(np.diff(found.scores) <= 0)
        assert decoder.decode([" ".join(words)], weights)[0].scores[0] == found.scores[0]


def test_the_option_limit_keeps_the_best_options_out_of_context(trained, tmp_path):
    table, _ = trained
    unigrams = tmp_path / "unigram.bin"
    train_language_model([table.with_name("target")], unigrams, LmSettings(order=1))
    lists = []
    for limit in (5, 10_000):
        decoder = PhraseDecoder(table, [unigrams] * 2, PhraseSearchSettings(option_limit=limit))
        weights = decoder.default_weights | dict.fromkeys(REORDERING_FEATURES, 0)
        lists.append(decoder.decode(list("abcde"), weights, nbest=20))
    for limited, full in zip(*lists, strict=True):
        assert len(full.texts) > 5
        assert limited.scores == pytest.approx(full.scores[:5])


def test_threads_and_batches_do_not_change_the_lists(trained):
    rng = random.Random(1)
    sentences = [" ".join(rng.choices("abcde?", k=rng.randint(0, 15))) for _ in range(40)]
    decoder = PhraseDecoder(*trained, PhraseSearchSettings(pop_limit=30))
    together = decoder.decode(sentences, decoder.default_weights, nbest=50, threads=3)
    for sentence, found in zip(sentences, together, strict=True):
        (alone,) = decoder.decode([sentence], decoder.default_weights, nbest=50)
        assert alone.texts == found.texts
        assert np.array_equal(alone.features, found.features)


@pytest.mark.parametrize("limit", [6, 63])
def test_unknown_words_pass_through_a_sentence_of_any_length(trained, limit):
    unknown = ["|||", "<s>", "</s>", "[X]", "&amp;", "😀"] * 40
    decoder = PhraseDecoder(*trained, PhraseSearchSettings(pop_limit=3, distortion_limit=limit))
    weights = decoder.default_weights | {"distortion": -0.1}
    empty, found = decoder.decode(["", " a b ".join(unknown)], weights)
    assert empty.texts == [""]
    assert Counter(w for w in found.texts[0].split() if w not in "vwxyz") == Counter(unknown)


@pytest.mark.parametrize("weight", [0, 1e-30, 1e6])
def test_a_sweep_ends_with_a_translation_whatever_the_weights(trained, weight):
    decoder = PhraseDecoder(*trained, PhraseSearchSettings(pop_limit=1000))
    for name in decoder.feature_names:
        weights = dict.fromkeys(decoder.feature_names, 0.0) | {name: weight}
        (found,) = decoder.decode(["a b unseen c a b"], weights, nbest=3)
        assert all("unseen" in text for text in found.texts) and found.texts


def test_bad_weights_and_a_truncated_table_are_refused(trained, tmp_path):
    decoder = PhraseDecoder(*trained, PhraseSearchSettings())
    with pytest.raises(InputError, match="lm1"):
        decoder.decode(["a"], decoder.default_weights | {"lm1": math.nan})
    (tmp_path / "cut").write_bytes(trained[0].read_bytes()[:-100])
    with pytest.raises(InputError, match="truncated"):
        PhraseDecoder(tmp_path / "cut", [], PhraseSearchSettings())
