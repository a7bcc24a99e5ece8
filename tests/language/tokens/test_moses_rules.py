"""What smtflow assumes about sacremoses beyond its documentation."""

import pytest
from sacremoses import MosesTokenizer
from sacremoses.corpus import NonbreakingPrefixes

from smtflow.language.tokens import moses_rules


def test_the_languages_with_abbreviations_are_the_librarys():
    assert set(NonbreakingPrefixes().available_langs.values()) == moses_rules.WITH_ABBREVIATIONS


@pytest.mark.parametrize("language", ["de", "en", "fr", "cs"])
def test_the_abbreviations_are_found_and_are_the_librarys(language):
    prefixes = MosesTokenizer(language).NONBREAKING_PREFIXES
    assert moses_rules.abbreviations(language) >= {prefix.split()[0] for prefix in prefixes}


@pytest.mark.parametrize("name", ["islower", "isanyalpha"])
def test_the_replaced_methods_are_called_and_answer_as_the_librarys(name, monkeypatch):
    ours, theirs = moses_rules.tokeniser("de"), MosesTokenizer("de")
    for text in ["", "a", "ß", "A", "1.2", "z.B", "aB", "я", "字"]:
        assert getattr(ours, name)(text) == getattr(theirs, name)(text)
    calls = []
    monkeypatch.setattr(ours, name, calls.append)
    ours.tokenize("Ein x.y. Haus. und")
    assert calls
