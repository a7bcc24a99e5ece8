"""ARPA files as other toolkits write them."""

from pathlib import Path

import kenlm
import pytest

from smtflow.base.errors import InputError
from smtflow.stages.lm.model import LanguageModel

CASES = Path(__file__).with_name("cases")


def test_the_unknown_word_in_capitals_is_read_as_kenlm_does():
    path = CASES / "upper-unk.arpa"
    (ours,) = LanguageModel(path).sentence_scores(["hund vogel"])
    assert ours == pytest.approx(kenlm.Model(str(path)).score("hund vogel"))


def test_a_word_of_that_spelling_survives_arpa(train):
    model = LanguageModel(train(["a <UNK> b", "a b"], "model.arpa"))
    assert not model.text_scores(["<UNK>"]).unknown[0]


def test_a_rounding_error_above_zero_is_zero(caplog):
    assert LanguageModel(CASES / "irstlm-positive.arpa").word_scores("hund katze")[1] == 0
    assert "just above 0" in caplog.text


def test_irstlms_own_format_is_named():
    with pytest.raises(InputError, match=r"IRSTLM's intermediate.*compile-lm"):
        LanguageModel(CASES / "irstlm-intermediate.arpa")
