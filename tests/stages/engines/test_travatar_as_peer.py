"""The builtin tree engine and its files, checked against the real Travatar."""

import subprocess
from collections import Counter
from random import Random

import numpy as np
import pytest

from smtflow.base.config.chart import TreeExtractSettings, TreeSearchSettings
from smtflow.base.formats.egret import format_egret, read_egret
from smtflow.base.formats.forests import parse_forest
from smtflow.base.formats.trees import format_tree
from smtflow.base.io.files import read_lines, write_lines
from smtflow.stages.decode.tree import TreeDecoder
from smtflow.stages.engines.programs import Programs
from smtflow.stages.engines.travatar.train import train
from smtflow.stages.grammars.tree_rules import extract_tree_rules, import_tree_rules
from smtflow.stages.lm.files import read_ngrams, write_ngrams
from support import chart
from support.installations import installed

NAMES = {
    "egfp": "phrase_direct",
    "fgep": "phrase_inverse",
    "egfl": "lexical_direct",
    "fgel": "lexical_inverse",
    "lfreq": "log_count",
    "p": "phrase_penalty",
}


def run(program, *arguments, lines, cwd=None):
    path = Programs("travatar", installed("travatar")).path(program)
    text = "".join(f"{line}\n" for line in lines).encode()
    done = subprocess.run([path, *arguments], input=text, cwd=cwd, check=True, capture_output=True)
    return done.stdout.decode().split("\n")[:-1]


def write_random_corpus(folder, random, noise):
    pairs = [chart.random_pair(random, noise=noise) for _ in range(100)]
    trees = [chart.random_tree(random, pair[0], widest=4) for pair in pairs]
    for tree in trees:
        for leaf in tree.preterminals():
            leaf.label = "," if leaf.word == "a" else leaf.label
    lines = [format_tree(tree) for tree, pair in zip(trees, pairs, strict=True) if pair[2]]
    return chart.write_corpus(folder, [pair for pair in pairs if pair[2]], lines), lines


@pytest.mark.parametrize("binarize", ["right", "left"])
def test_both_extract_the_same_rules_with_the_same_probabilities(tmp_path, binarize):
    installation = installed("travatar")
    files, _ = write_random_corpus(tmp_path, Random(1), noise=0)
    limits = {"phrase_length": 0, "singleton_length": 24, "rule_limit": 65535, "attach": 0}
    settings = TreeExtractSettings(binarize=binarize, compose=3, smoothing="none", **limits)
    train(*files, tmp_path / "theirs", installation, settings)
    extract_tree_rules(*files, tmp_path / "rules", settings, travatar=tmp_path / "ours")

    def rules_with_variables(path):
        """Travatar also keeps larger rules than `compose` allows, if they have no variable.

        It misnumbers a target's variables where a later one is higher in a minimal rule.
        """
        rules = Counter()
        for row in (line.split(" ||| ") for line in read_lines(path) if "x0" in line):
            probability = np.exp(float(row[2].split("egfp=")[1].split()[0]))
            rules[row[0], row[1].replace("x1", "x0")] += probability
        return dict(rules)

    expected = rules_with_variables(tmp_path / "theirs/rule-table")
    assert len(expected) > 500
    assert rules_with_variables(tmp_path / "ours") == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("writer", ["builtin", "travatar"])
def test_both_decoders_give_a_table_the_same_lists(tmp_path, writer):
    installation, random = installed("travatar"), Random(2)
    files, trees = write_random_corpus(tmp_path, random, noise=0.15)
    settings, table = TreeExtractSettings(compose=3), tmp_path / "model/rule-table"
    if writer == "builtin":
        extract_tree_rules(*files, tmp_path / "extracted", settings, travatar=table)
    else:
        train(*files, table.parent, installation, settings)
    import_tree_rules(table, tmp_path / "rules", settings)
    [model] = chart.train_language_models(files[1], orders=[3])
    write_ngrams(read_ngrams(model), tmp_path / "lm.arpa")

    # The two differ in where they glue and pass words through, so compare what needs neither.
    theirs = {name: random.uniform(0.1, 1) for name in (*NAMES, "w", "lm")} | {"unk": -1000}
    search = TreeSearchSettings(**chart.UNPRUNED, back_off=False, fragments_per_yield=1000)
    decoder = TreeDecoder(tmp_path / "rules", [model], search)
    ours = dict.fromkeys(decoder.feature_names, 0.0) | {NAMES[name]: theirs[name] for name in NAMES}
    ours |= {"word_penalty": -theirs["w"], "lm0": theirs["lm"] / np.log(10)}
    lists = decoder.decode(trees[:15], ours | {"glue": -1000, "unknown_word": 10}, nbest=5)
    write_lines(tmp_path / "ini", ["[tm_file]", "model/rule-table", "", "[lm_file]", "lm.arpa"])
    options = "-config_file ini -binarize rightrp -search cp -pop_limit 100000 -chart_limit 0 "
    options += "-nbest 5 -nbest_uniq true -nbest_out nbest -weight_vals"
    weights = " ".join(f"{name}={weight}" for name, weight in theirs.items())
    run("travatar", *options.split(), weights, lines=trees[:15], cwd=tmp_path)
    rows = (line.split(" ||| ") for line in read_lines(tmp_path / "nbest"))
    expected = [float(row[2]) for row in rows if float(row[2]) > -500]
    assert len(expected) > 25
    found = [score for entries in lists for score in entries.scores if score > -500]
    np.testing.assert_allclose(found, expected, atol=2e-3)


def test_travatar_reads_our_egret_forests_and_we_read_its_own():
    nodes = "0,1,$( 1,2,T 1,2,U 2,3,T 0,2,P 1,3,Q 0,3,S"
    edges = "0,0,w0 1,0,w1 2,0,w1 3,0,w2 4,-0.10536,0,1 4,-2.30259,0,2 5,0,2,3 "
    edges += "6,-0.35667,4,3 6,-1.20397,0,5"
    forest = parse_forest(f"( ||| a[0,1]\t{nodes}\t{edges}")
    lines = [*format_egret(forest, 1), *format_egret(None, 2), *format_egret(forest, 3)]
    back = run("tree-converter", "-input_format", "egret", "-output_format", "egret", lines=lines)

    def scores(forest):
        named = forest.nodes.__getitem__
        return {(named(head), *map(named, tails)): score for head, score, tails in forest.edges}

    first, failed, third = read_egret(back)
    assert (first.words, failed, third.words) == (forest.words, None, forest.words)
    assert scores(first) == pytest.approx(scores(forest), abs=1e-4)
