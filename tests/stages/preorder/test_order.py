from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtflow import _native
from smtflow.base.errors import InputError
from smtflow.base.io.files import write_lines
from smtflow.stages.preorder.order import permute_links, read_ranks, score_files, score_order


@pytest.fixture(scope="module")
def write(tmp_path_factory):
    folder = tmp_path_factory.mktemp("order")

    def write(name, *lines):
        write_lines(folder / name, lines)
        return folder / name

    return write


@pytest.mark.parametrize(
    ("links", "expected"),
    [
        ("0-0 1-5 2-2 3-9", [0, 2, 1, 3]),
        ("0-1 2-0", [1, 0, 0, 0]),  # Unaligned words go with the next word, or the last.
        ("0-1 1-2 2-1 3-0", [1, 1, 1, 0]),  # A shared target word ties all between.
        ("0-0 0-2 1-1 2-4 3-3", [0, 0, 2, 1]),
        ("0-3 1-0 2-3 3-1", [1, 1, 1, 0]),  # A block swallows an earlier word.
        ("", [0, 0, 0, 0]),
    ],
)
def test_ranks(write, links, expected):
    assert read_ranks(write("links", links), [4], write("text")) == [expected]


def test_scores_pool_the_sentences():
    # Ranks in the new order: 0 2 1 1 has 2 of 5 pairs wrong and 3 of 5 boundaries; 0 1 has none.
    score = score_order([[0, 1, 1, 2], [1, 0], [0, 0], []], [[0, 3, 1, 2], [1, 0], [1, 0], []])
    assert score.tau == pytest.approx(1 - 2 / 6)
    assert score.chunk == pytest.approx(1 - 3 / 8)


def test_licensed_permutations_are_counted_by_the_schroeder_numbers():
    licensed = _native.preorder.is_itg_licensed
    counts = [sum(map(licensed, permutations(range(length)))) for length in range(1, 8)]
    assert counts == [1, 2, 6, 22, 90, 394, 1806]


def test_links_follow_their_words(write):
    output = write("output")
    permute_links(write("links", "0-0 1-2 2-1 2-3", ""), write("orders", "2 0 1", ""), output)
    assert output.read_text() == "0-1 0-3 1-0 2-2\n\n"


def test_held_out_pairs_are_the_last_and_at_most_a_tenth(write):
    links = write("links", *["0-1 1-0"] * 30)
    orders = write("orders", *["0 1"] * 27, *["1 0"] * 3)
    assert score_files(links, orders)["tau"] == pytest.approx(0.1)
    assert score_files(links, orders, held_out=2)["sentences"] == 2
    assert score_files(links, orders, held_out=2000) == {
        **{"sentences": 3, "reordered": 3, "tau": 1, "chunk": 1},
        "unchanged": {"tau": 0, "chunk": 0},
    }


@pytest.mark.parametrize(
    ("links", "orders", "message"),
    [
        (["0-0", "0-0"], ["0", "1 1"], "line 2: does not hold each of 0 to 1 once"),
        (["0-0", "2-0"], ["0", "1 0"], "line 2: links source position 2"),
        (["0-0", "0-0"], ["0"], "has 2 lines, but .* has 1"),
    ],
)
def test_faults_are_named(write, links, orders, message):
    with pytest.raises(InputError, match=message):
        score_files(write("links", *links), write("orders", *orders))


@given(links=st.text("012- x", max_size=9), order=st.text("0123 -", max_size=6))
def test_any_lines_are_scored_or_refused(write, links, order):
    try:
        scores = score_files(write("links", links), write("orders", order))
    except InputError as error:
        assert error.line == 1
    else:
        assert 0 <= scores["tau"] <= 1 and 0 <= scores["chunk"] <= 1
