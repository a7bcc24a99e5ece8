"""Slow, obvious n-gram models to test the fast ones against."""

import random
from collections import Counter


def random_sentences(seed, count, words=30, prefix="w"):
    """Zipfian text with recurring phrases, so that n-grams of every order repeat."""
    rng = random.Random(seed)
    vocabulary = [f"{prefix}{rank}" for rank in range(words)]
    weights = [1 / rank**1.5 for rank in range(1, words + 1)]
    phrases = [rng.choices(vocabulary, weights, k=rng.randint(1, 4)) for _ in range(3 * words)]
    weights = [1 / rank for rank in range(1, len(phrases) + 1)]
    return [
        " ".join(
            word for phrase in rng.choices(phrases, weights, k=rng.randint(0, 4)) for word in phrase
        )
        for _ in range(count)
    ]


def count_ngrams(sentences, order):
    counts = Counter()
    for sentence in sentences:
        words = ("<s>", *sentence.split(), "</s>")
        for length in range(1, order + 1):
            counts.update(words[i : i + length] for i in range(len(words) - length + 1))
    return counts


class ArpaModel:
    """Backs off by the definition, in a dictionary."""

    def __init__(self, path):
        self.ngrams = {}
        for line in path.read_text().split("\n"):
            if "\t" in line:
                probability, words, *backoff = line.split("\t")
                self.ngrams[tuple(words.split(" "))] = float(probability), float(*backoff)
        self.words = [ngram[0] for ngram in self.ngrams if len(ngram) == 1 and ngram != ("<s>",)]

    def log10(self, ngram):
        if ngram in self.ngrams:
            return self.ngrams[ngram][0]
        return self.ngrams.get(ngram[:-1], (0, 0))[1] + self.log10(ngram[1:])

    def known(self, words):
        return tuple(word if (word,) in self.ngrams else "<unk>" for word in words)

    def word_scores(self, sentence):
        words = self.known(("<s>", *sentence.split(), "</s>"))
        return [self.log10(words[: end + 1]) for end in range(1, len(words))]

    def total_probabilities(self):
        """The sum over all words, for every context of the model."""
        contexts = {ngram[:-1] for ngram in self.ngrams}
        return [
            sum(10 ** self.log10((*context, word)) for word in self.words) for context in contexts
        ]
