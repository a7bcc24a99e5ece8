"""Small random corpora, and slow obvious pieces that the chart systems are checked against."""

import itertools
import math
from collections import Counter

import numpy as np

from smtflow.base.config.lm import LmSettings
from smtflow.base.formats.trees import Tree
from smtflow.base.io.files import write_lines
from smtflow.stages.lm.model import LanguageModel
from smtflow.stages.lm.train import train_language_model

AWKWARD_WORDS = ["|||", "[X]", "(", ")", "<s>", "</s>", "<unk>", "&amp;", "@", '"', "x0", "-LRB-"]
UNPRUNED = {"pop_limit": 65535, "beam": None, "rule_limit": 65535}


def random_pair(random, words="abcde", longest=7, noise=0.15):
    """Words with two translations each, and some swaps, gaps and stray links."""
    source = random.choices(words, k=random.randint(1, longest))
    order = [position for position in range(len(source)) if random.random() > noise]
    for _ in range(2):
        start = random.randrange(len(source))
        order[start : start + 3] = order[start + 1 : start + 3] + order[start : start + 1]
    target, links = [], set()
    for position in order:
        if random.random() < noise:
            target.append("und")
        links.add((position, len(target)))
        target.append(source[position].upper() + random.choice(["", "", "2"]))
    if target and random.random() < noise:
        links.add((random.randrange(len(source)), random.randrange(len(target))))
    return source, target, sorted(links)


def random_tree(random, words, widest=2):
    if len(words) == 1:
        tree = Tree(random.choice("TU"), word=words[0])
    else:
        count = random.randint(1, min(widest, len(words)) - 1)
        cuts = [0, *sorted(random.sample(range(1, len(words)), count)), len(words)]
        parts = [words[start:end] for start, end in itertools.pairwise(cuts)]
        tree = Tree(random.choice("PQ"), [random_tree(random, part, widest) for part in parts])
    return Tree("P", [tree]) if random.random() < 0.15 else tree


def write_corpus(folder, pairs, source_lines=None):
    """The paths of the source, the target and the alignment."""
    paths = [folder / name for name in ("source", "target", "alignment")]
    write_lines(paths[0], source_lines or [" ".join(pair[0]) for pair in pairs])
    write_lines(paths[1], [" ".join(pair[1]) for pair in pairs])
    write_lines(paths[2], [" ".join(f"{s}-{t}" for s, t in pair[2]) for pair in pairs])
    return paths


def train_language_models(target, orders=(4, 2)):
    paths = [target.with_name(f"lm{order}.bin") for order in orders]
    for order, path in zip(orders, paths, strict=True):
        train_language_model([target], path, LmSettings(order=order))
    return paths


def random_weights(random, decoder):
    weights = {name: random.uniform(-0.3, 1) for name in decoder.feature_names}
    return weights | {"unknown_word": 0.1}


def is_consistent(links, source, target):
    """Whether two ranges form a phrase pair."""
    return any(s in source for s, _ in links) and all(
        (s in source) == (t in target) for s, t in links
    )


def lexical_factors(pairs, side):
    """For each pair, the log lexical weight of each word of a side (0 or 1) given the other."""

    def partners(pair, position):
        linked = [pair[1 - side][link[1 - side]] for link in pair[2] if link[side] == position]
        return linked or [None]

    joint, totals = Counter(), Counter()
    for pair in pairs:
        for position, word in enumerate(pair[side]):
            joint.update((word, given) for given in partners(pair, position))
        linked = {link[1 - side] for link in pair[2]}
        totals.update(word for at, word in enumerate(pair[1 - side]) if at not in linked)
    for (_, given), count in joint.items():
        totals[given] += count
    return [
        [
            math.log(np.mean([joint[word, given] / totals[given] for given in partners(pair, at)]))
            for at, word in enumerate(pair[side])
        ]
        for pair in pairs
    ]


def pass_through_score(weights):
    return weights["phrase_penalty"] - weights["word_penalty"] - 100 * weights["unknown_word"]


def apply_rule(translations, target, score, gaps):
    """Keeps the best score of each way to fill the gaps. Translations map words to scores."""
    for fillers in itertools.product(*(gap.items() for gap in gaps)):
        parts = [fillers[item][0] if isinstance(item, int) else (item,) for item in target]
        words = tuple(itertools.chain(*parts))
        total = score + sum(filler[1] for filler in fillers)
        translations[words] = max(total, translations.get(words, -math.inf))


def assert_lists_the_best(found, translations, language_models, weights, size):
    """`translations` holds every translation, scored without the language models."""
    texts = [" ".join(words) for words in translations]
    scores = np.array(list(translations.values()))
    for index, path in enumerate(language_models):
        scores += weights[f"lm{index}"] * math.log(10) * LanguageModel(path).sentence_scores(texts)
    expected = dict(zip(texts, scores, strict=True))
    np.testing.assert_allclose(found.scores, sorted(scores, reverse=True)[:size], atol=2e-3)
    np.testing.assert_allclose(found.scores, [expected[text] for text in found.texts], atol=2e-3)


def assert_scores_follow_from_features(decoder, lists, weights, language_models):
    vector = np.array([weights[name] for name in decoder.feature_names])
    models = [LanguageModel(path) for path in language_models]
    for found in lists:
        assert len(set(found.texts)) == len(found.texts)
        np.testing.assert_allclose(found.features @ vector, found.scores, atol=2e-3)
        column = dict(zip(decoder.feature_names, found.features.T, strict=True))
        assert list(-column["word_penalty"]) == [len(text.split()) for text in found.texts]
        for index, model in enumerate(models):
            expected = math.log(10) * model.sentence_scores(found.texts)
            np.testing.assert_allclose(column[f"lm{index}"], expected, atol=2e-3)


def as_data(lists):
    return [(found.texts, found.scores.tolist(), found.features.tolist()) for found in lists]
