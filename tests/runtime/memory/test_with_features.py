"""Corrections in a system that has a model of operation sequences."""

import math

import pytest

from smtflow.base.config.learning import LearntWeights
from smtflow.files.memory.store import Tokens
from smtflow.runtime.memory import hints
from smtflow.runtime.memory.bank import Index
from smtflow.runtime.memory.recall import Recall
from smtflow.stages.memory.lexicon import Lexicon
from smtflow.systems.components.engines import load_decoder


def test_a_learnt_phrase_is_not_taken_for_insertions_and_deletions(toy_model, smtflow, tmp_path):
    texts = toy_model.parent
    options = "--source", texts / "es", "--alignment", texts / "links", "--settings", "{kind: osm}"
    smtflow("train-feature", texts / "nl", *options, "-o", tmp_path / "osm")
    files = toy_model / "table", [toy_model / "lm"]
    decoder = load_decoder("phrase", *files, {"distortion_limit": 0}, features=[tmp_path / "osm"])

    def operations(source, target):
        index, places = Index(), range(len(source.split()))
        links = bytes(number for at in places for number in (at, places[-1] - at))
        index.add(0, Tokens("", source, target, links), str)
        recall = Recall.of(
            source, Lexicon.load(toy_model / "lexicon"), [(index, True)], LearntWeights()
        )
        own = recall.hints(hints.as_vector(hints.DEFAULT_WEIGHTS), places, None)
        (found,) = decoder.decode([source], decoder.default_weights, 20, hints=[own])
        return found.features[found.texts.index(target), decoder.feature_names.index("osm")]

    longer = operations("mapache muy azul", "blauwe erg wasbeer")
    assert longer - operations("mapache azul", "blauwe wasbeer") == pytest.approx(-math.log(10))
