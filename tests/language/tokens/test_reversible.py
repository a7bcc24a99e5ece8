import gzip
import sys
import unicodedata
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from smtflow.base.codes import base_language, languages_of
from smtflow.base.config.text import TokeniserSettings
from smtflow.base.errors import InputError
from smtflow.language.spelling import learn_spelling, typeset
from smtflow.language.tokens import reversible, spacing
from smtflow.language.tokens.casing import casing_of
from smtflow.language.tokens.tokenise import detokenise, tokenise
from smtflow.language.tokens.tokenisers import Tokeniser
from smtflow.language.tokens.typography import plain

CASES = sorted(Path(__file__).with_name("spelling").iterdir())
ODD = "aB1 2.,:-'’\"„«»()!?$%+/_@\xa0\u200b\u200d\u0301￭␣␛⟪⟫0我。ฉัน🙂"


def round_trip(line, language):
    return spacing.join(reversible.tokenise(line, language), language)


def words(line):
    return unicodedata.normalize("NFC", line).split()


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.name)
def test_text_comes_back_as_it_was_written(path):
    for line in path.read_text().splitlines():
        assert round_trip(line, path.suffix[1:]) == line


@pytest.mark.parametrize("name", ["zwsp.km", "spacing.fr"])
def test_also_through_the_commands(smtflow, tmp_path, name):
    path = CASES[0].with_name(name)
    options = ["--lang", path.suffix[1:], "--tokeniser", "reversible"]
    (tmp_path / "tokens").write_text(smtflow("prepare", path, "--keep-case", *options).stdout)
    smtflow("finish", tmp_path / "tokens", *options, "-o", tmp_path / "text")
    assert (tmp_path / "text").read_bytes() == path.read_bytes()


@settings(max_examples=1500)
@given(st.text(ODD) | st.text(), st.sampled_from(["en", "fr", "de", "zh", "hch"]))
def test_any_text_comes_back(line, language):
    assert words(round_trip(line, language)) == words(line)


def test_news_in_22_languages_comes_back(shared_data):
    for path in sorted(shared_data.glob("small/ntrex/*.gz")):
        for line in gzip.decompress(path.read_bytes()).decode().split("\n")[:200]:
            assert words(round_trip(line, path.suffixes[0][1:])) == words(line)


@pytest.mark.parametrize(
    ("language", "text", "tokens"),
    [
        ("gn", "Ha’e oñe'ẽ.", "Ha'e oñe'ẽ ."),
        ("hch", "ne p+h+k+ 'uki, 3+4", "ne p+h+k+ 'uki , 3 ￭+￭ 4"),
        ("es", "Dijo 'hola' y «adiós».", "Dijo '￭ hola ￭' y \"￭ adiós ￭\" ."),
        ("fra", "L’an 2, « oui » !", 'L\' an 2 , "￭ oui ￭" !'),
        (
            "eng_Latn",
            "Mr. Li's No. 5 cost $3.50. No. Go.",
            "Mr. Li 's No. 5 cost $ 3.50 . No . Go .",
        ),
        ("ja", "私は学生です。", "私 は 学生 です 。"),
        ("th", "ฉันอยู่ ที่บ้าน", "ฉัน อยู่ ␣ ที่ บ้าน"),
        ("fa", "می‌خواهم، بله", "می‌خواهم ، بله"),
    ],
)
def test_the_models_see_whole_words_and_one_kind_of_quote(language, text, tokens):
    assert plain(reversible.tokenise(text, language)) == tokens


def test_a_translation_is_typeset_as_the_training_text_was():
    spelling = learn_spelling(["L’homme a dit : « Bonjour ! »"] * 2, "fr")
    tokens = ["Qu'", "il", "dise", ":", '"￭', "oui", "!", '￭"']
    assert spacing.join(" ".join(typeset(tokens, spelling)), "fr") == "Qu’il dise : « oui ! »"


def test_habits_of_case_are_learnt():
    spelling = learn_spelling(["ein großes Haus in den USA mit Dach"] * 2 + ["am MIT"], "de")
    assert (spelling.usual, spelling.twins) == (["USA"], {"grosses": "großes"})
    assert spelling.capitalises_nouns and not spelling.capitalises_sentences


def test_moses_tokens_keep_marks_and_know_long_codes():
    assert tokenise("Ọ̀rẹ́ mi, می‌خواهم.", "yo") == "Ọ̀rẹ́ mi , می‌خواهم ."
    assert tokenise("L'homme", "fra") == "L' homme" != tokenise("L'homme", "fra", version_1=True)
    assert (
        detokenise("Koupil jsem 3 jablka & 20 korun .", "cs") == "Koupil jsem 3 jablka & 20 korun."
    )


def test_codes_as_people_have_them():
    codes = ["fra", "eng_Latn", "zh-Hans", "pt_BR", "ger", "bzd"]
    assert list(map(base_language, codes)) == ["fr", "en", "zh", "pt", "de", "bzd"]
    assert languages_of("zh-Hans-pt-BR") == ("zh-Hans", "pt-BR")
    assert languages_of("eng_Latn-fra_Latn") == ("eng_Latn", "fra_Latn")
    with pytest.raises(ValueError, match="not two languages"):
        languages_of("de-en-fr")


def test_casing_follows_the_language():
    turkish = casing_of("tur")
    assert turkish.lower("IRAK ve İRAN") == "ırak ve iran"
    assert (turkish.capitalise("iyi"), turkish.capitalise("ışık")) == ("İyi", "Işık")
    assert casing_of("en").capitalise("it") == "It"
    assert casing_of("el").lower("ΕΛΛΑΔΟΣ") == "ελλαδος"


def own(script):
    return Tokeniser("zh", TokeniserSettings(command=[sys.executable, "-X", "utf8", "-c", script]))


def test_a_users_tokeniser_becomes_reversible_and_spares_placeholders():
    tokeniser = own("import sys\nfor line in sys.stdin: print(*line.strip())")
    lines = ["我去北京。", "", "去⟪12⟫ ab"]
    tokens = list(tokeniser.exact(lines))
    assert tokens[0] == "我 去 北 京 。" and "⟪12⟫" in tokens[2]
    assert list(map(tokeniser.detokenise, tokens)) == lines


@pytest.mark.parametrize(
    ("script", "message"),
    [("print()", "1 lines for 2"), ("exit('no dictionary')", "no dictionary")],
)
def test_a_failing_tokeniser_is_named(script, message):
    with pytest.raises(InputError, match=message):
        list(own(script).exact(["a", "b"]))


def test_a_word_list_does_not_make_sentences_start_small():
    lines = ["The dog barks."] * 100 + ["dog", "to bark"] * 500
    assert learn_spelling(lines, "en").capitalises_sentences
    assert not learn_spelling(map(str.lower, lines), "en").capitalises_sentences
