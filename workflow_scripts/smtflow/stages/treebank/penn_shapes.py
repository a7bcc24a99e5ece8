"""Dependencies as phrases in the style of the Penn Treebank.

The shapes rest on universal tags and relations, so they serve any language; Penn tags only add the
finer labels, such as WHNP. A dependent is put into the lowest layer that it can belong to. Where
word order cuts it off from that layer, the removal of crossing branches raises it.
"""

from smtflow.base.formats.trees import Tree
from smtflow.stages.treebank.dependencies import (
    AUXILIARIES,
    CLAUSAL,
    SUBJECTS,
    Dependents,
    Word,
    project,
)

_CATEGORIES = {"ADJ": "ADJP", "ADV": "ADVP", "PART": "ADVP", "ADP": "PP", "INTJ": "INTJ"}
_WH_TAGS = ("WDT", "WP", "WP$", "WRB")
_BARE_RELATIONS = (
    *AUXILIARIES,
    *(
        "det",
        "amod",
        "nummod",
        "compound",
        "flat",
        "fixed",
        "goeswith",
        "case",
        "mark",
        "cc",
        "clf",
    ),
)
_BASE_RELATIONS = ("det", "amod", "nummod", "compound", "flat", "fixed", "goeswith", "clf")
_COMPLEMENTS = ("obj", "iobj", "obl", "xcomp", "ccomp", "compound")


def build_phrase(word: Word) -> Tree:
    dependents = Dependents(word)
    if word.tag == "RP" and not word.dependents:
        return Tree("PRT", [word.leaf])
    if not dependents.left and _stays_bare(word):
        return word.leaf
    is_verb = word.upos in ("VERB", "AUX") and word.relation not in _BARE_RELATIONS
    if is_verb or word.having(*AUXILIARIES, *SUBJECTS):
        return _clause(word, dependents)
    return _nominal(word, dependents)


def _stays_bare(word: Word) -> bool:
    return (
        word.relation in _BARE_RELATIONS
        or word.tag == "PRP$"
        or word.upos in ("PART", "PUNCT")
        or (word.relation == "conj" and word.upos == "ADJ")
    )


def _nominal(word: Word, dependents: Dependents) -> Tree:
    """The phrase of anything but a verb, from all the dependents that are left."""
    category = "NP" if word.having("det") else _CATEGORIES.get(word.upos, "NP")
    if word.relation == "nummod":
        category = "QP"
    markers = dependents.take([case for case in word.having("case", "mark") if case.tag != "POS"])
    conjuncts = dependents.take(word.having("conj"))
    outer = [conjunct for conjunct in conjuncts if markers and conjunct.having("case")]
    base = [
        other
        for other in word.dependents
        if category != "NP"
        or other.position < word.position
        or other.relation in _BASE_RELATIONS
        or other.tag == "POS"
    ]
    phrase = project(category, word.leaf, dependents.take(base), always=True)
    phrase = project(category, phrase, dependents.take_all())
    inner = [conjunct for conjunct in conjuncts if conjunct not in outer]
    if inner and all(_is_one_word(part) for part in (phrase, *(other.phrase for other in inner))):
        phrase = word.leaf  # Single words are coordinated in one flat phrase.
        for conjunct in inner:
            conjunct.phrase = conjunct.leaf
    phrase = project(category, phrase, inner)
    return project("PP", _introduce("PP", markers, phrase), outer)


def _is_one_word(phrase: Tree) -> bool:
    return len(phrase.children) <= 1 and all(child.is_preterminal for child in phrase.children)


def _introduce(label: str, markers: list[Word], phrase: Tree) -> Tree:
    """Puts prepositions or complementisers, the first of which is the head, beside the phrase."""
    if not markers:
        return phrase
    words = [part for marker in markers for part in _marker_parts(marker)]
    return Tree(label, [*words, phrase], head=0)


def _marker_parts(marker: Word) -> list[Tree]:
    is_fixed = marker.having("fixed") and marker.phrase.children
    return marker.phrase.children if is_fixed else [marker.phrase]


