import json
import math
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtflow.base.config.parser import ParserTrainingSettings, ParseSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.forests import parse_forest
from smtflow.base.formats.heads import add_missing_heads
from smtflow.base.formats.trees import format_tree, parse_tree
from smtflow.base.io.files import read_json, read_lines, write_lines
from smtflow.stages.parser.parse import Parser
from smtflow.stages.parser.score import score_parses
from smtflow.stages.parser.train import train_parser
from support.trees import all_trees, toy_tree, words

SMALL = ParserTrainingSettings(embedding_size=32, hidden_size=32, span_size=32, batch_size=5)
CLASSES = {"cat": 0, "dog": 0, "bird": 0, "okapi": 0, "red": 1, "old": 1, "mauve": 1}
AMBIGUOUS = "it sees the dog with a hat ."


def treebank(size, seed):
    random = Random(seed)
    return [add_missing_heads(toy_tree(random)) for _ in range(size)]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("parser") / "parser.bin"
    train_parser(treebank(200, 1), CLASSES, path, SMALL)
    return path


@pytest.fixture(scope="module")
def parser(model):
    return Parser(model)


def test_a_toy_grammar_is_learnt_with_tags_and_heads(parser):
    gold = [tree for tree in treebank(60, 2) if "with" not in tree.words()]
    assert parser.parse(" ".join(tree.words()) for tree in gold) == list(map(format_tree, gold))


def test_words_outside_the_treebank_are_tagged(parser):
    [line] = parser.parse(["The mauve Okapi sleeps ."])
    assert parse_tree(line).tags() == ["DT", "JJ", "NN", "VBZ", "."]


def test_a_forest_holds_both_attachments_and_is_a_distribution(parser):
    [(tree, forest)] = parser.stream([AMBIGUOUS], forests=True)
    ranked = sorted(all_trees(parse_forest(forest)), key=lambda pair: -pair[1])
    assert sum(math.exp(score) for _, score in ranked) == pytest.approx(1, abs=1e-3)
    assert format_tree(ranked[0][0]) == format_tree(parse_tree(tree), heads=False)
    assert {len(tree.children[0].children[1].children) for tree, _ in ranked[:2]} == {2, 3}


def test_a_forest_is_the_edges_of_the_best_parses(parser):
    def edges(tree):
        spans = {id(node): (node.label, start, end) for node, start, end in tree.spans()}
        return {
            tuple(spans[id(part)] for part in (node, *node.children)) for node in tree.postorder()
        }

    def ranked(size):
        settings = ParseSettings(forest_size=size, min_posterior=1e-4, min_tag_ratio=1e-3)
        [line] = parser.parse(["dog sees with"], settings, forests=True)
        return sorted(all_trees(parse_forest(line)), key=lambda pair: -pair[1])

    everything = ranked(2000)
    assert len({format_tree(tree) for tree, _ in everything}) == len(everything) > 20
    for size in (1, 2, 7):
        expected = set().union(*(edges(tree) for tree, _ in everything[:size]))
        assert set().union(*(edges(tree) for tree, _ in ranked(size))) == expected


@given(st.lists(words, min_size=1, max_size=6))
def test_any_token_comes_out_as_it_went_in(parser, tokens):
    [(tree, forest)] = parser.stream([" ".join(tokens)], ParseSettings(forest_size=5), forests=True)
    assert parse_tree(tree).words() == parse_forest(forest).words == tokens
    assert format_tree(parse_tree(tree)) == tree


def test_overlong_and_empty_sentences_keep_their_lines(model):
    parser = Parser(model)
    long = " ".join([AMBIGUOUS] * 40)
    empty, (tree, forest) = parser.stream([" ", long], forests=True)
    assert empty == ("", "")
    assert parse_tree(tree).words() == parse_forest(forest).words == long.split()
    assert all(end - start <= 150 for _, start, end in parse_tree(tree).spans()[:-1])
    assert parser.counts == {"sentences": 2, "empty": 1, "fallbacks": 1}


def test_results_depend_on_neither_threads_nor_neighbours(parser, tmp_path):
    for threads in (1, 3):
        train_parser(treebank(21, 1), CLASSES, tmp_path / str(threads), SMALL, threads=threads)
    assert (tmp_path / "1").read_bytes() == (tmp_path / "3").read_bytes()
    lines = [" ".join(tree.words()) for tree in treebank(20, 3)]
    alone = [parser.parse([line], forests=True)[0] for line in lines]
    assert parser.parse(lines, forests=True, threads=3) == alone


def test_a_truncated_model_and_an_empty_treebank_are_refused(model, tmp_path):
    (tmp_path / "cut").write_bytes(model.read_bytes()[:-100])
    with pytest.raises(InputError, match="cut"):
        Parser(tmp_path / "cut")
    with pytest.raises(InputError, match="no tree"):
        train_parser([], {}, tmp_path / "none", SMALL)


def test_brackets_are_counted_as_evalb_counts_them(tmp_path):
    gold, found = tmp_path / "gold", tmp_path / "found"
    write_lines(gold, ["(ROOT (S (NP (NP (N a))) (VP (V b) (PRT (RP c))) (X (. .))))"])
    write_lines(found, ["(TOP (S (NP (N a)) (VP (N b) (ADVP (RP c) (N .)))))"])
    scores = score_parses(found, gold)
    assert (scores["precision"], scores["recall"], scores["f1"]) == (100, 80, 88.89)
    assert (scores["tag_accuracy"], scores["exact_match"]) == (66.67, 0)
    write_lines(found, ["(S (N other))"])
    with pytest.raises(InputError, match="line 1: has other words"):
        score_parses(found, gold)


def test_the_commands_lead_from_a_treebank_to_scores(smtflow, tmp_path):
    def run(command):
        return smtflow(*command.split(), cwd=tmp_path)

    write_lines(tmp_path / "gold", map(format_tree, treebank(100, 1)))
    run("read-treebank gold --lang en -o trees")
    run("train-parser trees -o model")
    run("tree-words trees -o text")
    run("parse model text -o parses --forests forests")
    assert json.loads(run("score-parses parses trees").stdout)["f1"] > 85
    assert read_json(tmp_path / "parses.json")["sentences"] == 100
    run("export-egret forests -o egret")
    run("import-parses egret text -o imported")
    assert list(read_lines(tmp_path / "imported")) == list(read_lines(tmp_path / "parses"))
