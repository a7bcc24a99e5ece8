from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtflow.base.config.lm import LmSettings
from smtflow.base.config.preorder import PreorderSettings, TreeSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.trees import parse_tree
from smtflow.base.io.files import write_lines
from smtflow.stages.lm.model import LanguageModel
from smtflow.stages.lm.train import train_language_model
from smtflow.stages.preorder.corpus import Sentences
from smtflow.stages.preorder.maxent import fit
from smtflow.stages.preorder.nodes import describe_nodes, transduce
from smtflow.stages.preorder.order import UNALIGNED, score_files
from smtflow.stages.preorder.reorder import reorder_file
from smtflow.stages.preorder.training import train
from smtflow.stages.preorder.transducer import Proposal, Transduction, search_greedily
from support.preorder import write_verb_final_corpus

TREE = "(S (NP (NP (DT a) (NN cat)) (PP (IN of) (NP (JJ good) (NNS ways)))) (VP (VBZ naps)))"


def describe(tree, length, variant="secondary", ranks=()):
    return describe_nodes(Sentences([" ".join("w" * length)], [tree]), variant, ranks)


def test_only_the_secondary_variant_permutes_every_category():
    def found(variant):
        groups = describe(TREE, 6, variant)[0].values()
        return sorted(
            pair
            for each in groups
            for pair in zip(each.categories, each.bounds.tolist(), strict=True)
        )

    phrases = [("NP", [0, 1, 2]), ("NP", [0, 2, 5]), ("NP", [3, 4, 5]), ("SENT", [0, 5, 6])]
    assert found("primary") == phrases
    assert found("secondary") == sorted([*phrases, ("PP", [2, 3, 5])])


def test_features_see_the_head():
    left, right = (
        describe(tree, 2)[0]["2"] for tree in ["(X (A-HD w) (B w))", "(X (A w) (B-HD w))"]
    )
    assert 0 < (left.features != right.features).mean() < 0.5


@given(st.lists(st.sampled_from(["(X-HD ", "(X ", "(Y w)", "(Y-HD w)", ")", "w"]), max_size=9))
def test_trees_are_read_as_the_tree_format_reads_them(pieces):
    line = "".join(pieces)
    try:
        tree = parse_tree(line)
    except InputError:
        with pytest.raises(InputError):
            describe(line, line.count("w"))
    else:
        groups, _ = describe(line, line.count("w"))
        spans = [(row[0], row[-1]) for nodes in groups.values() for row in nodes.bounds]
        expected = [span[1:] for span in tree.spans() if len(span[0].children) > 1] if tree else []
        assert sorted(spans) == sorted(expected)


@given(st.lists(st.integers(UNALIGNED, 5), min_size=2, max_size=5))
def test_unfolding_single_words_leaves_no_crossing(ranks):
    _, [order] = describe(f"(X{' (Y w)' * len(ranks)})", len(ranks), ranks=[ranks])
    aligned = [ranks[word] for word in order if ranks[word] != UNALIGNED]
    assert aligned == sorted(aligned)


def test_unfolding_keeps_to_the_tree():
    assert describe(TREE, 6, ranks=[[0, 1, 3, 5, 4, 2]])[1] == [[5, 0, 1, 2, 4, 3]]


def test_nested_transductions_commute():
    inner, outer = ([1, 2, 3], (1, 0)), ([0, 1, 3, 5], (2, 0, 1))
    start = list(range(6))
    assert transduce(transduce(start, *inner), *outer) == [3, 4, 0, 2, 1, 5]
    assert transduce(transduce(start, *outer), *inner) == [3, 4, 0, 2, 1, 5]


@pytest.mark.parametrize("counts", [(60, 20, 0), (60, 20, 120)])
def test_log_odds_are_those_of_the_counts(counts):
    orders = np.repeat([(0, 1, 2), (1, 0, 2), (2, 1, 0)], counts, axis=0)
    nodes = np.full((len(orders), 1), 7, np.uint64)
    maxent = fit(nodes, orders, TreeSettings())
    odds = dict(zip(map(tuple, maxent.orders), np.exp(maxent.log_odds(nodes)[0]), strict=True))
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
