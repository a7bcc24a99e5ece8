"""Confidence, evidence, completion, and the hints' part in the scores."""

import numpy as np
import pytest

import smtflow
from smtflow.files.memory.store import Pair
from smtflow.runtime.memory import confidence, hints
from smtflow.runtime.memory.exact import best_exact

LINE = "El oso gris oye al lobo verde."


@pytest.fixture(params=["toy_model", "toy_hiero_model"])
def translator(request, tmp_path):
    return smtflow.load(request.getfixturevalue(request.param), memory=tmp_path / "memory")


def test_unknown_words_and_matches_move_the_confidence(translator):
    lines = [LINE, "El Zorro gris oye al lobo verde."]
    known, unknown = (each[0] for each in translator.nbest(lines))
    assert 0 < unknown.confidence < known.confidence < 1
    assert (known.unknown_words, unknown.unknown_words, known.match) == ([], ["Zorro"], None)
    assert [each.lower() for each in unknown.doubtful_words] == ["zorro"]
    translator.learn(lines[1], "De grijze vos hoort de groene wolf.")
    near, exact = (each[0] for each in translator.nbest(lines, 3))
    assert (near.match.similarity, near.match.source, exact.confidence) == (0.875, lines[1], 1)
    assert (1, 2) in exact.links


def test_fitting_finds_what_predicts_quality():
    values = np.random.default_rng(0).random((20_000, 2))
    rows = [{"constant": 1, "useful": useful, "idle": idle} for useful, idle in values]
    weights = confidence.fit(rows, 0.2 + 0.5 * values[:, 0])
    assert weights == pytest.approx({"constant": 0.2, "useful": 0.5, "idle": 0}, abs=0.02)


def test_the_commonest_translation_wins_and_then_the_newest():
    def best(*targets):
        return best_exact("a", "", [], [Pair("a", each) for each in targets])[0].target

    assert (best("x", "x", "y"), best("x", "y")) == ("x", "y")
    known = [Pair("a", "x"), Pair("a", "x"), Pair("a", "y", "verb")]
    assert best_exact("a", "verb", [], known)[0].target == "y"
    assert best_exact("a", "verb", [Pair("a", "z")], known)[0].target == "z"


def test_evidence_is_the_pairs_that_link_the_same_words(translator):
    pairs = [("El oso oye.", "De beer hoort."), ("El lobo oye.", "De wolf hoort de beer.")]
    for pair in pairs:
        translator.learn(*pair, origin="mine.po")
    ((best,),) = translator.nbest([LINE])
    start = best.text.index("beer")
    assert translator.evidence(LINE, best, start, start + 4) == [Pair(*pairs[0], "", "mine.po")]
    assert len(translator.concordance(target="beer")) == 2
    assert translator.concordance("oso lobo") == []


@pytest.mark.parametrize(
    ("prefix", "rest"),
    [
        ("", "de grijze beer hoort de groene wolf."),
        ("De grijze ", "beer hoort de groene wolf."),
        ("De grijze be", "er hoort de groene wolf."),
        ("De grijze beer", " hoort de groene wolf."),
        ("Een beer, die grijze, hoort ", "de groene wolf."),
        ("De grijze beer hoort de groene wolf.", ""),
    ],
)
def test_completion_goes_on_from_any_beginning(translator, prefix, rest):
    assert translator.complete(LINE, prefix) == rest


def test_completion_keeps_count_of_protected_text_and_of_sentences(translator):
    assert translator.complete("%s oye al oso %d", "Die %s ") == "hoort de beer %d"
    rest = translator.complete(f"{LINE} El perro oye. El oso oye.", "Iets anders. De hond ")
    assert rest == "hoort. de beer hoort."


def test_a_score_is_the_sum_of_the_weighted_features_and_hints(translator):
    translator.learn("El zorro gris oye al oso.", "De grijze vos hoort de bruintje wel.")
    member, lines = translator.members[0], ["el zorro gris oye al oso negro .", ""]
    weights = dict(zip(hints.NAMES, np.linspace(-0.1, 0.3, len(hints.NAMES)), strict=True))
    recalled = translator._memory.recall(lines)
    found, _ = member.hinted(member.source(lines, 1), recalled, 50, 1, False, weights)
    own = found.entries.features @ list(member.weights.values())
    total = own + found.values @ hints.as_vector(weights, member.scale)
    assert found.entries.scores == pytest.approx(total, abs=1e-3)
    assert found.values.any(axis=0).all()
