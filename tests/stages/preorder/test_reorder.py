import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from smtflow.base.config.preorder import PreorderSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.trees import Tree, format_tree
from smtflow.base.io.files import split_tokens
from smtflow.stages.preorder.reorder import Preorderer
from smtflow.stages.preorder.training import train
from support.preorder import write_verb_final_corpus

ODD_WORDS = ["|||", "[X]", "(", ")", "<s>", "</s>", "<unk>", "&amp;", "@@", "▁", "„", "a\u00a0b"]
WORDS = split_tokens("that art0 nn1 vvfin2 , . ? dass der wie um zu nicht ich sie sich auch to do")
TAGS = split_tokens("KOUS ART NN VVFIN VAFIN VVINF VVPP VVIZU PTKZU PTKVZ KON APPR MD VB VBZ TO CC")
LABELS = ["S", "NP", "VP", "SBAR", "SQ"]
TREES = st.recursive(
    st.builds(Tree, st.sampled_from(TAGS), word=st.sampled_from(WORDS + ODD_WORDS)),
    lambda trees: st.builds(Tree, st.sampled_from(LABELS), st.lists(trees, min_size=1, max_size=5)),
    max_leaves=20,
)


@pytest.fixture(scope="module", params=["itg", "tree", "rules de en", "rules en de"])
def preorderer(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("model")
    method, *languages = request.param.split()
    chosen = PreorderSettings(method=method, itg={"iterations": 2})
    train(write_verb_final_corpus(folder, 100), folder / "model", chosen, languages)
    return Preorderer(folder / "model")


@settings(max_examples=60)
@given(TREES)
def test_every_output_is_a_permutation(preorderer, tree):
    [order] = preorderer.permutations([" ".join(tree.words())], [format_tree(tree)])
    assert sorted(order) == list(range(len(tree.words())))


def test_empty_lines_stay_and_deep_trees_pass(preorderer):
    deep = "(VP (VB w) " * 1200 + "(NN w)" + ")" * 1200
    orders = preorderer.permutations(["", " ".join(["w"] * 1201), "w"], ["", deep, "(())"])
    assert [sorted(order) for order in orders] == [[], list(range(1201)), [0]]


def test_trees_must_be_given_and_fit(tmp_path):
    files = write_verb_final_corpus(tmp_path, 1)
    train(files, tmp_path / "model", PreorderSettings(method="rules"), ("de", "en"))
    with pytest.raises(InputError, match="needs a tree for each sentence"):
        Preorderer(tmp_path / "model").permutations(["a b"])
    with pytest.raises(InputError, match="line 2: has a tree of 1 words for a sentence of 2"):
        Preorderer(tmp_path / "model").permutations(["a", "a b"], ["(X a)", "(X a)"])
    with pytest.raises(InputError, match="not for fr-en"):
        train(files, tmp_path / "model", PreorderSettings(method="rules"), ("fr", "en"))


def test_the_commands_work_together(smtflow, tmp_path):
    files = write_verb_final_corpus(tmp_path)
    model, text, orders, links, scores = (tmp_path / "new" / name for name in "mtols")
    smtflow("train-preorder", files.source, files.alignment, "-o", model)
    smtflow("preorder", model, files.source, "-o", text, "--permutations", orders)
    smtflow("permute-links", files.alignment, orders, "-o", links)
    smtflow("score-order", files.alignment, orders, "-o", scores, "--held-out", 10)
    assert json.loads(scores.read_text())["chunk"] == 1
    assert not any(line.split()[-1].startswith("vvfin") for line in text.read_text().splitlines())
    assert all(len(set(link.split("-"))) == 1 for link in links.read_text().split())
