from hypothesis import given
from hypothesis import strategies as st

from smtflow.stages.evaluate.ribes import _ranks

words = st.text("abc", max_size=12)


def slow_ranks(hypothesis, reference):
    def starts(gram, text):
        return [start for start in range(len(text)) if text.startswith(gram, start)]

    def places(position):
        for width in range(len(hypothesis)):
            for start in (position - width, position):
                gram = hypothesis[start : start + width + 1] if start >= 0 else ""
                found = starts(gram, reference)
                if len(gram) > width and len(starts(gram, hypothesis)) == len(found) == 1:
                    yield found[0] + position - start

    found = (next(places(position), None) for position in range(len(hypothesis)))
    return [rank for rank in found if rank is not None]


@given(words, words)
def test_ranks_equal_those_of_trying_every_context(hypothesis, reference):
    assert _ranks(list(hypothesis), list(reference)) == slow_ranks(hypothesis, reference)
