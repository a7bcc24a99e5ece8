import math

import pytest
from hypothesis import given

from smtflow.base.errors import InputError
from smtflow.base.formats.egret import format_egret, read_egret
from smtflow.base.formats.forests import format_forest, parse_forest, tree_to_forest
from smtflow.base.formats.trees import format_tree
from support.trees import all_trees, damaged, trees

LINE = "a b\t0,1,A 1,2,B 1,2,, 0,2,S\t0,0,w0 1,0,w1 2,0,w1 3,-1.38629,0,1 3,-0.287682,0,2"
EGRET = """sentence 1 :
a b
A[0,0] => a ||| -1e-06
B[1,1] => b ||| -3
C[1,1] => b ||| -1
S[0,1] => A[0,0] B[1,1]  ||| -3
S[0,1] => A[0,0] C[1,1]  ||| -2

sentence 2 :
no parse


"""


def probabilities(forest):
    return {format_tree(tree): math.exp(score) for tree, score in all_trees(forest)}


def test_a_line_holds_its_trees():
    forest = parse_forest(LINE)
    assert probabilities(forest) == pytest.approx(
        {"(S (A a) (B b))": 0.25, "(S (A a) (, b))": 0.75}, abs=1e-5
    )
    assert format_tree(forest.best_tree()) == "(S (A a) (, b))"
    assert format_forest(forest) == LINE


@given(trees)
def test_a_tree_is_a_forest_of_one(tree):
    forest = parse_forest(format_forest(tree_to_forest(tree)))
    assert forest == parse_forest(format_tree(tree))
    assert probabilities(forest) == {format_tree(tree, heads=False): 1}


@given(trees)
def test_words_and_shape_survive_egret(tree):
    [forest] = read_egret(format_egret(tree_to_forest(tree), 1))
    assert format_tree(forest.best_tree()).replace("'", "") == format_tree(tree, heads=False)


def test_probabilities_survive_egret():
    forest = parse_forest(LINE)
    empty, again = read_egret(format_egret(None, 1) + format_egret(forest, 2))
    assert empty is None
    assert probabilities(again) == pytest.approx(probabilities(forest), abs=1e-5)


def test_egret_posteriors_are_normalised_by_node():
    forest, failed = read_egret(EGRET.splitlines())
    assert failed is None
    assert probabilities(forest) == pytest.approx(
        {"(S (A a) (B b))": 1 / (1 + math.e), "(S (A a) (C b))": math.e / (1 + math.e)}
    )


def test_a_faulty_egret_edge_is_named():
    with pytest.raises(InputError, match="line 4: is not an Egret forest"):
        list(read_egret(EGRET.replace("b ||| -3", "b -3").splitlines()))


@given(damaged(LINE, "012-, \tw"), damaged(EGRET, "012-,[] \nAS"))
def test_damaged_forests_are_sound_or_refused(line, egret):
    for read in (lambda: [parse_forest(line)], lambda: list(read_egret(egret.splitlines()))):
        try:
            forests = read()
        except InputError:
            continue
        for forest in filter(None, forests):
            assert all(tree.words() == forest.words for tree, _ in all_trees(forest))
