import math
import random

import numpy as np
import pytest
from scipy.stats import hypergeom
from smtflow.pack.parts import Packer

from smtflow.base.config.lm import LmSettings
from smtflow.base.config.pack import PackSettings
from smtflow.base.config.phrase import PhraseSearchSettings
from smtflow.base.io.files import write_lines
from smtflow.stages.decode.phrase import PhraseDecoder
from smtflow.stages.lm.files import read_ngrams
from smtflow.stages.lm.model import LanguageModel
from smtflow.stages.lm.train import train_language_model
from support.mutations import read_sections, write_sections
from support.ngrams import ArpaModel, random_sentences
from support.phrase_tables import random_corpus, read_table, train_table

SENTENCES = random_sentences(1, 1500)


def language_model(folder, order=4):
    write_lines(folder / "text", SENTENCES[:1200])
    train_language_model([folder / "text"], folder / "lm", LmSettings(order=order))
    return folder / "lm"


def packed_lm(path, share):
    output = path.with_name(f"packed-{share}")
    Packer(PackSettings(ngram_share=share, least_ngrams=0)).language_model(path, output)
    return LanguageModel(output)


@pytest.mark.parametrize("order", [1, 2, 4, 6])
def test_an_unpruned_trie_differs_only_by_rounding(tmp_path, order):
    whole = LanguageModel(path := language_model(tmp_path, order))
    packed = packed_lm(path, 1)
    assert packed.counts == whole.counts
    text = [*SENTENCES, "w1 unseen w2"]
    gaps = packed.text_scores(text).log10 - whole.text_scores(text).log10
    assert np.abs(gaps).max() <= 0.0201 * order
    assert order == 1 or packed.path.stat().st_size < path.stat().st_size / 2


@pytest.mark.parametrize("reestimate", [False, True])
def test_pruning_keeps_the_ngrams_that_matter_and_a_distribution(tmp_path, reestimate):
    whole = LanguageModel(path := language_model(tmp_path))
    ngrams = read_ngrams(path)
    ngrams.prune_by_entropy(kept := sum(whole.counts) // 4, 1, reestimate)
    assert ngrams.counts[0] == whole.counts[0]
    assert sum(ngrams.counts[1:]) == pytest.approx(kept, rel=0.3)
    ngrams.write_arpa(tmp_path / "pruned.arpa", 1)
    assert ArpaModel(tmp_path / "pruned.arpa").total_probabilities() == pytest.approx(
        [1] * len({ngram[:-1] for ngram in ArpaModel(tmp_path / "pruned.arpa").ngrams}), abs=1e-3
    )
    full, half, tenth = (
        model.perplexity(SENTENCES[1200:]).perplexity
        for model in (whole, packed_lm(path, 0.5), packed_lm(path, 0.1))
    )
    assert half < 1.05 * full and half < tenth


def test_reestimated_unigrams_have_the_texts_frequencies_and_not_kneser_neys(tmp_path):
    """Francisco is common, but follows only one word."""
    lines = [*SENTENCES[:600], *(f"{line} san francisco" for line in SENTENCES[600:1200])]
    write_lines(tmp_path / "text", lines)
    train_language_model([tmp_path / "text"], tmp_path / "lm", LmSettings(order=3))
    share, found = 600 / sum(len(line.split()) + 1 for line in lines), {}
    for reestimate in (False, True):
        ngrams = read_ngrams(tmp_path / "lm")
        ngrams.prune_by_entropy(0, 1, reestimate)
        ngrams.write_store(tmp_path / "pruned", 1)
        found[reestimate] = 10 ** LanguageModel(tmp_path / "pruned").word_scores("francisco")[0]
    assert found[False] < share / 5 and found[True] == pytest.approx(share, rel=0.2)


def packed_table(table, reorders=True, **settings):
    decoder = PhraseDecoder(table, [], PhraseSearchSettings())
    output = table.with_name("packed.bin")
    packer = Packer(PackSettings(**{"options": 10_000, "significance": None} | settings))
    packer.phrase_table(decoder, decoder.default_weights, output)
    return read_table(output, reorders)


def test_an_unpruned_table_differs_only_by_rounding(tmp_path):
    table = train_table(tmp_path, random_corpus(random.Random(1), 300))
    whole, packed = read_table(table), packed_table(table)
    assert packed.keys() == whole.keys()
    for pair, scores in whole.items():
        assert np.log(packed[pair]) == pytest.approx(np.log(scores), abs=0.11)


def test_a_phrase_keeps_its_best_options(tmp_path):
    counts = {"x": 9, "y": 5, "z": 2, "w": 1}
    corpus = [(["a"], [word], [(0, 0)]) for word, count in counts.items() for _ in range(count)]
    assert packed_table(train_table(tmp_path, corpus), options=2).keys() == {
        (("a",), ("x",)),
        (("a",), ("y",)),
    }


@pytest.mark.parametrize("threshold", [-3, 0.01, 4])
@pytest.mark.parametrize("counts", ["stored", "without reordering", "worked out"])
def test_pairs_are_kept_by_fishers_exact_test(tmp_path, threshold, counts):
    dice = random.Random(2)
    sources = [int(dice.paretovariate(0.5)) for _ in range(2000)]
    pairs = [(f"s{n}", f"t{n if dice.random() < 0.6 else dice.choice(sources)}") for n in sources]
    corpus = [([source], [target], [(0, 0)]) for source, target in pairs]
    reordering = "none" if counts == "without reordering" else "word"
    table = train_table(tmp_path, corpus, smoothing="none", reordering=reordering)
    if counts == "worked out":
        kind, sections = read_sections(table.read_bytes())
        del sections["pair_counts"]
        write_sections(table, kind, sections, version=3)
    packed = packed_table(table, reordering != "none", significance=threshold, short_source=0)
    kept = {(source, target) for (source,), (target,) in packed}
    columns = list(zip(*pairs, strict=True))
    for pair in set(pairs):
        alone = (column.count(word) for column, word in zip(columns, pair, strict=True))
        margin = -hypergeom.logsf(pairs.count(pair) - 1, 2000, *alone) - math.log(2000)
        assert (pair in kept) == (margin > threshold), (pair, margin)
    assert 0 < len(kept) < len(set(pairs))
