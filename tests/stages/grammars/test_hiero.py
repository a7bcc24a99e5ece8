import functools
import itertools
import math
from collections import Counter, defaultdict
from random import Random
from types import SimpleNamespace

import pytest

from smtflow.base.config.chart import HieroExtractSettings, HieroSearchSettings
from smtflow.base.config.pack import PackSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.packed_arrays import pack_arrays
from smtflow.base.io.files import read_json
from smtflow.stages.decode.hiero import HieroDecoder
from smtflow.stages.grammars.hiero import extract_hiero, pack_hiero
from support import chart

EXACT = HieroSearchSettings(**chart.UNPRUNED, sample_size=10**6)


def spans(length, widest):
    pairs = itertools.combinations(range(length + 1), 2)
    return [range(start, end) for start, end in pairs if end - start <= widest]


def cut(words, span, gaps):
    """The span's words, with each gap replaced by its number; and the words' positions."""
    kept = [at for at in span if not any(at in gap for gap in gaps)]
    items = [(at, words[at]) for at in kept] + [(gap[0], n) for n, gap in enumerate(gaps)]
    return tuple(item for _, item in sorted(items)), kept


def unnumbered(side):
    return tuple(None if isinstance(item, int) else item for item in side)


def rules_of_phrase_pair(pair, outer, phrase_pairs, limits):
    inner = [
        gap
        for gap in phrase_pairs
        if len(gap[0]) >= limits.min_gap and all(set(gap[i]) <= set(outer[i]) for i in (0, 1))
    ]
    for count in range(limits.max_gaps + 1):
        for gaps in itertools.combinations(inner, count):
            if count == 2 and (
                gaps[0][0].stop >= gaps[1][0].start or {*gaps[0][1]} & {*gaps[1][1]}
            ):
                continue
            source, target = (cut(pair[i], outer[i], [gap[i] for gap in gaps]) for i in (0, 1))
            if len(source[0]) <= limits.max_symbols and any(s in source[1] for s, _ in pair[2]):
                yield source, target


def slow_grammar(pairs, limits):
    """The fractional count of each rule, and its lexical weights."""
    counts, lexical = Counter(), defaultdict(lambda: [-math.inf, -math.inf])
    factors = [chart.lexical_factors(pairs, side) for side in (0, 1)]
    for index, pair in enumerate(pairs):
        candidates = itertools.product(*(spans(len(pair[i]), limits.max_span) for i in (0, 1)))
        phrase_pairs = [both for both in candidates if chart.is_consistent(pair[2], *both)]
        for outer in phrase_pairs:
            rules = list(rules_of_phrase_pair(pair, outer, phrase_pairs, limits))
            for sides in rules:
                rule = unnumbered(sides[0][0]), sides[1][0]
                counts[rule] += 1 / len(rules)
                for i in (0, 1):
                    weight = sum(factors[i][index][at] for at in sides[i][1])
                    lexical[rule][i] = max(lexical[rule][i], weight)
    return counts, lexical


def good_turing(counts):
    n = Counter(math.ceil(count - 1e-5) for count in counts.values())
    factors = [0.01]
    for c in range(1, 9):
        factors.append(min(1, max(factors[-1], (c + 1) / c * (n[c + 1] + 0.1) / (n[c] + 0.1))))
    return {
        rule: count * factors[math.ceil(count - 1e-5)] if count < 8.00001 else count
        for rule, count in counts.items()
    }


@pytest.fixture(scope="module")
def system(tmp_path_factory):
    folder, random = tmp_path_factory.mktemp("hiero"), Random(1)
    files = chart.write_corpus(folder, [chart.random_pair(random, noise=0.08) for _ in range(25)])
    extract_hiero(*files, folder / "model", HieroExtractSettings())
    return SimpleNamespace(model=folder / "model", lms=chart.train_language_models(files[1]))


@pytest.mark.parametrize(
    "limits",
    [{}, {"max_span": 5, "max_symbols": 4, "min_gap": 1}, {"max_gaps": 1, "smoothing": "none"}],
)
def test_rules_and_scores_equal_those_of_slow_extraction(tmp_path, limits):
    random, settings = Random(2), HieroExtractSettings(**limits)
    pairs = [chart.random_pair(random, "abc", longest=9) for _ in range(20)]
    extract_hiero(*chart.write_corpus(tmp_path, pairs), tmp_path / "model", settings)
    decoder = HieroDecoder(tmp_path / "model", [], EXACT)

    counts, lexical = slow_grammar(pairs, settings)
    smoothed = good_turing(counts) if settings.smoothing == "good_turing" else counts
    by_source, target_counts = defaultdict(dict), Counter()
    for (source, target), count in counts.items():
        by_source[source][target] = count
        target_counts[unnumbered(target)] += count
    assert max(source.count(None) for source in by_source) == settings.max_gaps
    for source, targets in by_source.items():
        found = decoder.rules(source)
        assert found.keys() == targets.keys()
        for target, features in found.items():
            count = smoothed[source, target]
            expected = {
                "phrase_direct": math.log(count / sum(targets.values())),
                "phrase_inverse": math.log(count / target_counts[unnumbered(target)]),
                "lexical_inverse": lexical[source, target][0],
                "lexical_direct": lexical[source, target][1],
            }
            assert {name: features[name] for name in expected} == pytest.approx(expected, abs=5e-3)


