import re

import pytest

from smtflow.base.formats.trees import format_tree, parse_tree
from smtflow.language.tokens.tokenise import tokenise
from smtflow.workflow.demo import english, german
from smtflow.workflow.demo.corpus import Pair, generate
from smtflow.workflow.demo.lexicon import Lexicon, Noun, Verb, Word
from smtflow.workflow.demo.meaning import FIRST_PERSON, Clause, Dice, Entity, Sentence

SIZES = {"test": 60, "train": 300, "general": 100}


@pytest.fixture(scope="module")
def sets():
    return generate(1, SIZES)


def test_the_seed_decides_the_corpus(sets):
    assert generate(1, {"test": 60})["test"] == sets["test"] != generate(2, {"test": 60})["test"]


def test_raw_text_trees_and_links_agree(sets):
    for pair in sets["train"] + sets["general"]:
        for language, tree in pair.trees.items():
            assert tokenise(pair.raw(language), language) == pair.tokens(language)
            assert parse_tree(format_tree(tree)) == tree
        linked = {int(link.split("-")[0]) for link in pair.links().split()}
        tags = pair.trees["de"].tags()
        assert all(i in linked for i, tag in enumerate(tags) if re.match("N|VV|ADJ|PTK", tag))


def test_the_test_set_is_new_and_the_pool_is_mixed(sets):
    train, test = ({pair.tokens("de") for pair in sets[name]} for name in ("train", "test"))
    assert not train & test
    assert set(" ".join(test).split()) - set(" ".join(train).split())
    assert {pair.domain for pair in sets["general"]} == {"everyday", "politics"}


def test_german_word_order_and_cases():
    verb = Verb.parse({"forms": "ab|holen holt abgeholt = pick+up"})
    dog = Entity(noun=Noun.parse("der Hund Hunde = dog"), determiner="a")
    dog.adjective, dog.modifier = Word.parse("alt = old"), Word.parse("Arbeits = work")
    clause = Clause(Entity(pronoun=FIRST_PERSON), verb, object=dog)
    report = Clause(Entity(pronoun=FIRST_PERSON), Lexicon().reporting_verbs[0])

    def say(*sentence):
        meaning = Sentence(*sentence)
        trees = {"de": german.realise(meaning, Dice(0)), "en": english.realise(meaning, Dice(0))}
        return Pair("everyday", trees)

    statement = say("statement", clause)
    assert statement.raw("de") == "ich hole einen alten Arbeitshund ab."
    assert statement.raw("en") == "I pick up an old work dog."
    assert statement.links() == "0-0 1-1 1-2 2-3 3-4 4-5 4-6 5-1 5-2 6-7"
    assert say("report", report, clause).raw("de").endswith("ich einen alten Arbeitshund abhole.")
    clause.perfect = True
    assert say("question", clause).raw("de") == "habe ich einen alten Arbeitshund abgeholt?"
