"""What the Travatar engine does without the programs."""

import math
import re
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtflow.base.config.chart import TreeExtractSettings, TreeSearchSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.forests import format_forest, tree_to_forest
from smtflow.base.formats.trees import Tree, format_tree
from smtflow.base.io.files import read_lines, write_lines
from smtflow.stages.engines.travatar import check_settings, table
from smtflow.stages.engines.travatar.corpus import write_corpus
from smtflow.stages.engines.travatar.decoder import prepare_input
from smtflow.stages.engines.travatar.escapes import escape, escape_arpa, unescape
from smtflow.stages.engines.travatar.features import format_weights, list_features, parse_nbest

PIECES = [*'%|"[]()\\\0\r\f-7Cä', "NULL", "<UNK>", "<s>", "</s>", "<unk>", "LRB", "RRB", "0,1"]
words = st.lists(st.sampled_from(PIECES), min_size=1, max_size=4).map("".join)


@given(st.lists(words, min_size=1, max_size=3))
def test_escaping_is_reversible_and_leaves_nothing_reserved(sentence):
    escaped = escape(" ".join(sentence))
    assert unescape(escaped) == " ".join(sentence)
    assert escaped.split() == [escape(word) for word in sentence]
    assert not re.search(r'[|"\[()\0]', escaped)
    assert not {"NULL", "<UNK>", "<s>", "</s>", "<unk>"} & set(escaped.split())


@given(words)
def test_a_word_is_spelt_alike_in_text_trees_forests_and_arpa(word):
    tree, spelt = Tree("P", [Tree("T", word=word)]), escape(word)
    assert prepare_input(format_forest(tree_to_forest(tree)), 1).text.split("\n")[1] == spelt
    if "\r" not in word:  # Neither a tree line nor a language model can hold it.
        assert prepare_input(format_tree(tree), 1).text == f"(P (T {spelt}))"
        in_arpa = "\\" + word if re.fullmatch(r"\\*<(/?s|unk)>", word) else word
        assert escape_arpa(f"-1\t<s> {in_arpa}\t-2\n") == f"-1\t<s> {spelt}\t-2\n"


def test_settings_that_travatar_lacks_are_refused_unless_they_change_nothing():
    check_settings(TreeExtractSettings(), TreeSearchSettings())
    check_settings({"phrase_length": 0, "compose": 2}, {"back_off": False, "pop_limit": 9})
    with pytest.raises(InputError, match="extraction has nothing like `phrase_length: 3`"):
        check_settings(TreeExtractSettings(phrase_length=3), {})
    with pytest.raises(InputError, match="search has nothing like `forest_beam"):
        check_settings({}, {"forest_beam": 2})


def test_lists_come_in_our_units_and_weights_go_in_travatars():
    features = list_features(1)
    weights = [{"word_penalty": -1.0, "lm0": 0.5}.get(feature.name, 0.0) for feature in features]
    sent = dict(item.split("=") for item in format_weights(features, weights).split())
    assert (float(sent["w"]), float(sent["lm0"])) == (1, 0.5 * math.log(10))
    lines = ["0 ||| %7C -LRB- ||| -0.3 ||| w=2 lm0=-2", "0 ||| a ||| -2.5 ||| lm0=-3 w=1"]
    lines.append("0 ||| a ||| -3.6 ||| lm0=-4 w=1")
    (first, found), (second, _) = parse_nbest([*lines, "1 ||| b ||| 0 ||| "], features, weights)
    assert (first, second, found.texts) == (0, 1, ["| (", "a"])
    np.testing.assert_allclose(found.scores, [2 - math.log(10), 1 - 1.5 * math.log(10)], atol=1e-6)


@pytest.mark.parametrize(
    "line",
    ["0 ||| a ||| 1", "x ||| a ||| 1 ||| p=1", "0 ||| a ||| 1 ||| q=1", "0 ||| a ||| 1 ||| p=nan"],
)
def test_a_damaged_list_is_refused(line):
    with pytest.raises(ValueError):
        list(parse_nbest([line], list_features(0), [0.0] * 9))


def test_the_index_picks_the_rules_whose_runs_all_occur(tmp_path):
    random, rules = Random(1), {}
    for _ in range(300):
        leaves = random.choices(["a", "b", "c", "x0:T", None], k=random.randint(1, 4))
        spelt = [f'x1:Q ( "{leaf}" )' if leaf else f"x{at}:T" for at, leaf in enumerate(leaves)]
        runs = " ".join(leaf or "|" for leaf in leaves).split("|")
        for target in ('"A"', '"B"'):
            line = f"P ( {' '.join(spelt)} ) ||| {target} ||| p=1 ||| 1 2 1 ||| "
            rules[line] = [run.strip() for run in runs if run.strip()]
    write_lines(tmp_path / table.RULES, sorted(rules))
    write_lines(tmp_path / table.CONFIGURATION, [])
    counts = {"rules": len(rules), "fragments": len(rules) // 2, "rule_instances": len(rules)}
    assert table.write_index(tmp_path) == counts
    for sentences in (["a b c a"], ["x0:T a", "c c"], ["z"]):
        table.RuleTable(tmp_path).write_rules_for(map(str.split, sentences), tmp_path / "picked")
        text = f" {' | '.join(sentences)} "
        expected = [line for line in sorted(rules) if all(f" {r} " in text for r in rules[line])]
        assert list(read_lines(tmp_path / "picked")) == expected
        assert 0 < len(expected) < len(rules)
    write_lines(tmp_path / table.RULES, sorted(rules)[1:])
    with pytest.raises(InputError, match="not of the size"):
        table.RuleTable(tmp_path)


@pytest.mark.parametrize(
    ("tree", "links", "message"),
    [
        ("(T a)", "0-1", "links, line 2: '0-1' is not a link"),
        ("(T a)", "0", "links, line 2: '0' is not a link"),
        ("(T a", "0-0", "trees, line 2: is not a tree"),
        ("a\t0,1,T\t0,0,w0", "0-0", "trees, line 2: holds a tab"),
        ("(T a)", "0-0\n0-0", "has 2 lines"),
        ("(T a)", "", "has no pair"),
    ],
)
def test_faulty_training_data_is_named(tmp_path, tree, links, message):
    files = [tmp_path / "given" / name for name in ("trees", "target", "links")]
    for path, lines in zip(files, (["", tree], ["A", "A"], ["0-0", links]), strict=True):
        write_lines(path, lines)
    with pytest.raises(InputError, match=message):
        write_corpus(*files, tmp_path)
