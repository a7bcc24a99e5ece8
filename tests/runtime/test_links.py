import itertools
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import smtflow as api
from smtflow.language.tokens.offsets import locate
from smtflow.language.tokens.reversible import tokenise
from smtflow.runtime.results import Candidate, best_choices
from support.stored import MEMBERS, only_member
from support.toy_model import build


def word_pairs(line, found):
    sources = [line[slice(*span)] for span in found.source_words]
    targets = [found.text[slice(*span)] for span in found.target_words]
    return [(sources[s], targets[t]) for s, t in found.links]


@pytest.mark.parametrize("decoder", ["phrase", "hiero"])
def test_links_follow_the_words_across_reordering_and_layout(smtflow, tmp_path, decoder):
    line = "  - El león pequeño oye al oso gris.\t1.234,5 www.example.org/Ñ"
    ((found,),) = api.load(build(smtflow, tmp_path, decoder)).nbest([line])
    assert found.text == "  - de kleine leeuw hoort de grijze beer.\t1.234,5 www.example.org/Ñ"
    spanish = ["-", "El", "león", "pequeño", "oye", "al", "oso", "gris", "."]
    dutch = ["-", "de", "leeuw", "kleine", "hoort", "de", "beer", "grijze", "."]
    copied = [(word, word) for word in line.split()[-2:]]
    assert word_pairs(line, found) == [*zip(spanish, dutch, strict=True), *copied]


@pytest.mark.parametrize("member", MEMBERS)
@pytest.mark.parametrize("protect", [False, True])
def test_every_kind_of_system_lists_and_links(stored_model, tmp_path, member, protect):
    translator = api.load(only_member(stored_model, member, tmp_path), protect=protect)
    lines = ["Wir haben ⟪7⟫ hinter dem Haus gesehen, weil ich die Arbeitstasche suche.", ""]
    found, (empty,) = translator.nbest(lines, 4)
    assert [found[0].text, empty.text] == translator.translate(lines)
    assert len({each.text for each in found}) == len(found) > 1
    assert [each.score for each in found] == sorted((each.score for each in found), reverse=True)
    for each in found:
        assert any(("⟪7⟫" in s) and ("⟪7⟫" in t) for s, t in word_pairs(lines[0], each))
    if member != "hiero":  # Which is too poor.
        assert ("Haus", "house") in word_pairs(lines[0], found[0])


@given(st.text("aÄéßİ中文 .,'’„“-1…ﬁ", max_size=25))
def test_tokens_are_found_where_they_came_from(line):
    tokens = tokenise(line, "de").split()
    found = [line[slice(*span)] for span in locate([token.lower() for token in tokens], line)]
    assert found == [token.strip("￭␣") for token in tokens]


def test_a_respelt_token_takes_the_place_between_its_neighbours():
    line = "Nur 1.234,5. Lehrer*innen da"
    spans = locate(["nur", "1,234.5", ".", "lehrerinnen", "da"], line)
    assert [line[slice(*span)] for span in spans] == ["Nur", "1.234,5", ".", "Lehrer*innen", "da"]


@pytest.mark.parametrize("seed", range(10))
def test_the_best_choices_are_those_of_trying_all(seed):
    dice = random.Random(seed)
    scores = [sorted(dice.sample(range(1000), dice.randint(1, 4)))[::-1] for _ in range(4)]
    lists = [[Candidate("", score, list) for score in each] for each in scores]
    found = [sum(each.score for each in choice) for choice in best_choices(lists, 7)]
    assert found == sorted(map(sum, itertools.product(*scores)), reverse=True)[:7]
