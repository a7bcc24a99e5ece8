import itertools
import math
from collections import Counter
from random import Random

import pytest

from smtflow.base.config.chart import TreeExtractSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.trees import flat_tree, format_tree
from smtflow.base.io.files import read_json, read_lines, split_tokens, write_lines
from smtflow.stages.decode.tree import TreeDecoder
from smtflow.stages.grammars.tree_rules import extract_tree_rules, import_tree_rules
from support import chart


def exported(folder, pairs, trees, **settings):
    """The features of each (source, target) in the Travatar table."""
    files = chart.write_corpus(folder, pairs, trees)
    parsed = TreeExtractSettings(**settings)
    extract_tree_rules(*files, folder / "rules", parsed, travatar=folder / "table")
    lines = list(read_lines(folder / "table"))
    assert lines == sorted(lines, key=str.encode)
    return {
        (source, target): {name: float(n) for name, n in (f.split("=") for f in features.split())}
        for source, target, features in (line.split(" ||| ") for line in lines)
    }


def slow_ghkm(tree, pair, settings):
    """Yields each rule of a binary tree, with the positions of its target words."""
    _, target, links = pair
    spans = {id(node): range(start, end) for node, start, end in tree.spans()}

    def image(node):
        linked = [t for s, t in links if s in spans[id(node)]]
        span = range(min(linked), max(linked) + 1) if linked else range(0)
        return span if chart.is_consistent(links, spans[id(node)], span) else None

    def fragments(node):
        """Each as its text, the nodes of its variables, and its number of minimal rules."""
        own = image(node) is not None
        if node.is_preterminal:
            return [(f'{node.label} ( "{node.word}" )', [], own)]
        options = [
            fragments(child) + [(f"x{{}}:{child.label}", [child], 0)] * (image(child) is not None)
            for child in node.children
        ]
        return [
            (
                f"{node.label} ( {' '.join(part[0] for part in parts)} )",
                [gap for part in parts for gap in part[1]],
                own + sum(part[2] for part in parts),
            )
            for parts in itertools.product(*options)
        ]

    free = set(range(len(target))) - {t for _, t in links}
    for node in tree.postorder():
        if node.is_preterminal and all(s not in spans[id(node)] for s, _ in links):
            yield fragments(node)[0][0], "", []
        for text, gaps, size in fragments(node) if (tight := image(node)) else ():
            if size > settings["compose"] or len(gaps) > settings["max_gaps"]:
                continue
            for before, after in itertools.product(range(settings["attach"] + 1), repeat=2):
                span = range(tight.start - before, tight.stop + after)
                if set(span) - set(tight) <= free:
                    kept = [at for at in span if not any(at in image(gap) for gap in gaps)]
                    items = [(at, f'"{target[at]}"') for at in kept]
                    items += [(image(gap).start, f"x{n}") for n, gap in enumerate(gaps)]
                    yield text.format(*range(4)), " ".join(i for _, i in sorted(items)), kept


@pytest.mark.parametrize(("compose", "max_gaps", "attach"), [(1, 4, 0), (6, 3, 1), (3, 2, 2)])
def test_rules_equal_those_of_slow_extraction(tmp_path, compose, max_gaps, attach):
    random = Random(compose)
    pairs = [pair for _ in range(60) if (pair := chart.random_pair(random, "abc"))[2]]
    trees = [chart.random_tree(random, pair[0]) for pair in pairs]
    limits = {"compose": compose, "max_gaps": max_gaps, "attach": attach}
    keep_all = {"singleton_length": 24, "rule_limit": 9999, "max_words": 20, "smoothing": "none"}
    table = exported(tmp_path, pairs, list(map(format_tree, trees)), **limits, **keep_all)

    counts, totals, lexical = Counter(), Counter(), {}
    for tree, pair, factors in zip(trees, pairs, chart.lexical_factors(pairs, 1), strict=True):
        for source, target, kept in slow_ghkm(tree, pair, limits):
            counts[source, target] += 1
            totals[source] += 1
            lexical[source, target] = sum(factors[at] for at in kept)
    assert table.keys() == counts.keys()
    for rule, count in counts.items():
        assert table[rule]["egfp"] == pytest.approx(math.log(count / totals[rule[0]]), abs=1e-5)
        assert lexical[rule] - 1e-4 <= table[rule]["egfl"] <= 0


def test_kneser_ney_backs_off_from_the_fragment_to_its_yield(tmp_path):
    seen = {("T", "A"): 4, ("T", "B"): 1, ("U", "A"): 3, ("U", "B"): 2, ("V", "C"): 1}
    examples = list(Counter(seen).elements())
    pairs = [(["a"], [word], [(0, 0)]) for _, word in examples]
    table = exported(tmp_path, pairs, [f"({tag} a)" for tag, _ in examples])

    n = Counter(seen.values())
    discount = {c: c - (c + 1) * n[1] / (n[1] + 2 * n[2]) * n[c + 1] / n[c] for c in (1, 2, 3)}
    given_yield = (3 - discount[3]) / 11
    expected = (1 - discount[1]) / 5 + (discount[1] + discount[3]) / 5 * given_yield
    rule = table['T ( "a" )', '"B"']
    assert rule["egfp"] == pytest.approx(math.log(expected), abs=1e-5)
    assert rule["fgep"] == pytest.approx(math.log((3 - discount[3]) / 3), abs=5e-3)


