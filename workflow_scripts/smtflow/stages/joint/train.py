"""Training the joint model.

It learns from its own aligner's positions and not from the given links, since those are all that it
will have for a translation.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from smtflow import _native
from smtflow.base.config.classes import WordClassSettings
from smtflow.base.config.rnnlm import RnnlmSettings
from smtflow.base.errors import InputError
from smtflow.base.io.numbered import BOUNDARY, by_frequency
from smtflow.base.io.sampling import Sample
from smtflow.base.running.memory import Memory
from smtflow.stages.classes.exchange import cluster, likely_bytes
from smtflow.stages.joint import context
from smtflow.stages.joint.context import Numbers, Properties
from smtflow.stages.joint.model import JointModel, Lexicon
from smtflow.stages.rnnlm.network import Network
from smtflow.stages.rnnlm.train import Examples, TrainingReport, fit_network, network_bytes
from smtflow.stages.rnnlm.vocabulary import build_vocabulary

_SOURCE_CLASSES = WordClassSettings(classes=200, passes=3)
_BYTES_PER_WORD = 4 * context.SIZE + 120


@dataclass(frozen=True)
class _Pairs:
    source: Numbers
    target: Numbers

    def split(self, most_held_out: int, seed: int) -> tuple["_Pairs", "_Pairs", NDArray[np.intp]]:
        """Those to train on and those held out, and the places of the former's target words."""
        count = int((self.target == BOUNDARY).sum())
        size = min(most_held_out, -(-count // 10))
        is_held_out = np.random.default_rng(seed).permutation(count) < size
        source, target = (
            is_held_out[np.cumsum(np.roll(side, 1) == BOUNDARY) - 1]
            for side in (self.source, self.target)
        )
        rest = _Pairs(self.source[~source], self.target[~target])
        return rest, _Pairs(self.source[source], self.target[target]), np.flatnonzero(~target)


def train_joint_model(
    source: Path,
    target: Path,
    alignment: Path,
    output: Path,
    settings: RnnlmSettings,
    *,
    max_words: int | None = None,
    checkpoints: Path | None = None,
    seed: int = 1,
    threads: int = 1,
    memory_mb: int | None = None,
) -> TrainingReport:
    """It learns from a sample if the target text has over `max_words`."""
    sample, memory = Sample.of([target], max_words, seed), Memory(output, memory_mb, threads)
    needed = _BYTES_PER_WORD * sample.words + 2 * likely_bytes(sample)
    memory.require(needed + 3 * network_bytes(sample, settings), "lower `rnnlm.max_words`")
    words, *sides, links = _native.joint.read_linked(
        source, target, alignment, memory.workspace(), sample.shares[0][1], seed, settings.reverse
    )
    whole = _Pairs(*sides)
    if (whole.target == BOUNDARY).sum() < 2:
        raise InputError("has fewer than two pairs with links", "Give more text.", alignment)
    pairs, held_out, kept = whole.split(settings.held_out, seed)
    lexicon = _count(whole.source[links[kept]], pairs.target, links)
    properties = Properties.learn(
        words, pairs.source, pairs.target, _classes(words, pairs.source, seed, threads)
    )
    positions, moves, *_ = lexicon.aligner(len(words)).align(pairs.source, pairs.target)
    contexts = properties.contexts(pairs.source, pairs.target, positions, moves)
    text, _ = by_frequency(words, pairs.target)
    vocabulary, tokens = build_vocabulary(text, settings, None, seed, threads)

    def perplexity(network: Network) -> float:
        model = JointModel(words, lexicon, properties, network)
        scores = model.score_words(held_out.source, held_out.target)[0]
        with np.errstate(over="ignore"):
            return float(np.exp(-scores.mean(dtype=np.float64)))

    examples = Examples(tokens, perplexity, held_out.target.tolist(), contexts, properties.rows)
    network, report = fit_network(vocabulary, examples, settings, checkpoints, seed, threads)
    JointModel(words, lexicon, properties, network).save(output)
    return report


def _count(linked: Numbers, target: Numbers, positions: Numbers) -> Lexicon:
    """`linked` has each target word's source word. A sentence starts from the boundary before."""
    is_word = target != BOUNDARY
    keys = linked[is_word].astype(np.uint64) << np.uint64(32) | target[is_word]
    pairs, counts = np.unique(keys, return_counts=True)
    longest = _native.joint.LONGEST_JUMP
    distances = np.diff(positions.astype(np.int64), prepend=-1).clip(-longest, longest)
    jumps = np.bincount(distances + longest, minlength=2 * longest + 1) + 1.0
    jumps[[0, -1]] /= longest  # Each stands for many distances.
    return Lexicon(pairs, counts.astype(np.float32), (jumps / jumps.sum()).astype(np.float32))


def _classes(words: list[str], source: Numbers, seed: int, threads: int) -> Numbers:
    text, order = by_frequency(words, source)
    classes = np.zeros(len(words), np.uint32)
    classes[order] = cluster(text.tokens, len(order), _SOURCE_CLASSES, seed, threads)
    return classes
