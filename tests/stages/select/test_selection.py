import math

import numpy as np
import pytest

from smtflow.base.config.lm import LmSettings
from smtflow.base.config.select import ChoiceSettings, SampleSettings, SelectionSettings
from smtflow.base.errors import InputError
from smtflow.base.io.files import read_lines, write_lines
from smtflow.stages.lm.model import LanguageModel
from smtflow.stages.lm.train import train_language_model
from smtflow.stages.rnnlm.train import train_rnnlm
from smtflow.stages.select.choose import choose_pairs, mark_best
from smtflow.stages.select.sample import RARE, CommonVocabulary, draw_sample
from smtflow.stages.select.score import score_pool
from support.ngrams import random_sentences

LANGUAGES = ("de", "en")
# Two domains with the same words in different phrases.
DOMAIN = [line for line in random_sentences(1, 900, words=60) if line.count(" ") > 3]
GENERAL = [line for line in random_sentences(2, 900, words=60) if line.count(" ") > 3]
HIDDEN = DOMAIN[:40]


def write_bitext(stem, lines):
    bitext = {language: stem.with_suffix(f".{language}") for language in LANGUAGES}
    write_lines(bitext["de"], (" ".join(reversed(line.upper().split())) for line in lines))
    write_lines(bitext["en"], lines)
    return bitext


@pytest.fixture
def in_domain(tmp_path):
    return write_bitext(tmp_path / "in", [*DOMAIN[40:], *(f"w0 once{n}" for n in range(100))])


@pytest.fixture
def pool(tmp_path):
    return write_bitext(tmp_path / "pool", GENERAL + HIDDEN)


@pytest.fixture
def sample(in_domain, pool, tmp_path):
    draw_sample(in_domain, pool, tmp_path / "sample", SampleSettings())
    return tmp_path / "sample"


def train_models(sample, domain, kind="ngram"):
    models = {language: sample / f"{domain}.{language}.lm" for language in LANGUAGES}
    for model in models.values():
        if kind == "ngram":
            train_language_model([model.with_suffix("")], model, LmSettings(order=3))
        else:
            settings = SelectionSettings.parse("{rnnlm: {classes: 5, streams: 4, epochs: 8}}")
            train_rnnlm(model.with_suffix(""), model, settings.rnnlm)
    return models


@pytest.mark.parametrize("kind", ["ngram", "rnnlm"])
def test_hidden_pairs_rank_far_ahead_of_chance(pool, sample, kind):
    models = train_models(sample, "in_domain", kind), train_models(sample, "general", kind)
    scores = np.array(list(score_pool(pool, sample, *models)))
    assert mark_best(scores, ChoiceSettings(count=80))[len(GENERAL) :].mean() > 0.7


def test_scores_follow_equation_1_and_avoid_the_side_that_was_trained_on(sample, tmp_path):
    models = train_models(sample, "in_domain"), train_models(sample, "general")

    def difference(language, line):
        inside, general = (
            LanguageModel(each[language]).word_scores(line).mean() for each in models
        )
        return (general - inside) * math.log2(10)

    seen, new_de, new_en = next(read_lines(sample / "general.de")), "W2 " * 20, "w1 w2 " * 9
    shard = {"de": tmp_path / "shard.de", "en": tmp_path / "shard.en"}
    write_lines(shard["de"], [new_de + "NEVER", seen])
    write_lines(shard["en"], [new_en, new_en])
    english = difference("en", new_en)
    expected = [difference("de", new_de + RARE) + english, 2 * english]
    assert list(score_pool(shard, sample, *models)) == pytest.approx(expected, abs=1e-4)


def test_each_half_of_a_small_pool_is_scored_by_the_models_of_the_other(pool, sample):
    inside, general, second = (train_models(sample, n) for n in ("in_domain", "general", "second"))
    scores = list(score_pool(pool, sample, inside, general, second_models=second))
    expected = np.zeros(len(scores))
    for language in LANGUAGES:
        mask = CommonVocabulary.read(sample / f"vocabulary.{language}").mask
        seen = set(read_lines(sample / f"general.{language}"))
        models = [LanguageModel(each[language]) for each in (inside, general, second)]
        for index, line in enumerate(map(mask, read_lines(pool[language]))):
            outside = models[2 if line in seen else 1]
            expected[index] += (outside.word_scores(line) - models[0].word_scores(line)).mean()
        assert 0.4 < len(seen) / len(scores) <= 0.5
    assert scores == pytest.approx(expected * math.log2(10), abs=1e-4)


