import random

import pytest

from smtflow.base.config.alignment import AlignmentSettings
from smtflow.base.errors import InputError
from smtflow.base.io.files import read_lines, write_lines
from smtflow.stages.align.aligner import align, symmetrise
from smtflow.stages.align.error_rate import alignment_error_rate

WORDS = [*(f"w{number}" for number in range(30)), "|||", "<s>", "NULL", "a\u00a0b"]


@pytest.fixture
def corpus(tmp_path):
    """A word-for-word translation that swaps the first two words, after one empty pair."""
    generator = random.Random(0)
    sources, targets, links = [""], [""], [""]
    for _ in range(250):
        words = generator.sample(WORDS, generator.randint(3, 8))
        order = [1, 0, *range(2, len(words))]
        sources.append(" ".join(words))
        targets.append(" ".join(words[position][::-1] for position in order))
        links.append(" ".join(f"{source}-{target}" for target, source in enumerate(order)))
    paths = [tmp_path / name for name in ("source", "target", "gold")]
    for path, lines in zip(paths, (sources, targets, links), strict=True):
        write_lines(path, lines)
    return paths


@pytest.mark.parametrize("model", ["bayesian", "eflomal", "ibm4"])
def test_models_find_the_links_at_any_thread_count(corpus, tmp_path, model):
    if model != "bayesian":
        pytest.importorskip("thot")
    source, target, gold = corpus
    for threads in (1, 2):
        align(source, target, tmp_path / f"{threads}", AlignmentSettings(model=model), 1, threads)
    assert alignment_error_rate(tmp_path / "1", gold)["aer"] < 3
    assert list(read_lines(tmp_path / "1")) == list(read_lines(tmp_path / "2"))
    assert next(read_lines(tmp_path / "1")) == ""


@pytest.mark.parametrize(
    ("heuristic", "expected"),
    [
        ("intersection", "0-0"),
        ("grow", "0-0 0-1"),
        ("grow-diag", "0-0 0-1 1-2"),
        ("grow-diag-final-and", "0-0 0-1 1-2 4-4"),
        ("grow-diag-final", "0-0 0-1 1-2 4-4 6-0"),
        ("union", "0-0 0-1 1-2 4-0 4-4 6-0"),
        ("forward", "0-0 0-1 4-4"),
        ("backward", "0-0 1-2 4-0 6-0"),
    ],
)
def test_heuristics(tmp_path, heuristic, expected):
    write_lines(tmp_path / "forward", ["0-0 0-1 4-4"])
    write_lines(tmp_path / "backward", ["0-0 2-1 0-4 0-6"])
    symmetrise(tmp_path / "forward", tmp_path / "backward", tmp_path / "both", heuristic)
    assert list(read_lines(tmp_path / "both")) == [expected]


def test_error_rate_counts_possible_links_for_precision_only(tmp_path):
    write_lines(tmp_path / "links", ["9-9", "0-0 1-2 3-3"])
    write_lines(tmp_path / "gold", ["0-0 1?2 2-2"])
    scores = alignment_error_rate(tmp_path / "links", tmp_path / "gold")
    assert scores == pytest.approx({"precision": 200 / 3, "recall": 50, "aer": 40})


def test_a_malformed_link_is_named(tmp_path):
    write_lines(tmp_path / "forward", ["0-0", "0:1"])
    with pytest.raises(InputError, match="forward, line 2: '0:1' is not a link"):
        symmetrise(tmp_path / "forward", tmp_path / "forward", tmp_path / "both", "union")


def test_the_command_names_unequal_files(smtflow, corpus, tmp_path):
    write_lines(tmp_path / "short", ["a"])
    done = smtflow("align", corpus[0], tmp_path / "short", "-o", tmp_path / "links", fails=True)
    assert "has 251 lines" in done.stderr
    assert "short has 1" in done.stderr
