import math
import random
from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtflow.base.config.classes import WordClassSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.classes import read_classes
from smtflow.stages.classes.exchange import learn_classes


def random_lines(seed, vocabulary, count):
    rng = random.Random(seed)
    words = [f"w{rank}" for rank in range(vocabulary)]
    weights = [1 / (rank + 1) for rank in range(vocabulary)]
    return [" ".join(rng.choices(words, weights, k=rng.randrange(8))) for _ in range(count)]


def log_likelihood(lines, classes):
    pairs, singles = Counter(), Counter()
    for line in lines:
        labels = [None, *(classes[word] for word in line.split()), None]
        pairs.update(pairwise(labels))
        singles.update(labels[1:])
    return sum(n * math.log(n / (singles[c] * singles[d])) for (c, d), n in pairs.items())


@pytest.mark.parametrize("seed", range(3))
def test_no_single_move_improves_the_result(seed):
    lines = random_lines(seed, vocabulary=25, count=80)
    classes = learn_classes(lines, WordClassSettings(classes=6, passes=100), seed)
    best = max(log_likelihood(lines, classes | {w: c}) for w in classes for c in range(6))
    assert best == pytest.approx(log_likelihood(lines, classes), abs=1e-5)


def test_finds_parts_of_speech():
    parts = [["the", "a"], ["cat", "dog", "<s>", "|||"], ["runs", "eats", "sleeps"]]
    rng = random.Random(0)
    lines = [" ".join(map(rng.choice, parts)) for _ in range(200)]
    classes = learn_classes(lines, WordClassSettings(classes=3))
    assert sorted([*{classes[word] for word in part}] for part in parts) == [[0], [1], [2]]


def test_threads_do_not_change_the_classes():
    lines = random_lines(0, vocabulary=800, count=2000)
    settings = WordClassSettings(classes=20)
    assert learn_classes(lines, settings, threads=3) == learn_classes(lines, settings)


def test_text_without_words_has_no_classes():
    assert learn_classes([], WordClassSettings()) == learn_classes([""], WordClassSettings()) == {}


def test_command_reads_several_texts(smtflow, tmp_path):
    (tmp_path / "a").write_text("x y\n\n")
    (tmp_path / "b").write_text("y z\n")
    smtflow("word-classes", "a", "b", "-o", "classes", cwd=tmp_path)
    assert list(read_classes(tmp_path / "classes")) == ["y", "x", "z"]


@given(st.lists(st.sampled_from([b"a", b"\t", b"\n", b"7", b"-", b"\xff", "²".encode()])))
def test_reader_returns_classes_or_names_the_line(tmp_path_factory, pieces):
    path = tmp_path_factory.getbasetemp() / "fuzzed.classes"
    path.write_bytes(b"".join(pieces))
    try:
        assert all(word and label >= 0 for word, label in read_classes(path).items())
    except InputError as error:
        assert error.path == path and error.line >= 1
