from collections import Counter

import pytest

from smtflow.base.io.files import write_lines
from smtflow.base.io.sampling import Sample


@pytest.fixture
def texts(tmp_path):
    sizes = {"small": 100, "large": 5000, "huge": 20_000}
    for name, lines in sizes.items():
        write_lines(tmp_path / name, (f"{name} {number} x y" for number in range(lines)))
    return [tmp_path / name for name in sizes]


def test_a_small_text_stays_whole_and_the_others_share_the_rest(texts):
    lines = Counter(line.split()[0] for line in Sample.of(texts, 10_500, seed=1))
    assert lines["small"] == 100
    assert [lines["large"], lines["huge"]] == pytest.approx([1000, 1000], rel=0.1)


def test_the_seed_decides_and_lines_keep_their_order(texts):
    first, again, other = (list(Sample.of(texts[1:2], 1000, seed)) for seed in (1, 1, 2))
    assert first == again != other
    assert first == sorted(first, key=lambda line: int(line.split()[1]))


@pytest.mark.parametrize("most_words", [None, 125_500])
def test_text_within_the_limit_is_all_taken(texts, most_words):
    assert len(list(Sample.of(texts, most_words, seed=1))) == 25_100
