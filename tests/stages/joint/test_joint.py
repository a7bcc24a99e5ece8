import random
from itertools import pairwise, product

import numpy as np
import pytest

from smtflow.base.config.rnnlm import RnnlmSettings
from smtflow.base.errors import InputError
from smtflow.base.io.files import write_lines
from smtflow.stages.joint.model import JointModel, Lexicon
from smtflow.stages.joint.train import train_joint_model
from smtflow.stages.rescore.scorers import open_scorer

SMALL = {"cell": "gru", "hidden": 24, "embedding": 24, "classes": 6, "streams": 8, "epochs": 4}


def pair(rng):
    """An article depends on the next word's source, which no language model could know."""
    numbers = rng.choices(range(8), k=rng.randint(1, 4))
    target = " ".join(f"the{n % 2} t{n}" for n in numbers)
    return (
        " ".join(f"s{n}" for n in numbers),
        target,
        " ".join(f"{i}-{2 * i + 1}" for i in range(len(numbers))),
    )


@pytest.fixture(scope="module")
def text(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("joint"), random.Random(0)
    rows = [pair(rng) for _ in range(1500)] + [("", "", ""), ("s1", "t1", "")]
    files = [folder / name for name in ("source", "target", "links")]
    for path, lines in zip(files, zip(*rows, strict=True), strict=True):
        write_lines(path, lines)
    return files


@pytest.fixture(scope="module", params=[False, True], ids=["forward", "reverse"])
def model(request, text):
    path = text[0].with_name(f"model-{request.param}")
    settings = RnnlmSettings(**SMALL, learning_rate=0.01, reverse=request.param)
    assert min(train_joint_model(*text, path, settings).held_out_perplexities) < 1.5
    return path


def test_it_prefers_the_translation_of_this_source(model):
    texts = ["the1 t3 the0 t4", "the0 t3 the0 t4", "the1 t5 the0 t4", "the1 t3", "the0 t4 the1 t3"]
    (scores,) = open_scorer(model).score_lists([("s3 s4", texts)])
    assert scores[0] > scores[1:].max() + 1
    (scores,) = open_scorer(model, inverse=True).score_lists([(texts[0], ["s3 s4", "s5 s4", "s3"])])
    assert scores[0] > scores[1:].max() + 1


def test_a_score_does_not_depend_on_the_rest_of_the_list(model):
    rng, joint = random.Random(1), JointModel.load(model)
    pairs = [("s3 s4", pair(rng)[1]) for _ in range(40)] + [pair(rng)[:2] for _ in range(40)]
    pairs += [("", "t1"), ("s1", ""), ("", ""), ("new s1", "new other"), ("other", "new")]
    alone = [joint.score_pairs([source], [target])[0] for source, target in pairs]
    assert np.isfinite(alone).all()
    assert joint.score_pairs(*zip(*pairs, strict=True)) == pytest.approx(alone, abs=1e-3)


def test_threads_leave_no_trace_and_too_little_text_is_refused(text, tmp_path):
    settings = RnnlmSettings(**SMALL | {"streams": 70, "epochs": 1})
    for threads in 1, 3:
        train_joint_model(*text, tmp_path / str(threads), settings, threads=threads)
    assert (tmp_path / "1").read_bytes() == (tmp_path / "3").read_bytes()
    with pytest.raises(InputError, match="fewer than two pairs"):
        train_joint_model(*text, tmp_path / "none", settings, max_words=1)


def test_the_aligner_finds_the_best_path():
    rng = np.random.default_rng(0)
    counts, jumps = rng.uniform(0.1, 9, (3, 3)).astype("f"), rng.uniform(0.01, 1, 25).astype("f")
    pairs = np.array([f << 32 | e for f in (1, 2, 3) for e in (4, 5, 6)], np.uint64)
    aligner = Lexicon(pairs, counts.ravel(), jumps).aligner(7)
    unigrams = (counts.sum(axis=0) + 1) / (counts.sum() + 7)
    emissions = (counts + 4 * unigrams) / (counts.sum(axis=1, keepdims=True) + 4)
    for _ in range(20):
        source, target = rng.integers(3, size=3), rng.integers(3, size=4)

        def probability(path, source=source, target=target):
            moves = [jumps[b - a + 12] for a, b in pairwise([-1, *path, 3])]
            return np.prod(moves) * emissions[source[list(path)], target].prod()

        found = aligner.align(np.uint32([*source + 1, 0]), np.uint32([*target + 4, 0]))[0]
        best = max(map(probability, product(range(3), repeat=4)))
        assert probability(found[:-1].tolist()) == pytest.approx(best, rel=1e-4)
