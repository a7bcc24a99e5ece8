from random import Random

import pytest

from smtflow.base.config.alignment import AlignerSettings
from smtflow.base.config.engines import Installation
from smtflow.base.errors import InputError
from smtflow.base.formats.classes import read_classes
from smtflow.base.io.files import read_json, read_lines, write_lines
from smtflow.stages.engines.mgiza import check_settings
from smtflow.stages.engines.mgiza.align import align_direction, obstacle, parse_alignments
from smtflow.stages.engines.mgiza.classes import learn_classes
from support.installations import installed, with_wrapped_program

ODD_WORDS = ["|||", "({", "})", "NULL", "UNK", "$", "#", "<s>", "1", "🙂", "a\u2028b", "a\x0cb"]
ALIGNMENT = [
    "# Sentence pair (7) source length 2 target length 4 alignment score : 1e-05",
    "5 6 7 8 ",
    "NULL ({ 3 }) 2 ({ 2 4 }) 3 ({ 1 }) ",
]


def test_links_are_read_without_the_empty_word():
    assert list(parse_alignments(ALIGNMENT * 2)) == [(7, "1-0 0-1 0-3")] * 2


def test_an_alignment_cut_anywhere_is_refused():
    text = "\n".join(ALIGNMENT).rstrip()
    for end in range(len(text)):
        with pytest.raises(ValueError, match=r"header|incomplete"):
            list(parse_alignments(text[:end].split("\n")))


@pytest.mark.parametrize(
    ("lengths", "reason"),
    [
        ((0, 3), "empty"),
        ((100, 100), None),
        ((101, 100), "too_long"),
        ((2, 18), None),
        ((2, 19), "lopsided"),
        ((19, 2), None),
    ],
)
def test_the_limits_are_mgizas(lengths, reason):
    assert obstacle(*(["a"] * length for length in lengths)) == reason


@pytest.mark.parametrize("schedule", [(0, 5, 3, 3), (5, 0, 3, 3), (5, 5, -1, 3)])
def test_a_schedule_that_skips_a_first_model_is_refused(schedule):
    with pytest.raises(InputError, match="ibm_iterations"):
        check_settings(AlignerSettings(ibm_iterations=schedule))


def test_a_missing_program_is_named(tmp_path):
    with pytest.raises(InputError, match="has no program mkcls"):
        learn_classes(tmp_path / "text", tmp_path / "classes", Installation(folder=str(tmp_path)))


@pytest.fixture(scope="module")
def corpus(tmp_path_factory, smtflow):
    """Word for word, with the first two swapped; and pairs at and beyond MGIZA's limits."""
    installation = installed("mgiza")
    folder = tmp_path_factory.mktemp("mgiza") / 'Jörg\'s "corpus"'
    random, words = Random(1), [*ODD_WORDS, *"abcdefgh"]
    translation = dict(zip(words, reversed(words), strict=True))
    sources = [random.sample(words, random.randint(2, 6)) for _ in range(200)]
    targets = [[translation[word] for word in (b, a, *rest)] for a, b, *rest in sources]
    for at, lengths in enumerate([(0, 0), (0, 2), (2, 0), (101, 101), (1, 10), (1, 9), (100, 12)]):
        sources.insert(20 * at, random.choices("uvw", k=lengths[0]))
        targets.insert(20 * at, random.choices("xyz", k=lengths[1]))
    for name, sentences in (("source", sources), ("target", targets)):
        write_lines(folder / name, map(" ".join, sentences))
        options = ["-o", f"{name}.classes", "--installation", installation.folder]
        smtflow("mgiza", "classes", name, *options, cwd=folder)
    return folder, sources, installation


def align(folder, output, installation, **settings):
    texts = [folder / name for name in ("source", "target")]
    classes = [text.with_suffix(".classes") for text in texts]
    return align_direction(*texts, output, *classes, installation, AlignerSettings(**settings))


def assert_finds_the_links(output, sources):
    lines = list(read_lines(output))
    assert len(lines) == len(sources)
    assert [bool(lines[20 * at]) for at in range(7)] == [False] * 5 + [True] * 2
    right = [
        line == " ".join(["1-0 0-1", *(f"{at}-{at}" for at in range(2, len(source)))])
        for line, source in zip(lines, sources, strict=True)
    ]
    assert sum(right) >= 195


def test_every_word_gets_a_class(corpus):
    folder, sources, _ = corpus
    classes = read_classes(folder / "source.classes")
    assert set(classes) == {word for source in sources for word in source}
    assert len(set(classes.values())) > 1


def test_the_command_aligns_line_for_line(corpus, smtflow):
    folder, sources, installation = corpus
    classes = ["--source-classes", "source.classes", "--target-classes", "target.classes"]
    options = ["-o", "links", "--installation", installation.model_dump_json(), "--threads", 2]
    done = smtflow("mgiza", "align", "source", "target", *classes, *options, cwd=folder)
    assert "2 pairs are too long or too lopsided" in done.stderr
    assert_finds_the_links(folder / "links", sources)
    counts = {"pairs": 207, "aligned": 202, "empty": 3, "too_long": 1, "lopsided": 1}
    assert read_json(folder / "links.json") == counts


@pytest.mark.parametrize("schedule", [(5, 2, 0, 0), (5, 2, 1, 0), (5, 2, 0, 1)])
def test_other_schedules_end_in_an_alignment_too(corpus, tmp_path, schedule):
    folder, sources, installation = corpus
    align(folder, tmp_path / "links", installation, ibm_iterations=schedule)
    assert_finds_the_links(tmp_path / "links", sources)


def test_a_corpus_without_usable_pairs_has_empty_lines(tmp_path):
    installation = installed("mgiza")
    for name, lines in (("source", ["", "a"]), ("target", ["", ""])):
        write_lines(tmp_path / name, lines)
        learn_classes(tmp_path / name, tmp_path / f"{name}.classes", installation)
    align(tmp_path, tmp_path / "links", installation)
    assert list(read_lines(tmp_path / "links")) == ["", ""]


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ('rm source; exec "$REAL" "$@"', "(?s)failed with status.*Cannot open vocabulary"),
        ('"$REAL" "$@"; sed -i 4,6d out.A3.final.part*', "(?s)201 alignments.*Program Finished"),
    ],
)
def test_a_failure_or_a_lost_pair_stops_the_job(corpus, tmp_path, script, message):
    folder, _, installation = corpus
    faulty = with_wrapped_program(installation, tmp_path / "faulty", "mgiza", script)
    with pytest.raises(InputError, match=message):
        align(folder, tmp_path / "links", faulty, ibm_iterations=(1, 1, 1, 0))
    assert not (tmp_path / "links").exists()
