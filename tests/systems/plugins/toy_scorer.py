"""A scorer from outside the package: how far a hypothesis is from its expected length."""

import json

import numpy as np

import smtflow


class LengthScorer(smtflow.ScorerKind):
    class Options(smtflow.Settings):
        power: float = 1

    def train(self, job):
        source, target = (len(" ".join(side).split()) for side in zip(*job.pairs(), strict=True))
        (job.output / "ratio.json").write_text(json.dumps(target / source))

    def load(self, model, options, inverse):
        return Lengths(json.loads((model / "ratio.json").read_text()), options.power)


class Lengths:
    def __init__(self, ratio, power):
        self.ratio, self.power = ratio, power

    def score_lists(self, lists, threads=1):
        for source, hypotheses in lists:
            lengths = np.array([len(text.split()) for text in hypotheses])
            yield -(np.abs(lengths - self.ratio * len(source.split())) ** self.power)