def test_unknown_words_do_not_look_in_domain(sample, tmp_path):
    shard = write_bitext(tmp_path / "shard", ["w0 never", DOMAIN[50], ""])
    unknown, known, empty = score_pool(shard, sample, train_models(sample, "in_domain"))
    assert unknown > known
    assert math.isfinite(empty)


def test_the_sample_is_seeded_disjoint_and_symmetric(tmp_path):
    numbers = [str(number) for number in range(100)]
    corpus = write_bitext(tmp_path / "numbers", numbers)

    def draw(bitext, seed):
        draw_sample(bitext, bitext, tmp_path, SampleSettings(min_word_count=1), seed)
        return [set(read_lines(tmp_path / f"general.{language}")) for language in LANGUAGES]

    german, english = draw(corpus, 1)
    assert len(german) == len(english) == 50
    assert not german & english
    assert draw(dict(reversed(corpus.items())), 1) == [german, english] != draw(corpus, 2)


def test_rare_words_are_masked():
    vocabulary = CommonVocabulary.learn(["a a b <s>", "<s> c"], 2)
    assert (vocabulary.mask("a b d  <s>"), vocabulary.rare_words) == (f"a {RARE} {RARE} <s>", 2)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("count: 2", "bc"),
        ("count: 9", "abcd"),
        ("count: 0", ""),
        ("share: 0.75", "bcd"),
        ("threshold: 0", "c"),
    ],
)
def test_choice_keeps_the_pools_order(tmp_path, rule, expected):
    write_lines(tmp_path / "scores", ["3", "0", "-1", "0"])
    pool = write_bitext(tmp_path / "pool", list("abcd"))
    choose_pairs(pool, [tmp_path / "scores"], tmp_path, ChoiceSettings.parse(f"{{{rule}}}"))
    assert "".join(read_lines(tmp_path / "tokens.en")) == expected
    assert "".join(read_lines(tmp_path / "tokens.de")) == expected.upper()


@pytest.mark.parametrize(
    ("scores", "message"),
    [(["1"], "there are 1 scores"), (["1", "nan"], "line 2: is not a finite")],
)
def test_bad_scores_are_refused(pool, tmp_path, scores, message):
    write_lines(tmp_path / "scores", scores)
    with pytest.raises(InputError, match=message):
        choose_pairs(pool, [tmp_path / "scores"], tmp_path, ChoiceSettings(count=1))


def test_settings_list_the_selections_to_try():
    assert [choice.count for choice in SelectionSettings(counts=[5, 9, 5]).choices()] == [5, 9]
    with pytest.raises(InputError, match="only one of"):
        SelectionSettings.parse("{counts: [5], share: 0.1}")


def test_the_commands_select_from_shards_as_from_the_whole(smtflow, in_domain, pool, tmp_path):
    sample, languages = tmp_path / "sample", ["--languages", *LANGUAGES]
    smtflow("select", "sample", *in_domain.values(), *pool.values(), *languages, "-o", sample)
    inside, general = train_models(sample, "in_domain"), train_models(sample, "general")
    options = [*languages, "--sample", sample, "--in-domain-models", *inside.values()]
    options += ["--general-models", *general.values()]
    scores = [tmp_path / "general.scores", tmp_path / "hidden.scores"]
    for lines, output in zip([GENERAL, HIDDEN], scores, strict=True):
        shard = write_bitext(tmp_path / "shard", lines)
        smtflow("select", "score", *shard.values(), *options, "-o", output)
    smtflow(
        "select",
        "choose",
        *pool.values(),
        *scores,
        *languages,
        "--count",
        30,
        "-o",
        tmp_path / "best",
    )
    whole = np.array(list(score_pool(pool, sample, inside, general))).round(5)
    expected = np.array(GENERAL + HIDDEN)[mark_best(whole, ChoiceSettings(count=30))]
    assert list(read_lines(tmp_path / "best" / "tokens.en")) == expected.tolist()
