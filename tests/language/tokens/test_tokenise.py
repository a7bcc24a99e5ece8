import random
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtflow.language.tokens import tokenise as module
from smtflow.language.tokens.spacing import JOIN
from smtflow.language.tokens.tokenise import (
    adopt_tokens,
    detokenise,
    mark_quotes,
    normalise,
    retokenise,
    tokenise,
)


@pytest.mark.parametrize("language", ["de", "en"])
@pytest.mark.parametrize(
    "text",
    [
        "a ||| b | c x|y",
        "<s> a </s> <unk>",
        "a &amp; b &lt; c &#124; d & e",
        "the [X] and [word] (here).",
        "sub@@ word @@ ▁a ▁",
        "DOTMULTI, 👩‍👩‍👧 👍🏽!",
        'He said: "Stop (now)!", and "left".',
        'So it ends."',
        'Or not?" Then: "Yes."',
        "R&D at 3:30 with 5 km/h, see https://example.org/a?b=1 or me@example.org.",
        "Gibt's Anna's?",
    ],
)
def test_text_comes_out_as_it_went_in(text, language):
    assert detokenise(tokenise(text, language), language) == text


@pytest.mark.parametrize("language", ["de", "en", "fr"])
def test_word_by_word_tokenising_equals_sacremoses(language):
    from sacremoses import MosesTokenizer

    moses = MosesTokenizer(language)
    words = "the Haus größer 3. 1,5 5, ,5 No. Mr. z.B. etc. end. l'ami don't 'so' (a) a... ? é-e 9%"
    dice = random.Random(1)
    for _ in range(200):
        text = " ".join(["Start", *dice.choices(words.split(), k=6), "end."])
        assert tokenise(text, language) == moses.tokenize(text, escape=False, return_str=True)


def test_typographic_quotes_are_made_straight():
    assert tokenise("„Geht’s?“ »Ja«\xa0…", "de") == '" Geht \'s ? " " Ja " ...'


def test_german_quotes_attach_to_what_they_enclose():
    assert detokenise("Er sagt „ ja “ und » nein « .", "de") == "Er sagt „ja“ und »nein«."


def test_foreign_tokens_agree_with_ours():
    ours = tokenise("It’s a well-known “fact” (20%), isn't it?", "en")
    theirs = "It ’ s a well @-@ known &quot; fact ” (20%) , isn &apos;t it ?"
    assert retokenise(theirs, "en") == ours


def test_adopted_tokens_keep_their_places():
    assert adopt_tokens("it ’ s &amp;lt; (a) @-@ b") == "it ' s &lt; (a) @-@ b"


@given(st.text(st.sampled_from("aZ1ä .,'\"()[]<>|&;@▁/:-\t\xa0„“»…\u0301\u200d😀語")))
def test_only_spaces_change(text):
    tokens = tokenise(text, "en")
    assert tokens == " ".join(tokens.split())
    assert tokens.replace(" ", "") == normalise(text).replace(" ", "")
    assert detokenise(tokens, "en").replace(" ", "") == tokens.replace(" ", "")


def test_worker_processes_keep_the_order(monkeypatch):
    monkeypatch.setattr(module, "_BATCH_LINES", 7)
    lines = [f"Line {number}, again." for number in range(100)]
    split = partial(tokenise, language="en")
    assert list(module.map_lines(split, lines, 2)) == list(map(split, lines))


@pytest.mark.parametrize(
    "text", ["Er zahlt 20 € für Öl.", "2 Milliarden $ über Plan, also $20 (£5) oder 20 $."]
)
def test_a_currency_sign_joins_a_number_but_no_word(text):
    assert detokenise(tokenise(text, "de"), "de") == text


def test_another_tokenisers_quotes_are_joined_to_what_they_enclose():
    assert mark_quotes('she said " no " twice') == f'she said "{JOIN} no {JOIN}" twice'
