import pytest
from hypothesis import given
from hypothesis import strategies as st
from sacrebleu import BLEU

from smtflow.stages.evaluate.bleu import bleu_statistics, corpus_bleu

sentences = st.lists(st.sampled_from(["a", "b", "|||", "ü"]), min_size=1, max_size=9).map(" ".join)


@given(st.lists(st.tuples(sentences, sentences, sentences), min_size=1, max_size=5))
def test_equals_sacrebleu_with_two_references(rows):
    hypotheses, *references = map(list, zip(*rows, strict=True))
    expected = BLEU(tokenize="none", smooth_method="none").corpus_score(hypotheses, references)
    assert corpus_bleu(hypotheses, [row[1:] for row in rows]) == pytest.approx(expected.score)


def test_an_empty_hypothesis_counts_only_the_reference():
    assert bleu_statistics([""], ["a b"]).tolist() == [[0] * 8 + [2]]
    assert corpus_bleu([""], [["a b"]]) == 0
