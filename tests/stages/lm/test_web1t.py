import gzip
import random
from collections import Counter

import numpy as np
import pytest

from smtflow.base.config.lm import Web1tSettings
from smtflow.base.errors import InputError
from smtflow.stages.lm.web1t import train_from_counts
from support.ngrams import ArpaModel, count_ngrams, random_sentences

TEXT = random_sentences(1, 150, words=15, prefix="ä")


def write_counts(folder, cutoff=1):
    """Of the text in mixed case, in two files an order, with the corpus's other files beside."""
    rng = random.Random(1)
    cased = [" ".join(rng.choice([word, word.upper()]) for word in line.split()) for line in TEXT]
    counts = count_ngrams(cased, 5)
    for order in range(1, 6):
        lines = [
            f"{' '.join(ngram)}\t{count}\n".replace("s>", "S>")
            for ngram, count in sorted(counts.items())
            if len(ngram) == order and (order == 1 or count >= cutoff)
        ]
        files = {f"{order}gm-000{half}.gz": lines[half::2] for half in (0, 1)}
        files[f"{order}gm.idx"] = ["an index\n"]
        if order == 1:
            files = {"vocab.gz": lines, "vocab_cs.gz": lines, "total": ["1\n"]}
        (folder / f"{order}gms").mkdir()
        for name, content in files.items():
            (folder / f"{order}gms" / name).write_bytes(gzip.compress("".join(content).encode()))


def test_complete_counts_give_the_textbook_estimate(smtflow, tmp_path):
    write_counts(tmp_path)
    smtflow(
        "lm", "web1t", tmp_path, "--settings", "{min_word_count: 1}", "-o", tmp_path / "lm.arpa"
    )
    model, counts = ArpaModel(tmp_path / "lm.arpa"), count_ngrams(TEXT, 5)
    del counts[("<s>",)]
    totals, types = Counter(), Counter(ngram[:-1] for ngram in counts)
    for ngram, count in counts.items():
        totals[ngram[:-1]] += count

    def probability(ngram):
        lower = probability(ngram[1:]) if len(ngram) > 1 else 1 / len(model.words)
        context = ngram[:-1]
        return (counts[ngram] + types[context] * lower) / (totals[context] + types[context])

    assert set(model.ngrams) == {*counts, ("<s>",), ("<unk>",)}
    for ngram in [*counts, ("<unk>",)]:
        assert 10 ** model.log10(ngram) == pytest.approx(probability(ngram), rel=1e-5)


def test_thresholds_leave_a_model_that_sums_to_one(tmp_path):
    write_counts(tmp_path, cutoff=2)
    train_from_counts(tmp_path, tmp_path / "lm.arpa", Web1tSettings(min_word_count=20))
    model = ArpaModel(tmp_path / "lm.arpa")
    counts = Counter(" ".join(TEXT).split())
    frequent = {word for word, count in counts.items() if count >= 20}
    assert len(frequent) < len(counts)
    assert set(model.words) == {*frequent, "<unk>", "</s>"}
    assert np.allclose(model.total_probabilities(), 1, atol=1e-5)


def test_missing_and_malformed_files_are_named(tmp_path):
    settings = Web1tSettings(min_word_count=1)
    with pytest.raises(InputError, match="has no 1-gram counts"):
        train_from_counts(tmp_path, tmp_path / "lm", settings)
    write_counts(tmp_path)
    (tmp_path / "3gms" / "3gm-0002").write_text("a b c\t1\na b\t1\n")
    with pytest.raises(InputError, match="3gm-0002, line 2: is not a 3-gram"):
        train_from_counts(tmp_path, tmp_path / "lm", settings)


def test_random_count_files_give_a_distribution_or_are_refused(tmp_path):
    rng, trained = random.Random(1), 0
    words = ["a", "A", "b", "<S>", "</S>", "<UNK>", "<s>"]
    counts = ["0", "1", "7", "900"] * 8 + ["-1", "x", "9" * 30]
    for _ in range(100):
        for order, name in enumerate(["1gms/vocab", "2gms/2gm-0", "3gms/3gm-0"], 1):
            (tmp_path / name).parent.mkdir(exist_ok=True)
            lines = [
                f"{' '.join(rng.choices(words, k=order))}\t{rng.choice(counts)}" for _ in range(5)
            ]
            (tmp_path / name).write_text("\n".join(lines))
        try:
            train_from_counts(
                tmp_path, tmp_path / "lm.arpa", Web1tSettings(order=3, min_word_count=1)
            )
        except InputError:
            continue
        assert np.allclose(ArpaModel(tmp_path / "lm.arpa").total_probabilities(), 1, atol=1e-5)
        trained += 1
    assert 0 < trained < 100
