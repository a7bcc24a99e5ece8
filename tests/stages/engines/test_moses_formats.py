"""What needs no Moses: escapes, moses.ini, n-best lists, filtering and the checks."""

import math
import random
import re
from contextlib import suppress

import kenlm
import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtflow import _native
from smtflow.base.config.chart import HieroExtractSettings, HieroSearchSettings
from smtflow.base.config.lm import LmSettings
from smtflow.base.config.phrase import PhraseSearchSettings
from smtflow.base.errors import InputError
from smtflow.base.io.files import read_lines, write_lines
from smtflow.stages.engines.moses import check_settings, required_programs
from smtflow.stages.engines.moses.ini import Configuration
from smtflow.stages.engines.moses.language_model import write_escaped_arpa
from smtflow.stages.engines.moses.nbest import parse_lists
from smtflow.stages.engines.moses.probing import count_sources, padding
from smtflow.stages.engines.moses.table import TableDescription
from smtflow.stages.engines.moses.text import escape, unescape
from smtflow.stages.lm.model import LanguageModel
from smtflow.stages.lm.train import train_language_model
from smtflow.stages.phrases.moses import read_moses_weights
from support.moses import SPECIAL, UNSEEN, write_corpus

PHRASE = Configuration(TableDescription(decoder="phrase"), ["lm0"], PhraseSearchSettings())
HIERO = Configuration(TableDescription(decoder="hiero"), ["lm0"], HieroSearchSettings())

pieces = st.sampled_from([*SPECIAL, *UNSEEN, "&#42;", "EPS*", "&#0;", "&quot;", "amp;", "\t", "\r"])


@given(st.lists(st.lists(pieces, min_size=1, max_size=3).map("".join), max_size=5))
def test_escaping_is_reversible_and_leaves_nothing_reserved(tokens):
    escaped = escape(" ".join(tokens))
    assert not re.search(r"[|<>\[\]\0\t\v\f\r]", escaped)
    assert "*EPS*" not in escaped.split(" ")
    assert unescape(escaped) == " ".join(tokens)


def test_kenlm_scores_escaped_text_as_we_score_plain_text(tmp_path):
    text = write_corpus(tmp_path, 50)[1]
    train_language_model([text], tmp_path / "lm.bin", LmSettings(order=3))
    write_escaped_arpa(tmp_path / "lm.bin", tmp_path / "lm.arpa")
    ours, theirs = LanguageModel(tmp_path / "lm.bin"), kenlm.Model(str(tmp_path / "lm.arpa"))
    for line in [*read_lines(text), " ".join(UNSEEN)]:
        assert theirs.score(escape(line)) == pytest.approx(ours.word_scores(line).sum(), abs=1e-3)


def test_a_unigram_model_is_refused(tmp_path):
    train_language_model([write_corpus(tmp_path, 5)[1]], tmp_path / "lm.bin", LmSettings(order=1))
    with pytest.raises(InputError, match="unigram model"):
        write_escaped_arpa(tmp_path / "lm.bin", tmp_path / "lm.arpa")


def section(lines, name):
    rest = lines[lines.index(f"[{name}]") + 1 :]
    return rest[: rest.index("")]


def test_weights_come_back_from_a_moses_ini(tmp_path):
    table = TableDescription(decoder="phrase", reordering="hierarchical", max_length=30)
    configuration = Configuration(table, ["a", "b"], PhraseSearchSettings(distortion_limit=3))
    weights = {name: index / 8 - 1 for index, name in enumerate(configuration.feature_names)}
    configuration.write(tmp_path, weights)
    assert read_moses_weights(tmp_path / "moses.ini") == weights
    lines = configuration.lines(weights)
    assert section(lines, "max-phrase-length") == ["30"]
    assert section(lines, "distortion-limit") == ["3"]


@pytest.mark.parametrize(("beam", "ratio"), [(2, math.exp(-2 * 5 * 0.5)), (None, 0), (1e6, 0)])
def test_the_beam_becomes_a_ratio_and_glue_spans_the_longest_sentence(beam, ratio):
    configuration = Configuration(HIERO.table, ["lm0"], HieroSearchSettings(beam=beam, max_span=9))
    lines = configuration.lines(dict.fromkeys(configuration.feature_names, -0.5), 1500)
    assert float(section(lines, "beam-threshold")[0]) == pytest.approx(ratio)
    assert section(lines, "max-chart-span") == ["9", "1502"]


def nbest_line(sentence, text, lm):
    scores = f"LM0= {lm} Distortion0= 0 TranslationModel1= 1 WordPenalty0= -4 PhrasePenalty0= 4"
    scores += " UnknownWordPenalty0= 0 TranslationModel0= -1 -2 -3 -4"
    return f"{sentence} ||| {text}  ||| {scores} ||| -9\n"


