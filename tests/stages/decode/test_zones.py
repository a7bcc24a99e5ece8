"""Zones, walls and ordered words hold in every search, although its model loves to reorder."""

import random

import pytest

from smtflow.base.config.chart import HieroExtractSettings, TreeExtractSettings
from smtflow.base.config.lm import LmSettings
from smtflow.base.io.files import write_lines
from smtflow.language.constraints import constrained
from smtflow.stages.grammars.hiero import extract_hiero
from smtflow.stages.grammars.tree_rules import extract_tree_rules
from smtflow.stages.lm.train import train_language_model
from smtflow.stages.preorder.structure import keeping_structure
from smtflow.systems.components.engines import load_decoder
from support.phrase_tables import train_table, write_corpus

LETTERS = "abcdefgh"


def tree(words, draw):
    if len(words) == 1:
        return f"(X {words[0]})"
    cut = draw.randrange(1, len(words))
    return f"(X {tree(words[:cut], draw)} {tree(words[cut:], draw)})"


@pytest.fixture(scope="module", params=["phrase", "hiero", "t2s", "preorderer"])
def translate(request, tmp_path_factory):
    """Gives a sentence's translations, which have its words in other orders."""
    folder, kind, draw = tmp_path_factory.mktemp("zones"), request.param, random.Random(0)
    if kind == "preorderer":

        def reorder(words):
            order = keeping_structure(" ".join(words), draw.sample(range(len(words)), len(words)))
            return [[words[at].partition("⟦")[0] for at in order]]

        return reorder
    sentences = [draw.sample(f"{LETTERS}[]", 5) for _ in range(300)]
    corpus = [(each, each[::-1], [(at, 4 - at) for at in range(5)]) for each in sentences]
    source, target, links = write_corpus(folder, corpus)
    table = train_table(folder, corpus)
    if kind == "hiero":
        extract_hiero(source, target, links, table, HieroExtractSettings())
    elif kind == "t2s":
        write_lines(source, (tree(each, draw) for each in sentences))
        extract_tree_rules(source, target, links, table, TreeExtractSettings())
    train_language_model([target], folder / "lm", LmSettings(order=2))
    decoder = load_decoder(kind, table, [folder / "lm"], {})

    def decode(words):
        line = tree(words, draw) if kind == "t2s" else " ".join(words)
        (entries,) = decoder.decode([line], decoder.default_weights, nbest=30)
        return [text.split() for text in entries.texts]

    return decode


def marked(words, places, role):
    return [constrained(w, [], [role]) if at in places else w for at, w in enumerate(words)]


@pytest.fixture
def sentences():
    """Each comes with two places in it."""
    draw = random.Random(1)
    return [(draw.sample(LETTERS, 7), *sorted(draw.sample(range(7), 2))) for _ in range(40)]


def test_words_move_if_nothing_holds_them(translate, sentences):
    assert sum(translate(words) != [words] for words, _, _ in sentences) > 30


def test_brackets_hold_what_they_held(translate, sentences):
    for words, first, last in sentences:
        pair = constrained("[", [], ["open"]), constrained("]", [], ["close"])
        line = [*words[:first], pair[0], *words[first:last], pair[1], *words[last:]]
        for found in translate(line):
            assert sorted(found) == sorted([*words, "[", "]"])
            assert set(found[found.index("[") + 1 : found.index("]")]) == set(words[first:last])


def test_the_words_of_a_zone_stay_side_by_side(translate, sentences):
    for words, first, last in sentences:
        for found in translate(marked(words, range(first, last + 1), "z0")):
            places = list(map(found.index, words[first : last + 1]))
            assert max(places) - min(places) == last - first


def test_ordered_words_keep_their_order(translate, sentences):
    for words, first, last in sentences:
        for found in translate(marked(words, (first, last), "ordered")):
            assert found.index(words[first]) < found.index(words[last])


def test_no_word_crosses_a_wall(translate, sentences):
    for words, _, wall in sentences:
        words[wall] = "⟪0⟫"
        for found in translate(marked(words, [wall], "wall")):
            assert (set(found[:wall]), found[wall]) == (set(words[:wall]), words[wall])
