import functools
import itertools
from collections import defaultdict
from random import Random
from types import SimpleNamespace

import pytest

from smtflow.base.config.chart import TreeExtractSettings, TreeSearchSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.forests import (
    Edge,
    Forest,
    Node,
    format_forest,
    parse_forest,
    tree_to_forest,
)
from smtflow.base.formats.trees import flat_tree, format_tree
from smtflow.base.io.files import read_lines
from smtflow.stages.decode.tree import TreeDecoder
from smtflow.stages.grammars.tree_rules import extract_tree_rules, import_tree_rules
from support import chart

EXACT = TreeSearchSettings(
    **chart.UNPRUNED,
    forest_beam=None,
    fragment_limit=10**6,
    fragments_per_yield=10**6,
    back_off=False,
)
TRAVATAR_NAMES = {
    "egfp": "phrase_direct",
    "fgep": "phrase_inverse",
    "egfl": "lexical_direct",
    "fgel": "lexical_inverse",
    "lfreq": "log_count",
    "p": "phrase_penalty",
    "w": "word_penalty",
}


@pytest.fixture(scope="module")
def system(tmp_path_factory):
    folder, random = tmp_path_factory.mktemp("tree"), Random(1)
    pairs = [chart.random_pair(random, "abc", noise=0.08) for _ in range(150)]
    trees = [format_tree(chart.random_tree(random, pair[0])) for pair in pairs]
    files = chart.write_corpus(folder, pairs, trees)
    settings = TreeExtractSettings(rule_limit=2)
    extract_tree_rules(*files, folder / "rules", settings, travatar=folder / "table")
    import_tree_rules(folder / "table", folder / "imported", settings)
    return SimpleNamespace(
        folder=folder, rules=folder / "rules", lms=chart.train_language_models(files[1])
    )


def random_forest(random, words, widest=2, trees=3):
    """The union of some random trees, with random scores."""
    edges = defaultdict(dict)
    for _ in range(trees):
        forest = tree_to_forest(chart.random_tree(random, words, widest))
        heights = []  # In a unary chain, which keeps the union free of cycles.
        for edge in forest.edges:
            heights.append(heights[edge.tails[0]] + 1 if len(edge.tails) == 1 else 0)
        keys = [(n.end - n.start, h, n) for n, h in zip(forest.nodes, heights, strict=True)]
        for edge in forest.edges:
            edges[keys[edge.head]][tuple(keys[tail] for tail in edge.tails)] = 0
        edges[len(words), 9, Node(0, len(words), "ROOT")][keys[-1],] = 0
    keys = sorted(edges)
    scored = [
        Edge(head, -random.randint(0, 16) / 8, tuple(map(keys.index, tails)))
        for head, key in enumerate(keys)
        for tails in edges[key]
    ]
    return Forest(words, [key[2] for key in keys], scored)


def all_translations(forest, table, weights):
    """Tries every fragment of a binary forest against the text of a Travatar table."""
    rules = defaultdict(list)
    for line in read_lines(table):
        source, target, features = line.split(" ||| ")
        values = (feature.split("=") for feature in features.replace("w=", "w=-").split())
        score = sum(weights[TRAVATAR_NAMES[name]] * float(value) for name, value in values)
        items = [int(item[1:]) if item[0] == "x" else item[1:-1] for item in target.split()]
        rules[source].append((items, score))

    def edges(node):
        return [edge for edge in forest.edges if edge.head == node]

    @functools.cache
    def fragments(node):
        start, _, label = forest.nodes[node]
        found = []
        for edge in edges(node):
            options = [
                [(f"x{{}}:{forest.nodes[tail].label}", (tail,), 0), *fragments(tail)]
                for tail in edge.tails
            ]
            for parts in itertools.product(*options):
                inside = " ".join(part[0] for part in parts) or f'"{forest.words[start]}"'
                gaps = tuple(gap for part in parts for gap in part[1])
                found.append((f"{label} ( {inside} )", gaps, edge.score + sum(p[2] for p in parts)))
        return found

    @functools.cache
    def of_node(node):
        translations = {}
        for text, gaps, parse in fragments(node):
            for target, score in rules[text.format(*range(9))]:
                score += weights["parse"] * parse
                chart.apply_rule(translations, target, score, list(map(of_node, gaps)))
        for _, parse, tails in edges(node):
            score = weights["parse"] * parse + weights["phrase_penalty"]
            if tails:
                gaps = list(map(of_node, tails))
                chart.apply_rule(translations, range(len(tails)), score + weights["glue"], gaps)
            elif not translations:
                score = weights["parse"] * parse + chart.pass_through_score(weights)
                translations[forest.words[forest.nodes[node].start],] = score
        return translations

    def best_parse(node):
        return max(edge.score + sum(map(best_parse, edge.tails)) for edge in edges(node))

    root = len(forest.nodes) - 1
    offset = weights["parse"] * best_parse(root)
    return {words: score - offset for words, score in of_node(root).items()}