LINES = [
    nbest_line(0, "a= &#124;&#124;&#124;", -2),
    nbest_line(0, "a= &#124;&#124;&#124;", -3),
    nbest_line(0, "b c", -4),
    nbest_line(0, "c b", -5),
    nbest_line(1, "d e", -1),
]


def test_lists_are_distinct_unescaped_and_without_sentence_boundaries():
    first, second = parse_lists(LINES, HIERO, [1] * 9, sentences=2, size=2)
    assert (first.texts, second.texts) == (["a= |||", "b c"], ["d e"])
    assert first.features[0].tolist() == [-1, -2, -3, -4, -2, 2, 0, 1, -2]
    assert first.scores.tolist() == [-11, -13]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (LINES[:4], "only 1 of 2 sentences"),
        ([*LINES[:4], LINES[4][:60]], "malformed n-best line 5"),
        ([nbest_line(2, "a", -1)], "malformed"),
        ([nbest_line(0, "a", "nan")], "malformed"),
        ([nbest_line(0, "a", "1 2")], "malformed"),
        ([LINES[0].replace("LM0", "LM1")], "malformed"),
    ],
)
def test_lost_and_malformed_lines_are_errors(lines, message):
    with pytest.raises(ValueError, match=message):
        parse_lists(lines, PHRASE, [1] * 9, sentences=2, size=2)


@given(st.integers(0, len(LINES[0])), st.integers(0, 9), st.text("=| 1-e\n", max_size=3))
def test_a_damaged_line_is_refused_or_read_whole(start, length, inserted):
    line = LINES[0][:start] + inserted + LINES[0][start + length :]
    with suppress(ValueError):
        [entries] = parse_lists([line], PHRASE, [1] * 9, sentences=1, size=1)
        assert entries.features.shape == (1, 9)


def matches(symbols, words, span):
    pattern = "".join(r"(\S+ )+" if each == "[X][X]" else f"{each} " for each in symbols)
    return any(
        re.fullmatch(pattern, " ".join(words[start:end]) + " ")
        for start in range(len(words))
        for end in range(start + 1, min(len(words), start + span) + 1)
    )


@pytest.mark.parametrize("hierarchical", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_filtering_keeps_exactly_the_lines_that_match(tmp_path, hierarchical, seed):
    generator = random.Random(seed)
    words = ["a", "ab", "B", "ü", "~", "!"]
    symbols = words + ["[X][X]"] * 3 * hierarchical
    sides = {" ".join(generator.choices(symbols, k=generator.randint(1, 5))) for _ in range(400)}
    sides = {side for side in sides if side != "[X][X]" and "[X][X] [X][X]" not in side}
    label = " [X]" * hierarchical
    lines = {f"{side}{label} ||| {target} ||| 1": side for side in sides for target in "xy"}
    write_lines(tmp_path / "table", sorted(lines))
    sentences = [generator.choices([*words, "new"], k=length) for length in (0, 1, 4, 12)]
    texts = list(map(" ".join, sentences))
    _native.moses.filter_table(tmp_path / "table", texts, hierarchical, 6, tmp_path / "kept")
    expected = [
        line
        for line, side in sorted(lines.items())
        if any(matches(side.split(), sentence, 6) for sentence in sentences)
    ]
    assert 0 < len(expected) < len(lines)
    assert list(read_lines(tmp_path / "kept")) == expected


def test_padding_makes_room_for_prefixes_that_have_no_rule():
    sides = [b"a B [X]", b"a B [X]", b"a [X]", b"a [X][X] b c [X]", b"b c [X]"]
    sources, prefixes = count_sources(side + b" ||| x [X] ||| 1\n" for side in sides)
    assert (sources, prefixes) == (4, 7)
    extra = padding(sources, prefixes)
    assert int(1.2 * (sources + extra)) > prefixes + extra + 1
    assert padding(1000, 1050) == 0


def test_each_engine_needs_only_its_own_programs():
    assert {"moses", "extract"} <= set(required_programs("phrase", "moses"))
    assert not {"moses", "extract"} & set(required_programs("hiero", "moses2"))


def test_settings_that_moses_cannot_honour_are_refused():
    check_settings("hiero", "moses", HieroExtractSettings(), HieroSearchSettings(sample_size=999))
    with pytest.raises(InputError, match="max_gaps"):
        check_settings("hiero", "moses", HieroExtractSettings(max_gaps=0), HieroSearchSettings())
    with pytest.raises(InputError, match="sample_size"):
        check_settings("hiero", "moses", HieroExtractSettings(), HieroSearchSettings(sample_size=9))
