"""Protection between a mock decoder that reverses its words, and through real models."""

import multiprocessing
import re
from pathlib import Path

import pytest

import smtflow
from smtflow.base.config.text import Spelling, TokeniserSettings
from smtflow.language.constraints import replace_constraints
from smtflow.language.protect.lines import pieces_of
from smtflow.language.protect.prepare import Protector
from smtflow.language.tokens.tokenisers import Tokeniser
from smtflow.runtime.finish import Finisher
from support.stored import only_member

CASES = Path(__file__).with_name("cases")
GERMAN = Spelling(usual=["USA"], twins={"grosses": "großes"}, capitalises_nouns=True)


def lines_of(name):
    return (CASES / f"{name}.de").read_text().split("\n")[:-1]


def prepared(lines, method="reversible", source="de", target="en"):
    return Protector(Tokeniser(source, TokeniserSettings(method=method)), target, GERMAN).prepare(
        lines
    )


def decoder_input(line):
    return pieces_of(prepared([line])[0])


def copied(line, method="reversible", order=1, source="de", target="en"):
    """What a decoder that knows no word would give."""
    lines = prepared([line], method, source, target)
    pieces = (replace_constraints(piece, lambda _, first: first) for piece in pieces_of(lines[0]))
    finisher = Finisher(
        Tokeniser(target, TokeniserSettings(method=method)), None, Spelling(), GERMAN
    )
    return finisher.assemble(lines, [" ".join(piece.split()[::order]) for piece in pieces])[0]


WHOLE = [
    *("https://example.org/wiki/Bank_(Möbel)", "https://example.org/get?key=QUJD==", "@team_nord"),
    *("www.example.org/Hilfe/index.html?x=1", "Info.Team@Example.org", "/usr/local/bin"),
    *(r"C:\Daten\Neu\liste.txt", "mein_neuer_plan.txt", "src/Main.java", "~/.bashrc", "--dry-run"),
    *("%s", "%1$s", "%(haus)s", "%.2f", "{name}", "{{user.firstName}}", "${USER}"),
    *("{0:.2f}", "$HOME", "#Sommer24"),
    *("&amp;", "|||", "[X,1]", "<unk>", '<x id="2"/>', "⟪7⟫", "⟦", "`ls -A`", "C++", ".NET"),
    *("mW", "pH", "iPhone", "MIT", "m²", "°C", "km/h", '27"', "👨‍👩‍👧", "🇩🇪", "1️⃣", "−5"),
    *("14:30:15", "2:1", "03.05.2021", "2021-05-03", "0.72.x", "2.10.3", "+49 (0)30 1234-567"),
]  # fmt: skip


@pytest.mark.parametrize("method", ["moses", "reversible"])
@pytest.mark.parametrize("text", WHOLE)
def test_what_must_not_be_translated_passes_byte_for_byte(text, method):
    assert (
        copied(f"hier ist {text} neu, oder {text}.", method) == f"hier ist {text} neu, oder {text}."
    )
    assert len(decoder_input(f"hier ist {text} neu")[0].split()) == 4


@pytest.mark.parametrize(
    "text", ["und/oder", "z.B. so", "d.h. nie", "10 %ige Milch", "Ein- und Aus"]
)
def test_ordinary_words_are_not_held_back(text):
    assert "⟪" not in decoder_input(f"Das ist {text} gut.")[0]


def test_tags_stay_nested_and_unnumbered_placeholders_in_order():
    assert copied("a <b>b <i>c</i></b> d %s e %d", order=-1) == "%s e %d d <b>c <i>b</i></b> a"


@pytest.mark.parametrize(
    ("source", "target", "number", "written"),
    [
        ("de", "en", "1.250", "1,250"),
        ("de", "en", "3,125", "3.125"),
        ("de", "en", "2 500", "2,500"),
        ("de", "en", "-1.234,56", "-1,234.56"),
        ("de", "en", "1,5-2,5", "1.5-2.5"),
        ("de", "en", "14.30", "14.30"),
        ("en", "de", "1,000,000.5", "1.000.000,5"),
        ("en", "fr", "12,500", "12\u202f500"),
        ("en", "de_CH", "12,500", "12'500"),
        ("hi", "de", "12,34,567", "12.34.567"),
        ("es", "bzd", "1.250,5", "1.250,5"),
    ],
)
def test_a_number_keeps_its_value(source, target, number, written):
    assert copied(f"ab {number} cd", source=source, target=target) == f"ab {written} cd"
    assert copied(number, source=source, target=target) == written


