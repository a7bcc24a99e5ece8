import gzip
import random

import pytest

from smtflow.base.config.corpora import CleanSettings
from smtflow.base.io.files import write_lines
from smtflow.files.corpora.check import Side, check_corpus
from smtflow.files.corpora.clean import clean
from smtflow.files.corpora.shift import find_shift
from support.workflow import snakemake

DICE = random.Random(1)
LENGTHS = [round(DICE.lognormvariate(2, 0.6)) + 1 for _ in range(2000)]
# Two languages that no identifier knows.
FIRST = [" ".join(f"ka{DICE.randrange(99)}" for _ in range(length)) for length in LENGTHS]
SECOND = [
    " ".join(f"mu{DICE.randrange(99)}" for _ in range(round(length * DICE.uniform(0.8, 1.3))))
    for length in LENGTHS
]


def warnings(folder, first, second, languages=("qaa", "qab"), identify=False):
    sides = [Side(language, language, folder / language) for language in languages]
    for side, lines in zip(sides, (first, second), strict=True):
        write_lines(side.raw, lines)
    return " ".join(check_corpus(sides, identify))


def test_a_sound_corpus_gets_no_warning(tmp_path):
    assert not warnings(tmp_path, FIRST, SECOND, identify=True)


@pytest.mark.parametrize(("line", "lost"), [(0, 1), (700, 1), (700, 40), (1900, 2)])
def test_a_shift_is_found_where_it_starts(line, lost):
    second = SECOND[:line] + SECOND[line + lost :] + SECOND[:lost]
    shift = find_shift(list(map(len, FIRST)), list(map(len, second)))
    assert shift.offset == -lost and line - 10 <= shift.line <= line + lost + 10


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        (FIRST, FIRST, "100% of the pairs have the same text"),
        (FIRST, SECOND[1:] + SECOND[:1], "shifted from about line"),
        (FIRST, random.Random(2).sample(SECOND, 2000), "unrelated"),
        (FIRST[:400] * 5, SECOND[:400] * 5, "80% of the pairs are duplicates"),
    ],
    ids=["same", "shifted", "shuffled", "repeated"],
)
def test_faults_are_named(tmp_path, first, second, message):
    assert message in warnings(tmp_path, first, second)


def test_the_wrong_language_is_named(tmp_path):
    german = ["Das Haus ist nicht neu und auch nicht alt.", "Wir fahren mit dem Zug und ich lese."]
    french = ["La maison est vieille et grande.", "Nous sommes dans le train pour les vacances."]
    assert "English (en), but looks like French" in warnings(
        tmp_path, german, french, ("de", "en"), True
    )


@pytest.mark.parametrize("pair", ["es-bzd", "es-gn", "es-hch", "es-shp"])
def test_small_languages_get_no_warning(tmp_path, shared_data, pair):
    files = (shared_data / f"small/americasnlp/{pair}/train.{code}.gz" for code in pair.split("-"))
    texts = (gzip.decompress(file.read_bytes()).decode().split("\n") for file in files)
    assert not warnings(tmp_path, *texts, pair.split("-"), identify=True)


def test_test_sentences_are_held_out_up_to_case_and_punctuation(tmp_path):
    sentence = "der alte mann liest jeden abend ein dickes buch"
    german = [f"{sentence} .", sentence.upper(), f"„ {sentence} “", "ja", "ja", "ok", "?"]
    files = {"de": german, "en": [*"abcdd", "ok", "!"], "test": [f"{sentence} .", "..."]}
    for name, lines in files.items():
        write_lines(tmp_path / name, lines)
    paths, settings = [tmp_path / name for name in files], CleanSettings(max_ratio=20)
    counts = clean(paths[:2], [tmp_path / "1", tmp_path / "2"], paths[2:], settings)
    assert (counts["dropped"]["held_out"], counts["duplicates"], counts["untranslated"]) == (
        3,
        1,
        1,
    )
    assert "holds 1 or more sentences of the dev and test sets" in counts["warnings"][0]


def test_a_warning_ends_the_run_and_heads_the_report(tmp_path):
    texts = {"train": (FIRST[:300], SECOND[1:301]), "dev": (FIRST[-9:], SECOND[-9:])}
    corpora = {name: {"files": {"qaa": f"{name}.a", "qab": f"{name}.b"}} for name in texts}
    for name, (first, second) in texts.items():
        write_lines(tmp_path / f"{name}.a", first)
        write_lines(tmp_path / f"{name}.b", second)
    config = {
        "experiment": "x", "directions": ["qaa-qab"], "corpora": corpora,
        "data": {"train": "train", "dev": "dev", "test": "dev"},
        "alignment": {"sweeps": 1}, "tuning": {"iterations": 0, "nbest": 1},
    }  # fmt: skip
    printed = snakemake(tmp_path, "--cores", 2, config=config)
    page = (tmp_path / "results/x/report.html").read_text()
    for message in ("sides are shifted", "tuning matched no 4-gram"):
        assert message in printed.rpartition("(100%) done")[2]
        assert message in page
