"""A translator from outside the package, with no phrase table and no language model."""

import json
from collections import Counter, defaultdict

import numpy as np

import smtflow


class WordByWord(smtflow.DecoderKind):
    class Options(smtflow.Settings):
        choices: int = 2

    def train(self, job):
        """Pairs the words that most often occur together, by Dice's coefficient."""
        together, alone = defaultdict(Counter), Counter()
        for source, target in job.pairs():
            alone.update([(0, word) for word in set(source.split())])
            alone.update([(1, word) for word in set(target.split())])
            for word in set(source.split()):
                together[word].update(set(target.split()))
        lexicon = {
            word: sorted((-2 * n / (alone[0, word] + alone[1, e]), e) for e, n in seen.items())
            for word, seen in sorted(together.items())
        }
        (job.output / "lexicon.json").write_text(json.dumps(lexicon))

    def load(self, models, search, memory):
        return Lexicon(json.loads((models.table / "lexicon.json").read_text()), search.choices)

    def pack(self, model, output, packer):
        lexicon = json.loads((model / "lexicon.json").read_text())
        output.mkdir()
        (output / "lexicon.json").write_text(json.dumps({w: e[:3] for w, e in lexicon.items()}))


class Lexicon:
    fixed_features = frozenset()

    def __init__(self, lexicon, choices):
        self.lexicon, self.choices = lexicon, choices
        self.default_weights = {"dice": -1.0, "words": 0.0}  # Tuning has to turn the sign.
        self.feature_names = list(self.default_weights)

    def decode(self, sentences, weights, nbest=1, threads=1):
        return [self.translate(line.split(), weights, nbest) for line in sentences]

    def translate(self, words, weights, nbest):
        found = {}
        for rank in range(self.choices):
            entries = [self.lexicon.get(word, [(0, word)]) for word in words]
            picked = [each[min(rank, len(each) - 1)] for each in entries]
            found[" ".join(e for _, e in picked)] = [-sum(d for d, _ in picked), len(picked)]
        features = np.array(list(found.values()), np.float32)
        scores = features @ np.array([weights[name] for name in self.feature_names], np.float32)
        best = np.argsort(-scores, kind="stable")[:nbest]
        return smtflow.NBestList([list(found)[row] for row in best], features[best], scores[best])
