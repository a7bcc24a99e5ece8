from collections import Counter
from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtflow.config.lm import LmSettings
from smtflow.config.preorder import PreorderSettings, TreeSettings
from smtflow.formats.trees import parse_tree
from smtflow.lm.model import LanguageModel
from smtflow.lm.train import train_language_model
from smtflow.preorder.maxent import Examples, fit
from smtflow.preorder.nodes import branching_nodes, model_key, transduce, unfold
from smtflow.preorder.order import UNALIGNED, score_files
from smtflow.preorder.reorder import reorder_file
from smtflow.preorder.training import train
from smtflow.preorder.transducer import Proposal, Transduction, search_greedily
from smtflow.text.files import write_lines
from support.preorder import write_verb_final_corpus

TREE = "(S (NP (NP (DT a) (NN cat)) (PP (IN of) (NP (JJ good) (NNS ways)))) (VP (VBZ naps)))"


def test_nodes_know_their_spans_heads_and_ancestors():
    found = [
        (node.category, node.bounds, node.head.word, node.parent_label, node.is_nested)
        for node in branching_nodes(parse_tree(TREE))
    ]
    assert found == [
        ("NP", [0, 1, 2], "cat", "NP", True),
        ("NP", [3, 4, 5], "ways", "PP", True),
        ("PP", [2, 3, 5], "of", "NP", False),
        ("NP", [0, 2, 5], "cat", "S", False),
        ("SENT", [0, 5, 6], "naps", "", False),
    ]


def test_only_the_secondary_variant_permutes_every_category():
    nodes = branching_nodes(parse_tree(TREE))
    assert [model_key(node, "primary") for node in nodes[2:]] == [None, "NP 2", "SENT 2"]
    assert [model_key(node, "secondary") for node in nodes[2:]] == ["2", "2", "2"]


@given(st.lists(st.integers(UNALIGNED, 5), min_size=2, max_size=5))
def test_unfolding_single_words_leaves_no_crossing(ranks):
    def crossings(order):
        aligned = [ranks[word] for word in order if ranks[word] != UNALIGNED]
        return sum(left > right for left, right in combinations(aligned, 2))

    best = min(map(crossings, permutations(range(len(ranks)))))
    assert crossings(unfold(range(len(ranks) + 1), ranks)) == best


def test_nested_transductions_commute():
    inner, outer = ([1, 2, 3], (1, 0)), ([0, 1, 3, 5], (2, 0, 1))
    start = list(range(6))
    assert transduce(transduce(start, *inner), *outer) == [3, 4, 0, 2, 1, 5]
    assert transduce(transduce(start, *outer), *inner) == [3, 4, 0, 2, 1, 5]


@pytest.mark.parametrize("counts", [(60, 20, 0), (60, 20, 120)])
def test_log_odds_are_those_of_the_counts(counts):
    examples = Examples()
    for order, count in zip([(0, 1, 2), (1, 0, 2), (2, 1, 0)], counts, strict=True):
        for _ in range(count):
            examples.add(["feature"], order)
    maxent = fit(examples, TreeSettings())
    odds = dict(zip(maxent.orders, np.exp(maxent.log_odds([["feature"]])[0]), strict=True))
    expected = {(1, 0, 2): 1 / 3} | ({(2, 1, 0): 2} if counts[2] else {})
    assert odds == pytest.approx(expected, rel=0.05)


def test_the_lm_favours_the_new_string_that_it_prefers(tmp_path):
    write_lines(tmp_path / "text", ["b a c d"] * 5)
    train_language_model([tmp_path / "text"], tmp_path / "lm.bin", LmSettings(order=2))
    lm = LanguageModel(tmp_path / "lm.bin")
    moves = [
        Transduction("NP", [0, 1, 2], (1, 0), -0.5),
        Transduction("PP", [2, 3, 4], (1, 0), 0.5),
    ]
    proposals, applications = [Proposal(list("abcd"), moves)], Counter()
    assert search_greedily(proposals, lm, 0, 0, Counter()) == [[0, 1, 3, 2]]
    assert search_greedily(proposals, lm, 1, 0, applications) == [[1, 0, 2, 3]]
    assert applications == {"NP": 1}


@pytest.mark.parametrize("variant", ["primary", "secondary"])
def test_learns_the_place_of_the_verb(tmp_path, variant):
    files = write_verb_final_corpus(tmp_path)
    model, orders = tmp_path / "model", tmp_path / "orders"
    train(files, model, PreorderSettings(method="tree", tree={"variant": variant}))
    counts = reorder_file(
        model, files.source, tmp_path / "output", trees=files.trees, permutations=orders
    )
    assert score_files(files.alignment, orders, held_out=2000)["chunk"] == 1
    assert counts["applications"] == {"SBAR(Q)": files.source.read_text().count("that")}
