from collections import Counter

import pytest

from smtflow.base.formats.trees import Tree, parse_tree
from smtflow.stages.preorder.rules import english, german
from smtflow.stages.preorder.rules.moves import Moves


def restructured(rules, tree):
    words, applications = tree.words(), Counter()
    moves = Moves(len(words), applications)
    rules.restructure(words, tree, moves)
    return " ".join(words[position] for position in moves.order), applications


def tagged(words, tags):
    leaves = zip(words.split(), tags.split(), strict=True)
    return Tree("S", [Tree(tag, word=word) for word, tag in leaves])


@pytest.mark.parametrize(
    ("words", "tags", "expected"),
    [
        ("die katze sieht den hund .", "ART NN VVFIN ART NN $.", "die katze sieht den hund ."),
        (
            "ich weiß , dass sie den hund gefüttert hat .",
            "PPER VVFIN $, KOUS PPER ART NN VVPP VAFIN $.",
            "ich weiß , dass sie hat gefüttert den hund .",
        ),
        ("er ruft seine tante an .", "PPER VVFIN PPOSAT NN PTKVZ $.", "er ruft an seine tante ."),
        (
            "heute kann der garten zwerg den zaun nicht streichen .",
            "ADV VMFIN ART NN NN ART NN PTKNEG VVINF $.",
            "heute der garten zwerg kann nicht streichen den zaun .",
        ),
        ("hast du tee gekocht ?", "VAFIN PPER NN VVPP $.", "hast du gekocht tee ?"),
        ("hier ist ein plan .", "ADV VAFIN ART NN $.", "hier ist ein plan ."),
        (
            "er kam , um den ofen zu putzen .",
            "PPER VVFIN $, KOUI ART NN PTKZU VVINF $.",
            "er kam , um zu putzen den ofen .",
        ),
        (
            "weil der hund , der im hof bellt , hunger hat",
            "KOUS ART NN $, PRELS APPRART NN VVFIN $, NN VAFIN",
            "weil der hund , der bellt im hof , hat hunger",
        ),
        (
            "wenn wir brot backen und tee kochen , kommt er .",
            "KOUS PPER NN VVFIN KON NN VVFIN $, VVFIN PPER $.",
            "wenn wir backen brot und kochen tee , er kommt .",
        ),
        (
            "ob er den zug hätte nehmen sollen",
            "KOUS PPER ART NN VAFIN VVINF VMINF",
            "ob er hätte sollen nehmen den zug",
        ),
        (  # The commas are missing.
            "das ist der tee den wir kalt trinken",
            "PDS VAFIN ART NN ART PPER ADJD VVFIN",
            "das ist der tee den wir trinken kalt",
        ),
        (
            "als er brot hatte ging er",
            "KOUS PPER NN VAFIN VVFIN PPER",
            "als er hatte brot er ging",
        ),
        ("er hat angst vor bären", "PPER VAFIN NN APPR VVINF", "er hat angst vor bären"),
        ("es ist schwer zu sagen", "PPER VAFIN ADJD PTKZU VVINF", "es ist schwer zu sagen"),
        (  # Two tags are wrong in the way of a weak tagger.
            "leute , die gern äpfel essen .",
            "NN $, ART ADV NN VVINF $.",
            "leute , die essen gern äpfel .",
        ),
        (
            "dass der hund den ball holen will .",
            "SCONJ DET NOUN DET NOUN VERB AUX PUNCT",
            "dass der hund will holen den ball .",
        ),
    ],
)
def test_german(words, tags, expected):
    assert restructured(german, tagged(words, tags))[0] == expected


def test_german_moves_are_counted_by_step():
    tree = tagged("dass sich der hund nicht waschen will", "KOUS PRF ART NN PTKNEG VVINF VMFIN")
    assert restructured(german, tree) == (
        "dass der hund will nicht waschen sich",
        {"move subject": 1, "verb second": 1, "negation": 1, "infinitives": 1},
    )


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        ("(S (PRP we) (VP (VBP bake) (NN bread)))", "we bake bread"),
        ("(S (PRP we) (VP (MD can) (RB not) (VP (VB bake) (NN bread))))", "we can not bread bake"),
        ("(S (PRON we) (VP (AUX can) (VP (VERB bake) (NOUN bread))))", "we can bread bake"),
        ("(S (PRP we) (VP (VBP do) (RB not) (VP (VB bake) (NN bread))))", "we do not bake bread"),
        ("(S (PRP we) (VP (VBP are) (VP (VBG baking) (NN bread))))", "we are baking bread"),
        ("(S (PRP we) (VP (MD can) (VP (VB bring) (NN bread))))", "we can bread bring"),
        ("(S (PRON we) (VP (AUX can) (VP (VERB sing) (NOUN songs))))", "we can songs sing"),
        (
            "(SBAR (IN if) (S (PRP we) (VP (MD can) (VP (VB pick) (RP up) (NN bread)))))",
            "if we up bread pick can",
        ),
        (
            "(VP (VBP think) (SBAR (S (PRP we) (VP (VBP bake) (NN bread)))))",
            "think we bake bread",
        ),
        (
            "(VP (MD will) (VP (VB feed) (NP (NNS dogs) "
            "(SBAR (WDT that) (S (VP (VBP eat) (NN hay)))))))",
            "will dogs feed that hay eat",
        ),
        ("(S (VP (TO to) (VP (VB bake) (NN bread))))", "bread to bake"),
    ],
)
def test_english(tree, expected):
    assert restructured(english, parse_tree(tree))[0] == expected