@pytest.mark.parametrize(
    ("settings", "top"),
    [
        ({}, "S ( x0:S' x1:. )"),
        ({"raise_punctuation": False}, "S ( x0:A x1:S' )"),
        ({"binarize": "left"}, "S ( x0:S' x1:. )"),
    ],
)
def test_binarisation(tmp_path, settings, top):
    pair = (list("abc."), list("ABC."), [(at, at) for at in range(4)])
    table = exported(tmp_path, [pair], ["(S (A a) (B-HD b) (C c) (. .))"], compose=1, **settings)
    assert (top, "x0 x1") in table
    deepest = {"binarize": "x0:A x1:B", "raise_punctuation": "x0:C x1:."}
    assert (f"S' ( {deepest.get(next(iter(settings), ''), 'x0:B x1:C')} )", "x0 x1") in table


def test_awkward_words_survive_extraction_export_and_import(tmp_path):
    words = chart.AWKWARD_WORDS
    pair = (words, words[::-1], [(at, at) for at in range(len(words))])
    tree = format_tree(flat_tree(words))
    exported(tmp_path, [pair], [tree])
    import_tree_rules(tmp_path / "table", tmp_path / "imported", TreeExtractSettings())
    for name in "rules", "imported":
        decoder = TreeDecoder(tmp_path / name, [])
        assert decoder.decode([tree], decoder.default_weights)[0].texts == [" ".join(words[::-1])]


def test_the_table_is_the_same_with_any_threads_and_memory(tmp_path, smtflow):
    random = Random(1)
    pairs = [chart.random_pair(random, longest=12) for _ in range(1200)]
    trees = [format_tree(chart.random_tree(random, pair[0], widest=4)) for pair in pairs]
    trees[0] = "(())"
    files = chart.write_corpus(tmp_path, pairs, trees)
    extract_tree_rules(*files, tmp_path / "one", TreeExtractSettings())
    smtflow("extract-tree-rules", *files, "-o", tmp_path / "many", "--threads", 3, "--memory-mb", 2)
    assert (tmp_path / "one").read_bytes() == (tmp_path / "many").read_bytes()
    counts = read_json(tmp_path / "many.json")
    assert counts["skipped"] == 1 + sum(not links for _, _, links in pairs[1:])


@pytest.mark.parametrize(
    ("trees", "message"),
    [
        (["(T a)", "(T a"], "source, line 2: is not a tree"),
        (["(T a)", "a\t0,1,T\t0,0,w0"], "source, line 2: holds a tab"),
        (["(T a)"], "has 1 lines, but .* has 2"),
        (["(T a)", "(T a)"], "alignment, line 2: the link 1-0 is outside"),
    ],
)
def test_bad_training_files_are_named(tmp_path, trees, message):
    files = chart.write_corpus(tmp_path, [("a", "A", [(0, 0)]), ("aa", "A", [(1, 0)])], trees)
    with pytest.raises(InputError, match=message):
        extract_tree_rules(*files, tmp_path / "rules", TreeExtractSettings())


def test_import_reads_all_of_travatars_columns(tmp_path, smtflow):
    wide = "P ( x0:T P ( x1:T P ( x2:T P ( x3:T x4:T ) ) ) ) ||| x0 x1 x2 x3 x4 ||| p=1"
    lines = [
        'P ( T ( "a" ) x0:T ) ||| x0:T "A" @ P ||| egfp=-1.5 w=1 own=2 ||| 1 10 47 ||| 0-0',
        'T ( "b" ) ||| "B" ||| egfp=-0.25',
        wide,
    ]
    write_lines(tmp_path / "table", lines)
    smtflow("import-tree-rules", tmp_path / "table", "-o", tmp_path / "rules")
    assert read_json(tmp_path / "rules.json")["too_large"] == 1
    decoder = TreeDecoder(tmp_path / "rules", [])
    [found] = decoder.decode(["(P (T a) (T b))"], decoder.default_weights)
    assert found.texts == ["B A"]
    assert found.features[0][decoder.feature_names.index("phrase_direct")] == -1.75


def test_a_damaged_travatar_rule_is_refused_or_usable(tmp_path):
    random, refused = Random(2), 0
    rule = split_tokens('P ( T ( "a" ) Q ( x0:T x1:U ) ) ||| x1 "A" x0 @ P ||| egfp=-1 ||| 1')
    for _ in range(300):
        tokens = list(rule)
        for _ in range(random.randint(1, 3)):
            at = random.randrange(len(tokens))
            tokens[at : at + random.randint(0, 2)] = random.sample([*rule, "x9", "p=nan"], 1)
        write_lines(tmp_path / "table", ['T ( "b" ) ||| "B" ||| p=1', " ".join(tokens)])
        try:
            import_tree_rules(tmp_path / "table", tmp_path / "rules", TreeExtractSettings())
        except InputError as error:
            assert (error.line, str(error.path)) == (2, str(tmp_path / "table"))
            refused += 1
        else:
            decoder = TreeDecoder(tmp_path / "rules", [])
            [found] = decoder.decode(["(P (T a) (Q (T b) (U c)))"], decoder.default_weights)
            assert "B" in found.texts[0].split()
    assert 0 < refused < 300
