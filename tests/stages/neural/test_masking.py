"""Protected words and case, on their way through a network. These need no network."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtflow.base.config.text import Spelling, TokeniserSettings
from smtflow.language.protect.lines import cased_of, pieces_of
from smtflow.language.protect.prepare import Protector
from smtflow.language.tokens.casing import Casing
from smtflow.language.tokens.tokenisers import Tokeniser
from smtflow.stages.neural.masking import Masked
from smtflow.stages.recase.forms import forms_in, with_known_forms

ENGLISH, GERMAN = (Tokeniser(code, TokeniserSettings(method="reversible")) for code in ("en", "de"))


def masked(line):
    (prepared,) = Protector(ENGLISH, "de", Spelling(arguments=True)).prepare([line])
    (piece,) = pieces_of(prepared)
    return Masked.of(cased_of(piece), ENGLISH, GERMAN, lambda word: "ŵ" not in word)


@pytest.mark.parametrize(
    ("line", "shown"),
    [
        ("The iPhone (new) costs 1,200.5 in Paris.", "The iPhone (new) costs 1,200.5 in Paris."),
        ("Open %s at https://a.org/b now", "Open X1 at X2 now"),
        ("The X1 has %d parts from Glyndŵr", "The X1 has X2 parts from X3"),
        ("OPEN THE FILE", "open the file"),
    ],
)
def test_what_the_network_is_shown(line, shown):
    assert masked(line).text == shown


@pytest.mark.parametrize(
    ("line", "text", "tokens", "lacking"),
    [
        ("Open %s in the iPhone", "Im iPhone X1 öffnen", "Im ⟪1⟫ ⟪s1⟫ öffnen", []),
        ("Open %s now", "X1 X1 öffnen ⟪7⟫", "⟪s1⟫ öffnen", []),
        ("Open %s now", "X12 öffnen", "X12 öffnen", [1]),
        ("It has 1,200.5 parts", "Es hat 1,200.5 Teile", "Es hat 1.200,5 Teile", []),
        ("In the 1960s", "In den 1960ern", "In den 1960ern", []),
        ("It has 12 parts", "Es hat 21 Teile", "Es hat 21 Teile", [2]),
    ],
)
def test_reading_its_translation(line, text, tokens, lacking):
    assert masked(line).read(text) == (tokens.split(), lacking)


@given(st.lists(st.sampled_from(["X1", "X2", "X3", "Haus", " ", "-", "7", "iPhone", "⟪0⟫"])))
def test_every_span_comes_out_once_whatever_the_network_writes(parts):
    own = masked("Open %s on the iPhone at a@b.org with %d keys")
    tokens = own.with_inserted(*own.read("".join(parts)))
    assert sorted(each for each in tokens if "⟪" in each) == ["⟪1⟫", "⟪3⟫", "⟪d1⟫", "⟪s1⟫"]


def test_a_networks_case_carries_over_to_other_orders_of_its_words():
    forms = forms_in(["Das Essen ist gut . Wir essen Brot", "Das essen wir im Haus"], Casing())

    def cased(line):
        return with_known_forms(None, Casing(), line, forms)

    assert cased("das essen ist gut . wir essen brot") == "Das Essen ist gut . Wir essen Brot"
    assert cased("Im haus ist das brot") == "Im Haus ist das Brot"
