import math
import random
from collections import Counter, defaultdict
from itertools import combinations, product

import pytest

from smtflow.base.config.phrase import PhraseTableSettings
from smtflow.base.errors import InputError
from smtflow.stages.phrases.extract import extract_phrases
from support.phrase_tables import random_corpus, read_table, train_table, write_corpus


def consistent_blocks(source, target, links):
    spans = product(*(combinations(range(len(side) + 1), 2) for side in (source, target)))
    for (f0, f1), (e0, e1) in spans:
        inside = [(f0 <= f < f1, e0 <= e < e1) for f, e in links]
        if (True, True) in inside and all(a == b for a, b in inside):
            yield f0, f1, e0, e1


def orientation(monotone_link, swap_link, monotone_block, swap_block):
    if monotone_link != swap_link:
        return 0 if monotone_link else 1
    return 0 if monotone_block else 1 if swap_block else 2


def occurrences(corpus, max_length, hierarchical):
    """From each pair to the links and two orientations of each of its occurrences."""
    found = defaultdict(list)
    for source, target, links in corpus:
        blocks = list(consistent_blocks(source, target, links))
        others = blocks if hierarchical else []
        points = {*links, (-1, -1), (len(source), len(target))}
        for f0, f1, e0, e1 in blocks:
            if max(f1 - f0, e1 - e0) > max_length:
                continue
            previous = orientation(
                (f0 - 1, e0 - 1) in points,
                (f1, e0 - 1) in points,
                any(b[1] == f0 and b[3] == e0 for b in others),
                any(b[0] == f1 and b[3] == e0 for b in others),
            )
            following = orientation(
                (f1, e1) in points,
                (f0 - 1, e1) in points,
                any(b[0] == f1 and b[2] == e1 for b in others),
                any(b[1] == f0 and b[2] == e1 for b in others),
            )
            inner = tuple((f - f0, e - e0) for f, e in links if f0 <= f < f1)
            found[tuple(source[f0:f1]), tuple(target[e0:e1])].append((inner, previous, following))
    return found


def word_counts(corpus):
    counts = Counter()
    for source, target, links in corpus:
        counts.update((source[f], target[e]) for f, e in links)
        counts.update((w, None) for f, w in enumerate(source) if all(f != a for a, _ in links))
        counts.update((None, w) for e, w in enumerate(target) if all(e != b for _, b in links))
    return counts


def lexical_weight(counts, pair, links, side):
    """Of the words of pair[side], given the other side."""
    weight = 1
    for position, word in enumerate(pair[side]):
        partners = [pair[1 - side][link[1 - side]] for link in links if link[side] == position]
        shares = [
            counts[(partner, word) if side else (word, partner)]
            / sum(count for key, count in counts.items() if key[1 - side] == partner)
            for partner in partners or [None]
        ]
        weight *= sum(shares) / len(shares)
    return weight


@pytest.mark.parametrize("reordering", ["word", "hierarchical"])
@pytest.mark.parametrize("max_length", [1, 3, 7])
def test_extraction_agrees_with_brute_force(tmp_path, reordering, max_length):
    corpus = random_corpus(random.Random(max_length), 60)
    settings = {"max_length": max_length, "reordering": reordering, "smoothing": "none"}
    table = read_table(train_table(tmp_path, corpus, **settings))
    expected = occurrences(corpus, max_length, reordering == "hierarchical")
    assert table.keys() == expected.keys()
    words = word_counts(corpus)
    totals = Counter()
    for pair, seen in expected.items():
        totals.update(dict.fromkeys(pair, len(seen)))
    for pair, seen in expected.items():
        scores = [len(seen) / totals[pair[1]], len(seen) / totals[pair[0]]]
        for direction, kind in product((1, 2), range(3)):
            scores.append((sum(s[direction] == kind for s in seen) + 0.5) / (len(seen) + 1.5))
        assert [table[pair][0], table[pair][2], *table[pair][4:]] == pytest.approx(scores, rel=1e-4)
        alignments = Counter(links for links, _, _ in seen)
        commonest = [links for links, n in alignments.items() if n == max(alignments.values())]
        for side, value in enumerate((table[pair][1], table[pair][3])):
            weights = [lexical_weight(words, pair, links, side) for links in commonest]
            assert any(math.isclose(value, weight, rel_tol=1e-4) for weight in weights)


@pytest.mark.parametrize("smoothing", ["good_turing", "kneser_ney"])
def test_smoothing_follows_its_formula(tmp_path, smoothing):
    corpus = random_corpus(random.Random(5), 300, longest=4)
    table = read_table(train_table(tmp_path, corpus, smoothing=smoothing))
    counts = {pair: len(seen) for pair, seen in occurrences(corpus, 7, False).items()}
    n = Counter(counts.values())
    partners = Counter(phrase for pair in counts for phrase in pair)
    totals = Counter(phrase for pair in Counter(counts).elements() for phrase in pair)
    for (source, target), count in counts.items():
        if smoothing == "good_turing":
            ratios = [(c + 1) / c * (n[c + 1] + 0.1) / (n[c] + 0.1) for c in range(1, count + 1)]
            smoothed = count * min(1, max(ratios)) if count < 9 else count
        else:
            c = min(count, 3)
            discount = min(c - 0.1, c - (c + 1) * n[1] / (n[1] + 2 * n[2]) * n[c + 1] / n[c])
            smoothed = count - discount + discount * partners[source] * partners[target] / n.total()
        expected = [smoothed / totals[target], smoothed / totals[source]]
        assert table[source, target][0:3:2] == pytest.approx(expected, rel=1e-4)


def test_spilling_and_threads_do_not_change_the_file(tmp_path):
    paths = write_corpus(tmp_path, random_corpus(random.Random(1), 4000, longest=12))
    roomy = extract_phrases(*paths, tmp_path / "roomy", PhraseTableSettings())
    tight = extract_phrases(*paths, tmp_path / "tight", PhraseTableSettings(), 3, memory_mb=1)
    assert roomy["spilled_bytes"] == 0 < tight["spilled_bytes"]
    assert (tmp_path / "roomy").read_bytes() == (tmp_path / "tight").read_bytes()
    assert len(list(tmp_path.iterdir())) == len(paths) + 2


def test_a_corpus_without_links_is_refused(tmp_path):
    with pytest.raises(InputError, match="no links"):
        train_table(tmp_path, [(["a"], ["x"], []), ([], [], [])])