@pytest.mark.parametrize("table", ["rules", "imported"])
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("algorithm", ["sweep", "cube_pruning"])
def test_unpruned_search_equals_exhaustive_search(system, table, seed, algorithm):
    random = Random(seed)
    search = EXACT.model_copy(update={"algorithm": algorithm})
    decoder = TreeDecoder(system.folder / table, system.lms, search)
    forest = random_forest(random, random.choices("aabbccz", k=4), trees=1 + seed % 3)
    used = {*TRAVATAR_NAMES.values(), "parse", "glue", "unknown_word", "lm0", "lm1"}
    weights = {
        name: weight * (name in used)
        for name, weight in chart.random_weights(random, decoder).items()
    }
    [found] = decoder.decode([format_forest(forest)], weights, nbest=50)
    translations = all_translations(forest, system.folder / "table", weights)
    chart.assert_lists_the_best(found, translations, system.lms, weights, 50)


def forests(count):
    random = Random(3)
    sentences = [random.choices("aabbccz", k=random.randint(1, 15)) for _ in range(count)]
    return [random_forest(random, words, widest=4) for words in sentences]


def test_a_forest_of_one_tree_gives_the_result_of_the_tree(system):
    decoder, random = TreeDecoder(system.rules, system.lms), Random(2)
    trees = [forest.best_tree() for forest in forests(10)]
    single = [
        Forest(f.words, f.nodes, [edge._replace(score=-random.random()) for edge in f.edges])
        for f in map(tree_to_forest, trees)
    ]
    from_trees = decoder.decode(list(map(format_tree, trees)), decoder.default_weights, 20)
    from_forests = decoder.decode(list(map(format_forest, single)), decoder.default_weights, 20)
    assert chart.as_data(from_forests) == chart.as_data(from_trees)


def test_features_times_weights_give_the_scores_with_any_threads(system):
    decoder, lines = TreeDecoder(system.rules, system.lms), list(map(format_forest, forests(15)))
    weights = chart.random_weights(Random(4), decoder)
    lists = decoder.decode(lines, weights, nbest=30)
    chart.assert_scores_follow_from_features(decoder, lists, weights, system.lms)
    assert chart.as_data(decoder.decode(lines, weights, 30, threads=3)) == chart.as_data(lists)


@pytest.mark.parametrize(
    ("tree", "translation", "feature"),
    [
        ("(Y (Z a) (Z b))", "AB", "backoffs"),
        ("(Y (Z a) (Y (Z b) (Z new)))", "AB new", "loose_phrases"),
    ],
)
def test_backing_off_ignores_labels_and_brackets(tmp_path, tree, translation, feature):
    pair = (["c", "a", "b"], ["C", "AB"], [(0, 0), (1, 1), (2, 1)])
    files = chart.write_corpus(tmp_path, [pair], ["(P (P (T c) (T a)) (T b))"])
    extract_tree_rules(*files, tmp_path / "rules", TreeExtractSettings())
    decoder = TreeDecoder(tmp_path / "rules", [])
    [found] = decoder.decode([tree], decoder.default_weights)
    assert found.texts == [translation]
    assert found.features[0][decoder.feature_names.index(feature)] == 1
    [strict] = TreeDecoder(tmp_path / "rules", [], EXACT).decode([tree], decoder.default_weights)
    assert strict.texts[0].startswith("a b")


def test_empty_long_and_deep_sentences(system):
    decoder, random = TreeDecoder(system.rules, system.lms), Random(5)
    words = random.choices("abc", k=300)
    long = [format_tree(flat_tree(words)), format_forest(random_forest(random, words, widest=5))]
    deep = "(P " * 5000 + "(T z)" + ")" * 5000
    lists = decoder.decode(["", deep, *long], decoder.default_weights, nbest=5)
    assert lists[0].texts == [""]
    assert "z" in lists[1].texts[0].split()
    assert all(len(found.texts[0].split()) > 150 for found in lists[2:])


@pytest.mark.parametrize("spell", [format_forest, lambda forest: format_tree(forest.best_tree())])
def test_damaged_lines_are_refused_unless_the_python_reader_takes_them(system, spell):
    decoder, random, refused = TreeDecoder(system.rules, []), Random(6), 0
    for _ in range(300):
        line = list(spell(random_forest(random, list("xyz"), widest=3, trees=2)))
        at = random.randrange(len(line))
        line[at : at + random.randint(0, 2)] = random.choice("() \t,w019-P")
        try:
            expected = parse_forest("".join(line)).words
        except InputError:
            expected = None
        try:
            [_, found] = decoder.decode(["", "".join(line)], decoder.default_weights)
        except InputError as error:
            assert (expected, error.line) == (None, 2)
            refused += 1
        else:
            assert expected and set(expected) <= set(found.texts[0].split())
    assert 0 < refused < 300
