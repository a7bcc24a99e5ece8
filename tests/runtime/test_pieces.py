from hypothesis import given
from hypothesis import strategies as st

from smtflow.language.tokens.pieces import LONGEST_WHOLE, cut


@given(st.lists(st.sampled_from(["a", "b", ",", "."]), max_size=9), st.integers(0, 200))
def test_no_token_is_lost_and_no_piece_is_too_long(pattern, repeats):
    pieces = list(cut(pattern * repeats))
    assert [token for piece in pieces for token in piece] == pattern * repeats
    assert max(map(len, pieces)) <= LONGEST_WHOLE


def test_a_sentence_end_is_preferred_to_a_later_comma():
    tokens = (["a"] * 49 + ["."] + ["b"] * 9 + [","]) * 5
    assert len(next(cut(tokens))) == 50
