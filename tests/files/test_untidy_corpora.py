"""Verses, paragraphs and rows in the wrong order, as training text."""

import random

from smtflow.base.config.corpora import CleanSettings
from smtflow.base.io.files import write_lines
from smtflow.files.corpora.check import Side, check_corpus
from smtflow.files.corpora.clean import clean
from smtflow.workflow.project.hold_out import draw_sets
from support.toy_model import pairs

PAIRS = list(pairs())


def written(folder, rows):
    paths = [folder / "es", folder / "nl"]
    for path, lines in zip(paths, zip(*rows, strict=True), strict=True):
        write_lines(path, lines)
    return paths


def cleaned(folder, rows):
    outputs = [folder / "1", folder / "2"]
    counts = clean(written(folder, rows), outputs, [], CleanSettings())
    return counts, list(zip(*(path.read_text().splitlines() for path in outputs), strict=True))


def paragraphs(sentences):
    parts = (sentences[at : at + 30] for at in range(0, 330, 30))
    return [tuple(map(" ".join, zip(*part, strict=True))) for part in parts]


def test_merged_verses_are_dropped_and_counted(tmp_path):
    rows = [("a b", "c d"), ("e f", "g h i j"), ("k l", "<range>"), ("m", "n")]
    counts, kept = cleaned(tmp_path, rows)
    assert (kept, counts["dropped"]["merged_verse"]) == ([rows[0], rows[3]], 2)


def test_paragraphs_become_pairs_of_sentences(tmp_path):
    tokens = [tuple(side.lower().replace(".", " .") for side in pair) for pair in PAIRS[:330]]
    assert cleaned(tmp_path, paragraphs(tokens))[1] == tokens
    dev, _ = draw_sets(written(tmp_path, paragraphs(PAIRS)), ("es", "nl"), 50)
    assert set(map(tuple, dev)) < set(PAIRS)


def test_a_large_loss_is_a_warning_that_names_its_cause(tmp_path):
    counts, _ = cleaned(tmp_path, [("a " * 200, "b " * 200)] * 9 + [("a", "b")])
    assert "9 of 10 pairs are dropped. They are too long" in counts["warnings"][0]


def test_reversed_rows_are_named(tmp_path):
    def warnings(rows):
        paths = written(tmp_path, rows)
        return " ".join(check_corpus([Side(path.name, path.name, path) for path in paths], True))

    draw = random.Random(0)
    sound = [tuple(" ".join([side] * (1 + at % 5)) for side in e) for at, e in enumerate(PAIRS)]
    rows = [pair[::-1] if at > 4 and draw.random() < 0.4 else pair for at, pair in enumerate(sound)]
    first = next(at for at, row in enumerate(rows, 1) if row[0].startswith("De"))
    assert f" {first}, " in warnings(rows)
    assert warnings(sound) == ""
