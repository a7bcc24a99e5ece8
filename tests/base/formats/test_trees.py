from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtflow.base.errors import InputError
from smtflow.base.formats.heads import add_missing_heads
from smtflow.base.formats.trees import Tree, format_tree, parse_tree
from support.trees import trees


def describe(tree):
    return [(node.label, node.word, node.head, start, end) for node, start, end in tree.spans()]


@given(trees)
def test_a_tree_comes_back_from_its_line(tree):
    assert describe(parse_tree(format_tree(tree))) == describe(tree)


def test_plain_penn_trees_are_read_and_get_heads_by_rule():
    tree = parse_tree("( (S (NP (DT the) (NN cat)) (VP (VBZ sleeps)) (-RRB- -RRB-)) )")
    assert (tree.label, tree.words(), tree.tags()) == (
        "ROOT",
        ["the", "cat", "sleeps", ")"],
        ["DT", "NN", "VBZ", ")"],
    )
    assert tree.children[0].head is None
    assert [span[1:] for span in tree.spans() if span[0].children] == [
        (0, 2),
        (2, 3),
        (0, 4),
        (0, 4),
    ]
    assert format_tree(add_missing_heads(tree)) == (
        "(ROOT (S (NP (DT the) (NN-HD cat)) (VP-HD (VBZ sleeps)) (-RRB- -RRB-)))"
    )


def test_depth_is_no_limit():
    tree = Tree("X", word="w")
    for _ in range(3000):
        tree = Tree("S", [Tree("X", word="w"), tree], head=1)
    assert parse_tree(format_tree(tree)) == tree
    assert tree.fold(lambda node, depths: 1 + max(depths, default=0)) == 3001


@pytest.mark.parametrize("text", ["(S (X a)", "(X a))", "(X a b)", "(X a) (X b)", "(S (X))", "a"])
def test_faults_name_their_place(text):
    with pytest.raises(InputError, match=r"some\.trees, line 7: is not a tree"):
        parse_tree(text, Path("some.trees"), 7)


@given(st.lists(st.sampled_from(["(", ")", "(X ", "(X-HD a)", "a ", "-HD "])).map("".join))
def test_any_text_is_a_tree_or_is_refused(text):
    try:
        tree = parse_tree(text)
    except InputError:
        return
    assert parse_tree(format_tree(tree)) == tree
