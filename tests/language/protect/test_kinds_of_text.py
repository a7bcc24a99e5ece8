"""Messages, labels, codes and names, through a real model that knows almost none of their words."""

import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import smtflow
from smtflow.base.config.text import Spelling
from smtflow.language.protect.lines import pieces_of
from smtflow.language.protect.messages import as_models_see_it
from smtflow.language.protect.prepare import Protector
from smtflow.language.tokens.tokenisers import Tokeniser

CASES = Path(__file__).with_name("cases")
GERMAN = Spelling(
    common=[
        "die",
        "der",
        "das",
        "ist",
        "in",
        "und",
        "er",
        "nie",
        "nur",
        "du",
        "gut",
        "datei",
        "öffnen",
        "man",
        "will",
        "war",
        "mit",
    ],
    capitalises_nouns=True,
    arguments=True,
)
ENGLISH = Spelling(common=["the", "a", "is", "in", "and", "man", "will", "war", "die"])
NAME = st.from_regex(r"[a-z]{2,6}", fullmatch=True)
SPANS = st.sampled_from(
    ["https://{0}.org/{1}?a=1", "{0}.org/in/{1}", "{0}@{1}.de", "/usr/{0}/{1}", "C:\\{0}\\x{1}",
     "%({0}_in)s", "{{{0}}}", "{{{{{0}.{1}}}}}", "${{{0}}}", "#{0}", "{0}_{1}.txt", ":{0}:",
     "`{0} -a`",
     "%s", "%2$d", "%.2f", "%1", "[X5X]", "<{0}/>", "&{0};", ":-)", "😆", "19:30", "{{\\i1}}"]
).flatmap(lambda form: st.builds(form.format, NAME, NAME))  # fmt: skip
WORDS = st.sampled_from(["El", "oso", "gris", "oye", "al", "lobo,", "verde", "(perro negro)"])


@pytest.fixture(scope="module")
def translator(toy_model):
    return smtflow.load(toy_model)


@pytest.fixture(scope="module", params=["toy_model", "toy_hiero_model"])
def either(request):
    return smtflow.load(request.getfixturevalue(request.param))


@settings(max_examples=150)
@given(st.lists(st.tuples(WORDS, st.just("")) | st.tuples(st.just(""), SPANS), max_size=9))
def test_any_protected_span_survives_in_any_place(either, items):
    line = " ".join(word + span for word, span in items)
    (translation,) = either.translate([line])
    assert all(translation.count(span) == line.count(span) for _, span in items if span)
    unnumbered = re.compile(r"%s|%\.2f")
    assert unnumbered.findall(translation) == unnumbered.findall(line)
    held = re.findall(r"\((?:zwarte hond|hond zwarte)\)", translation)
    assert len(held) == line.count("(perro negro)")


@pytest.mark.parametrize(
    ("source", "wanted"),
    [
        ("_Oso gris", "grijze beer"),
        ("Lo&bo", "wolf"),
        ("~Perro", "hond"),
    ],
)
def test_an_accelerator_stands_before_one_letter(translator, source, wanted):
    (translation,) = translator.translate([source])
    assert re.subn(rf"{re.search('[_&~]', source)[0]}(?=\w)", "", translation) == (wanted, 1)


@pytest.mark.parametrize(
    ("source", "wanted"),
    [
        ("Oso (&H)", "beer (&H)"),
        ("Oso gris: '%s'", "grijze beer: '%s'"),
        ("Oso gris…", "grijze beer…"),
        ("Oso: ", "beer: "),
        ("El oso gris oye al lobo verde", "de grijze beer hoort de groene wolf"),
        ("Oso > Gris > Lobo", "beer > grijze > wolf"),
        ("oso\\ngris", "beer\\ngrijze"),
        ("{n, plural, =0 {oso} other {# oso gris}}",
         "{n, plural, =0 {beer} other {# grijze beer}}"),
        ("{\\i1}El oso gris.{\\i0}", "{\\i1}de grijze beer.{\\i0}"),
        ("oso\\Ngris", "beer\\Ngrijze"),
        ("\\v 2 El \\wj oso gris\\wj*", "\\v 2 de \\wj grijze beer\\wj*"),
        ("oso :-) gris ;)", "beer :-) grijze ;)"),
    ],
)  # fmt: skip
def test_marks_and_codes_are_the_sources(translator, source, wanted):
    assert translator.translate([source]) == [wanted]


@pytest.mark.parametrize("name", ["messages.en", "weblate.en", "backslash-codes.de", "plurals.de"])
def test_a_model_that_knows_no_word_changes_only_the_case(toy_model, name):
    lines = (CASES / name).read_text().splitlines()
    translations = smtflow.load(toy_model).translate(lines)
    assert list(map(str.lower, translations)) == list(map(str.lower, lines))


def prepare(name):
    """Gives each line's input to the decoder, and what is kept from it."""
    lines = (CASES / f"{name}.de").read_text().splitlines()
    prepared = Protector(Tokeniser("de"), "en", GERMAN, ENGLISH).prepare(lines)
    kept = {span.text for line in prepared for cell in line for span in cell.kept}
    return [" ".join(pieces_of(line)) for line in prepared], kept


@pytest.mark.parametrize(
    ("name", "texts"),
    [
        ("not-gender", ["example.org/in/anna", "%(sign_in)s"]),
        ("names", ["Koch", "Fischer", "Essen", "Klein", "Vogel", "Schwarz"]),
        ("foreign-names", ["İzmir", "O'Brien", "Владимир Петров", "王小明", "مرحبا بكم في بيتي"]),
        ("emoticons", [":-)", ";)", ":(", ":D", "<3", ":smile:", ":thumbs_up:"]),
        ("times", ["19:30", "20:00", "15:00", "9:30", "18:45"]),
    ],
)
def test_what_is_kept(name, texts):
    kept = " ".join(prepare(name)[1])
    assert [text for text in texts if text not in kept] == []


def test_what_the_decoder_gets():
    assert prepare("capitals")[0][0] == "du darfst das nie tun ."
    assert prepare("accelerators")[0][:2] == ["datei", "öffnen"]
    assert "innen" in prepare("not-gender")[0][2].split()
    assert not any(re.search(r"[*:/(]|\binnen", line) for line in prepare("gender-forms")[0])
    assert not any("uhr" in line for line in prepare("times")[0])


def test_a_line_in_the_target_language_is_not_translated():
    filler = [f"w{letter * size}" for letter in "abcdefghijklmnop" for size in range(1, 30)]
    german, english = (
        e.model_copy(update={"common": e.common + filler}) for e in (GERMAN, ENGLISH)
    )
    lines = ["The man will die in the war.", "Das ist gut und er will die Datei."]
    prepared = Protector(Tokeniser("de"), "en", german, english).prepare(lines)
    assert [len(pieces_of(line)) for line in prepared] == [0, 1]


@pytest.mark.parametrize(
    ("line", "seen"),
    [
        ("_Save %d files in “%s”", "Save ⟪d1⟫ files in ⟪s1⟫"),
        ("%2 von %1", "⟪s2⟫ von ⟪s1⟫"),
        ("I can&apos;t <b>see</b> R&D", "I can't see R&D"),
    ],
)
def test_training_sees_what_translating_sees(line, seen):
    assert as_models_see_it(line) == seen
