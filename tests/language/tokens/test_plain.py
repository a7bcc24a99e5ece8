import random
import subprocess
import sys

import pytest
from sacremoses import MosesDetokenizer, MosesTokenizer

from smtflow.language.tokens.plain import join_tokens, split_word

LANGUAGES = ["de", "en", "fr", "cs", "fi", "it", "xx"]


@pytest.mark.parametrize("language", LANGUAGES)
def test_split_words_equal_those_of_sacremoses(language):
    moses, dice, answered = MosesTokenizer(language), random.Random(1), 0
    stems = ["Haus", "größer", "3", "120", "No", "Mr", "usw", "a", "é-e", "-", "it's", "1's", "-'s"]
    stems += [prefix.split()[0] for prefix in dice.sample(moses.NONBREAKING_PREFIXES, 5)]
    for _ in range(400):
        word = "".join(dice.choices('"(', k=dice.randrange(3))) + dice.choice(stems)
        word += "".join(dice.choices('..,")?!:;', k=dice.randrange(4)))
        following = dice.choice("aA0")
        if (ours := split_word(word, following == "a", language)) is not None:
            answered += 1
            assert ours.split() == moses.tokenize(f"A {word} {following}", escape=False)[1:-1]
    assert answered > 100


# Czech is joined by Slovak's rules.
@pytest.mark.parametrize("language", [code.replace("cs", "sk") for code in LANGUAGES])
def test_joined_tokens_equal_those_of_sacremoses(language):
    moses, dice = MosesDetokenizer(language), random.Random(1)
    choices = ["Haus", "größer", "3", "-", "ssa", "'s", *",.?!:;()"]
    for _ in range(400):
        tokens = dice.choices(choices, k=dice.randrange(7))
        is_plain = language != "fr" and (language == "en" or "'s" not in tokens)
        expected = moses.detokenize(tokens, unescape=False) if is_plain else None
        assert join_tokens(tokens, language) == expected


def test_plain_sentences_without_a_full_stop_do_not_load_the_library():
    """Before a full stop, a word is looked up in the library's abbreviations."""
    program = """
import sys
from smtflow.language.tokens.tokenise import detokenise, tokenise
for text, language in [('Er sagt: "Ja, gern!"', "de"), ("It's late (again), he said!", "en")]:
    assert detokenise(tokenise(text, language), language) == text
assert "sacremoses" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], check=True)