def test_a_version_is_no_amount():
    assert copied("in version 2.10", source="en", target="de") == "in version 2.10"


@pytest.mark.parametrize(
    ("text", "unit"),
    [("12 €", "€"), ("100 km", "km"), ("30 Metern", "meters"), ("5 Milliarden", "billion"),
     ("50 Franken", "francs"), ("2 Millionen Euro", "euros")],
)  # fmt: skip
def test_a_unit_may_become_only_itself(text, unit):
    assert f"⟦{unit}" in decoder_input(f"Es sind {text}")[0].split()[-1]


def test_layout_stays():
    for line in lines_of("layout"):
        assert copied(line) == line.lower()
        assert all(piece[0].isalpha() for piece in decoder_input(line))


@pytest.mark.parametrize(("name", "twins"), [("gender", [0, 3]), ("case", [0, 1, 2, 3]),
    ("invisible", [0, 1, 2, 3]), ("invisible", [4, 5]), ("invisible", [6, 7])])  # fmt: skip
def test_spellings_of_one_sentence_look_the_same_to_the_decoder(name, twins):
    assert len({decoder_input(lines_of(name)[number])[0] for number in twins}) == 1


def test_sentences_are_translated_one_by_one():
    assert len(decoder_input(lines_of("sentences")[0])) == 5
    assert len(decoder_input(lines_of("after-quote")[0])) == 2
    assert len(decoder_input("Er traf z. B. Dr. Koch am 3. Mai.")) == 1


def test_capitals_carry_over():
    assert copied("ICH BIN HIER. Du bist in den USA.") == "ICH BIN HIER. du bist in den USA."


@pytest.mark.parametrize("member", [None, "f2s_rnnlm", "hiero", "preorder_itg", "preorder_tree"])
def test_every_kind_of_system_keeps_them(stored_model, tmp_path, member):
    translator = smtflow.load(
        only_member(stored_model, member, tmp_path) if member else stored_model, protect=True
    )
    lines = [*lines_of("addresses"), *lines_of("placeholders"), *lines_of("reserved")]
    for line, source, translation in zip(
        lines, prepared(lines), translator.translate(lines), strict=True
    ):
        kept = [each.text for cell in source for each in cell.kept]
        assert all(translation.count(text) == line.count(text) for text in kept), translation
    (translation,) = translator.translate(["Der Arzt kauft 1.250 Bücher für 3,5 Milliarden €."])
    assert sorted(re.findall(r"[\d.,]+\d|billion|€", translation)) == [
        "1,250",
        "3.5",
        "billion",
        "€",
    ]


def test_a_translator_can_be_sent_to_another_process(stored_model):
    translator, lines = smtflow.load(stored_model), ["Der Arzt liest."]
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(translator.translate, [lines]) == translator.translate(lines)


@pytest.mark.parametrize("item", [None, float("nan"), "Haus \ud83d"])
def test_an_item_that_is_no_text_is_named(stored_model, item):
    with pytest.raises(smtflow.InputError, match="line 2"):
        smtflow.load(stored_model).translate(["Das Haus.", item])


@pytest.mark.parametrize("member", [None, "f2s_rnnlm", "preorder_itg"])
def test_prices_stay_whole_and_units_keep_apart(stored_model, tmp_path, member):
    translator = smtflow.load(only_member(stored_model, member, tmp_path), protect=True)
    lines = ["Das Haus kostet 30 € oder £2,50 oder 7 $.", "Wir sehen 10 nM und 100 nm."]
    prices, units = translator.translate(lines)
    assert sorted(re.findall(r"[€£$][\d.]*\d", prices)) == ["$7", "£2.50", "€30"]
    assert (units.count("nM"), units.count("nm")) == (1, 1)


@pytest.mark.parametrize(
    ("tokens", "text"),
    [
        ("\" That 's ' very ' good . \"", "\"That's 'very' good.\""),
        ("They called it \" good ' and went .", "They called it \"good' and went."),
        ("The boys ' and girls ' toys", "The boys' and girls' toys"),
    ],
)
def test_single_quotes_close_up_to_their_text(tokens, text):
    assert Tokeniser("en").detokenise(tokens, is_protected=True) == text