def all_translations(decoder, words, weights):
    rules = functools.cache(decoder.rules)

    def matches(start, end, after_gap=False):
        if start == end:
            yield (), ()
            return
        for source, gaps in matches(start + 1, end):
            yield (words[start], *source), gaps
        for middle in range(start + 1, end + 1) if not after_gap else ():
            for source, gaps in matches(middle, end, after_gap=True):
                yield (None, *source), ((start, middle), *gaps)

    @functools.cache
    def of_span(start, end):
        translations = {}
        for source, gaps in matches(start, end):
            for target, features in rules(source).items():
                score = sum(weights[name] * value for name, value in features.items())
                chart.apply_rule(translations, target, score, [of_span(*gap) for gap in gaps])
        if end == start + 1 and not translations:
            return {(words[start],): chart.pass_through_score(weights)}
        return translations

    prefixes = [{(): 0}]
    for end in range(1, len(words) + 1):
        prefixes.append({})
        for start in range(end):
            gaps = [prefixes[start], of_span(start, end)]
            chart.apply_rule(
                prefixes[end], (0, 1), weights["phrase_penalty"] + weights["glue"], gaps
            )
    return prefixes[-1]


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("algorithm", ["sweep", "cube_pruning"])
def test_unpruned_search_equals_exhaustive_search(system, seed, algorithm):
    random = Random(seed)
    decoder = HieroDecoder(
        system.model,
        system.lms,
        EXACT.model_copy(update={"algorithm": algorithm}).model_copy(update={"rule_limit": 3}),
    )
    words, weights = random.choices("abcdez", k=5), chart.random_weights(random, decoder)
    [found] = decoder.decode([" ".join(words)], weights, nbest=50)
    translations = all_translations(decoder, words, weights)
    chart.assert_lists_the_best(found, translations, system.lms, weights, 50)


def sentences(count):
    random = Random(3)
    return [" ".join(random.choices("abcdez", k=random.randint(1, 25))) for _ in range(count)]


def test_features_times_weights_give_the_scores(system):
    decoder = HieroDecoder(system.model, system.lms)
    for weights in decoder.moses_weights, chart.random_weights(Random(4), decoder):
        lists = decoder.decode(sentences(15), weights, nbest=30)
        assert max(len(found.texts) for found in lists) == 30
        chart.assert_scores_follow_from_features(decoder, lists, weights, system.lms)


def test_a_translation_depends_on_neither_the_batch_nor_the_threads(system):
    decoder = HieroDecoder(system.model, system.lms, HieroSearchSettings(sample_size=3))
    in_parts = HieroDecoder(
        system.model, system.lms, HieroSearchSettings(sample_size=3, batch_words=40)
    )
    batch, weights = sentences(12), decoder.default_weights
    together = chart.as_data(decoder.decode(batch, weights, 10))
    assert chart.as_data(decoder.decode(batch, weights, 10, threads=3)) == together
    assert chart.as_data(in_parts.decode(batch, weights, 10)) == together
    assert chart.as_data(decoder.decode([line], weights, 10)[0] for line in batch) == together


def test_empty_long_and_awkward_sentences(system):
    decoder = HieroDecoder(system.model, system.lms)
    long, awkward = " ".join(Random(5).choices("abcde", k=300)), " ".join(chart.AWKWARD_WORDS)
    lists = decoder.decode(["", long, awkward], decoder.default_weights, nbest=5)
    assert lists[0].texts == [""]
    assert len(lists[1].texts[0].split()) > 150
    assert lists[2].texts == [awkward]


def test_the_model_is_the_same_with_any_threads_and_memory(tmp_path, smtflow):
    random = Random(6)
    pairs = [chart.random_pair(random, longest=15) for _ in range(1200)]
    pairs.append((["a"] * 300, ["A"], [(0, 0)]))
    files = chart.write_corpus(tmp_path, pairs)
    extract_hiero(*files, tmp_path / "one", HieroExtractSettings())
    smtflow("extract-hiero", *files, "-o", tmp_path / "many", "--threads", 3, "--memory-mb", 2)
    assert (tmp_path / "one").read_bytes() == (tmp_path / "many").read_bytes()
    counts = read_json(tmp_path / "many.json")
    assert counts["rule_instances"] * 8 > 2**20  # So that it took several passes.
    assert counts["skipped"] == 1 + sum(not links for _, _, links in pairs)


def test_a_packed_model_has_the_same_rules_with_nearly_the_same_scores(system, tmp_path):
    pack_hiero(system.model, tmp_path / "packed", PackSettings(significance=None))
    pack_arrays(tmp_path / "packed")
    assert (tmp_path / "packed").stat().st_size < system.model.stat().st_size / 2
    whole, packed = (HieroDecoder(path, [], EXACT) for path in (system.model, tmp_path / "packed"))
    for source in (["a"], ["a", "b"], [None, "c"], ["a", None, "b"]):
        rules = whole.rules(source)
        assert rules and packed.rules(source) == {
            target: pytest.approx(features, abs=0.2) for target, features in rules.items()
        }


def test_a_corpus_without_links_is_refused(tmp_path):
    files = chart.write_corpus(tmp_path, [(["a"], ["A"], [])])
    with pytest.raises(InputError, match="no rules"):
        extract_hiero(*files, tmp_path / "model", HieroExtractSettings())
    assert not (tmp_path / "model").exists()