def _predicate(word: Word, dependents: Dependents) -> Tree:
    """The complement of a copula, which leaves most adverbials and conjuncts to the clause."""

    def is_clausal(other: Word) -> bool:
        if other.relation == "conj":
            return other.upos == "VERB" or bool(other.having(*AUXILIARIES, *SUBJECTS))
        if other.relation == "advmod" and word.upos == "ADJ":
            return other.position != word.position - 1 or other.upos == "PART"
        if other.relation == "obl":
            return word.upos != "ADJ" or other.position < word.position
        return other.relation in (*CLAUSAL, "advmod")

    clausal = dependents.take(list(filter(is_clausal, word.dependents)))
    phrase = _nominal(word, dependents)
    dependents.left = clausal
    return phrase


def _clause(word: Word, dependents: Dependents) -> Tree:
    infinitival = [mark for mark in word.having("mark") if mark.tag == "TO"]
    auxiliaries = dependents.take([*word.having(*AUXILIARIES), *infinitival])
    auxiliaries.sort(key=lambda auxiliary: abs(auxiliary.position - word.position))
    is_verb = word.upos in ("VERB", "AUX") and not word.having("cop")
    phrase = word.leaf if is_verb else _predicate(word, dependents)
    subjects = dependents.take(word.having(*SUBJECTS) + _expletive_subjects(word))
    markers = dependents.take(word.having("mark", "case"))
    conjuncts = dependents.take(word.having("conj"))
    sentences = [conjunct for conjunct in conjuncts if conjunct.having(*SUBJECTS, "expl")]
    wh_phrase = _take_wh_phrase(word, dependents, subjects)
    is_question = bool(
        auxiliaries
        and subjects
        and auxiliaries[-1].tag.startswith(("VB", "MD"))
        and auxiliaries[-1].position < subjects[0].position < word.position
    )
    inverted = [auxiliaries.pop()] if is_question else []
    phrase = _verb_phrase(word, phrase, auxiliaries, dependents)
    predicates = [conjunct for conjunct in conjuncts if conjunct not in sentences]
    if phrase.label == "VP":
        for conjunct in predicates:
            if conjunct.phrase.label == "S" and len(conjunct.phrase.children) == 1:
                conjunct.phrase = conjunct.phrase.children[0]
    phrase = project("VP", phrase, predicates)
    members = [*inverted, *subjects, *dependents.take_all()]
    is_participle = word.relation == "acl" and not (members or markers or infinitival or wh_phrase)
    label = "SQ" if is_question else "S"
    phrase = project(label, phrase, members, always=not is_participle)
    phrase = project(label, phrase, sentences)
    if wh_phrase:
        return Tree("SBARQ" if word.governor == 0 else "SBAR", [wh_phrase, phrase], head=0)
    if markers:
        return _introduce("PP" if word.tag == "VBG" and not subjects else "SBAR", markers, phrase)
    return Tree("SBAR", [phrase]) if subjects and word.relation in ("ccomp", "acl") else phrase


def _expletive_subjects(word: Word) -> list[Word]:
    return [other for other in word.having("expl") if other.tag in ("EX", "PRP")]


def _take_wh_phrase(word: Word, dependents: Dependents, subjects: list[Word]) -> Tree | None:
    first = min([*dependents.left, *subjects], key=lambda other: other.position, default=word)
    own = [first, *first.having("det", "advmod", "nmod")]
    if first.position >= word.position or not any(other.tag in _WH_TAGS for other in own):
        return None
    if first.phrase.label not in ("NP", "PP", "ADJP", "ADVP"):
        return None
    if first in subjects:
        subjects.remove(first)
    dependents.take([first])
    return Tree(f"WH{first.phrase.label}", first.phrase.children, head=first.phrase.head)


def _verb_phrase(word: Word, core: Tree, auxiliaries: list[Word], dependents: Dependents) -> Tree:
    """One VP for the verb and one for each auxiliary, from the nearest outwards."""

    def take_members(verb: Word) -> list[Word]:
        return dependents.take(
            [
                other
                for other in word.dependents
                if other.relation not in ("parataxis", "vocative", "discourse")
                and (other.position > verb.position or other.relation in _COMPLEMENTS)
            ]
        )

    phrase = project("VP", core, take_members(word), always=True) if core is word.leaf else core
    for auxiliary in auxiliaries:
        below = phrase
        phrase = project("VP", auxiliary.phrase, take_members(auxiliary), always=True)
        phrase.children.append(below)
    return phrase
