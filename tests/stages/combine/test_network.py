import random

import numpy as np
import pytest

from smtflow.base.errors import InputError
from smtflow.base.formats.nbest import NBestList, read_nbest, write_nbest
from smtflow.base.io.files import read_json, write_lines
from smtflow.runtime.results import Candidate
from smtflow.stages.combine.network import NetworkCombination, Voting
from smtflow.systems.components.combiners.confusion import borrowed_links


def combined(*texts, size=1, **weights):
    voting = Voting(top_k=5, aligned=5, scales=[1.0] * len(texts))
    model = NetworkCombination(voting, voting.default_weights | weights)
    return model.combine([([text], [0.0]) for text in texts], size)


def test_it_builds_a_translation_that_no_system_has():
    found = combined("X b c d e f g h", "a b c d Y f g h", "a b c d e f g", size=20)
    assert found.texts[0] == "a b c d e f g h"
    assert len(set(found.texts)) == len(found.texts) > 3
    assert np.all(np.diff(found.scores) <= 0)


def test_a_moved_block_votes_in_the_skeletons_order():
    found = combined(
        "a b c X e f", "e f a b c d", "e f a b c d", skeleton0=9, unseen2=0, unseen3=0, unseen4=0
    )
    assert found.texts == ["a b c d e f"]


@pytest.mark.parametrize("length", [-50, 50])
def test_what_all_systems_have_is_neither_lost_nor_repeated(length):
    rng = random.Random(length)
    for _ in range(50):
        texts = [" ".join(rng.sample([*rng.choices("abcdefg", k=5), "⟪0⟫"], 6)) for _ in range(3)]
        assert all(text.count("⟪0⟫") == 1 for text in combined(*texts, size=9, length=length).texts)


def test_empty_translations_combine():
    assert combined("", "").texts == [""]
    assert combined("", "a b", "a b", length=1).texts == ["a b"]


def test_tuned_networks_beat_every_member(smtflow, tmp_path):
    rng = random.Random(0)
    references = [[f"w{rng.randrange(500)}" for _ in range(12)] for _ in range(40)]
    write_lines(tmp_path / "reference", map(" ".join, references))
    files = [tmp_path / f"system{system}" for system in range(3)]
    for system, path in enumerate(files):
        wrong = [[f"x{system}" if rng.random() < 0.15 else w for w in each] for each in references]
        scores = np.zeros(1, np.float32)
        write_nbest(path, ["f"], [NBestList([" ".join(w)], scores[:, None], scores) for w in wrong])
    model, options = tmp_path / "model", ["--reference", tmp_path / "reference"]
    smtflow("train-confusion", *files, *options, "--tuning", "{iterations: 2}", "-o", model)
    assert read_json(tmp_path / "model.json")["dev_bleu"] > 85  # A member has about 65.
    smtflow("decode-confusion", model, *files, "--nbest", 3, "-o", tmp_path / "paths")
    assert len(list(read_nbest(tmp_path / "paths"))) == 40
    with pytest.raises(InputError, match="of 3 systems, not 1"):
        NetworkCombination.load(model).combine([(["a"], [0.0])])


def test_a_new_translation_borrows_each_words_links():
    first = Candidate("a b X", 0, [(0, 0), (1, 1), (2, 2)])
    second = Candidate("Y Z c", 0, [(7, 0), (8, 1), (9, 2)])
    assert borrowed_links("a b c", [[second], [first]]) == [(0, 0), (1, 1), (9, 2)]
