"""German sentences as flat TIGER trees with STTS tags, without crossing branches."""

from itertools import pairwise
from typing import Literal

from smtflow.base.formats.trees import ROOT, Tree
from smtflow.workflow.demo.lexicon import ACCUSATIVE, DATIVE, FEMININE, GENITIVE, NOMINATIVE, PLURAL
from smtflow.workflow.demo.meaning import (
    FIRST_PERSON,
    Adjunct,
    Clause,
    Dice,
    Entity,
    Leaf,
    Sentence,
    phrase,
)

# By case, then by gender or plural.
_ARTICLES = (
    ("der", "die", "das", "die"),
    ("den", "die", "das", "die"),
    ("dem", "der", "dem", "den"),
    ("des", "der", "des", "der"),
)
_STRONG = (
    ("er", "e", "es", "e"),
    ("en", "e", "es", "e"),
    ("em", "er", "em", "en"),
    ("es", "er", "es", "er"),
)
_WEAK = (("e", "e", "e", "en"), ("en", "e", "e", "en"), ("en",) * 4, ("en",) * 4)
_EIN_WORDS = {
    "a": ("ART", "ein"),
    "no": ("PIAT", "kein"),
    "my": ("PPOSAT", "mein"),
    "our": ("PPOSAT", "unser"),
    "his": ("PPOSAT", "sein"),
    "her": ("PPOSAT", "ihr"),
}
_CONTRACTIONS = {"in dem": "im", "in das": "ins", "zu dem": "zum", "zu der": "zur"}

Order = Literal["first", "second", "final"]
"""Where the finite verb stands."""


def realise(sentence: Sentence, dice: Dice) -> Tree:
    main, other = sentence.main, sentence.other
    if other is None:
        top = _clause(main, "first" if sentence.kind == "question" else "second", dice)
    else:
        top = _complex_sentence(sentence, other, dice)
    stop = Leaf("$.", "?" if sentence.kind == "question" else ".", (sentence, "stop"))
    tree = phrase(ROOT, [], top, [stop])
    _drop_doubled_commas(tree)
    return tree


def _complex_sentence(sentence: Sentence, other: Clause, dice: Dice) -> Tree:
    comma = Leaf("$,", ",", (sentence, "comma"))
    word = sentence.conjunction.german if sentence.conjunction else "dass"
    conjunction = Leaf("KON" if sentence.kind == "pair" else "KOUS", word, (sentence, "link"))
    if sentence.kind == "pair":
        link = [conjunction] if word == "und" else [comma, conjunction]
        first, second = (_clause(clause, "second", dice) for clause in (sentence.main, other))
        return phrase("CS", [], first, [*link, second])
    subordinate = _clause(other, "final", dice, [conjunction])
    if sentence.kind == "condition":
        return _clause(sentence.main, "first", dice, [subordinate, comma])
    main = _clause(sentence.main, "second", dice)
    main.children += [comma, subordinate]
    return main


def _clause(
    clause: Clause, order: Order, dice: Dice, lead: list[Tree] | None = None, relative: bool = False
) -> Tree:
    """`lead` opens the clause; in a relative clause it is the subject."""
    lead = lead or []
    subject = [] if relative else [_nominal(clause.subject, NOMINATIVE, dice)]
    middle, movable = _middle_field(clause, dice)
    finite, nonfinite = _verbs(clause, order)
    if order == "second":
        lead, subject = subject, []
        if movable and dice.chance(0.4):
            fronted = movable[0]
            lead, subject = [fronted], lead
            middle = [part for part in middle if part is not fronted]
    if nonfinite:
        middle = [phrase("VP", middle, nonfinite)]
    elif clause.verb.particle and order != "final":
        middle.append(Leaf("PTKVZ", clause.verb.particle, (clause, "verb")))
    if order == "final":
        return phrase("S", [*lead, *subject, *middle], finite)
    return phrase("S", lead, finite, [*subject, *middle])


def _middle_field(clause: Clause, dice: Dice) -> tuple[list[Tree], list[Tree]]:
    """The parts between the verbs, and those of them that may open a main clause instead."""
    adverbs: list[Tree] = [
        Leaf("ADV", word.german, (clause, role))
        for role, word in (("time", clause.time), ("adverb", clause.adverb))
        if word
    ]
    pronouns: list[Tree] = []
    nouns: list[Tree] = []
    for entity, case in ((clause.recipient, DATIVE), (clause.object, clause.verb.object_case)):
        if entity:
            (pronouns if entity.pronoun else nouns).append(_nominal(entity, case, dice))
    adjunct = [_prepositional(clause.adjunct, dice)] if clause.adjunct else []
    complement = [_prepositional(clause.complement, dice)] if clause.complement else []
    negation = [Leaf("PTKNEG", "nicht", (clause, "not"))] if clause.negated else []
    free = [*adjunct, *nouns] if dice.chance(0.5) else [*nouns, *adjunct]
    movable = [*adverbs[: bool(clause.time)], *adjunct, *nouns[: dice.chance(0.2)]]
    return [*pronouns, *adverbs, *free, *negation, *complement], movable


def _verbs(clause: Clause, order: Order) -> tuple[Leaf, Leaf | None]:
    """The finite verb, and the infinitive or participle if there is one."""
    verb, subject = clause.verb, clause.subject
    person = 2 if subject.plural else 0 if subject.pronoun == FIRST_PERSON else 1
    main, auxiliary = (clause, "verb"), (clause, "auxiliary")
    if clause.perfect:
        forms = ("bin", "ist", "sind") if verb.is_motion else ("habe", "hat", "haben")
        return Leaf("VAFIN", forms[person], auxiliary), Leaf("VVPP", verb.participle, main)
    if clause.modal:
        plural, singular = clause.modal.german.split()
        tag, first = ("VAFIN", "werde") if plural == "werden" else ("VMFIN", singular)
        infinitive = Leaf("VVINF", verb.particle + verb.infinitive, main)
        return Leaf(tag, (first, singular, plural)[person], auxiliary), infinitive
    form = (verb.infinitive[:-1], verb.third_person, verb.infinitive)[person]
    return Leaf("VVFIN", verb.particle + form if order == "final" else form, main), None


def _prepositional(adjunct: Adjunct, dice: Dice) -> Tree:
    words, _ = _noun_phrase(adjunct.entity, adjunct.case, dice)
    preposition = adjunct.preposition.german
    if contracted := _CONTRACTIONS.get(f"{preposition} {words[0].word}"):
        head = Leaf("APPRART", contracted, adjunct, (adjunct.entity, "determiner"))
        return phrase("PP", [], head, words[1:])
    return phrase("PP", [], Leaf("APPR", preposition, adjunct), words)


def _nominal(entity: Entity, case: int, dice: Dice) -> Tree:
    words, head = _noun_phrase(entity, case, dice)
    return words[0] if len(words) == 1 else Tree("NP", words, head=head)


def _noun_phrase(entity: Entity, case: int, dice: Dice) -> tuple[list[Tree], int]:
    """The phrase's children, and the index of its head."""
    if entity.pronoun:
        return [Leaf("PPER", entity.pronoun.german[case], entity)], 0
    if entity.name:
        title, surname = entity.name
        form = "Herrn" if title.german == "Herr" and case != NOMINATIVE else title.german
        return [Leaf("NN", form, (entity, "title")), Leaf("NE", surname, entity)], 1
    assert entity.noun is not None
    gender = PLURAL if entity.plural else entity.noun.gender
    words, shows_case = _determiner(entity, case, gender)
    if entity.adjective:
        ending = (_WEAK if shows_case else _STRONG)[case][gender]
        words.append(Leaf("ADJA", entity.adjective.german + ending, (entity, "adjective")))
    head = len(words)
    words.append(Leaf("NN", _noun(entity, case), entity))
    if entity.owner:
        words.append(_nominal(entity.owner, GENITIVE, dice))
    if entity.relative:
        pronoun = Leaf("PRELS", _ARTICLES[NOMINATIVE][gender], (entity, "relative"))
        relative = _clause(entity.relative, "final", dice, [pronoun], relative=True)
        words += [Leaf("$,", ","), relative, Leaf("$,", ",")]
    return words, head


def _determiner(entity: Entity, case: int, gender: int) -> tuple[list[Tree], bool]:
    """The determiner if any, and whether it shows the case; if not, the adjective has to."""
    meaning = (entity, "determiner")
    ending = _STRONG[case][gender]
    if entity.determiner == "the":
        return [Leaf("ART", _ARTICLES[case][gender], meaning)], True
    if entity.determiner == "this":
        return [Leaf("PDAT", "dies" + ending, meaning)], True
    if entity.determiner == "number":
        assert entity.number is not None
        word = entity.number.german
        if word.endswith("e"):
            return [Leaf("PIAT", word[:-1] + ending, meaning)], False
        return [Leaf("CARD", word, meaning)], False
    if entity.determiner == "a" and entity.plural:
        return [], False
    tag, stem = _EIN_WORDS[entity.determiner]
    bare = case in (NOMINATIVE, ACCUSATIVE) and ending in ("er", "es")
    return [Leaf(tag, stem if bare else stem + ending, meaning)], not bare


def _noun(entity: Entity, case: int) -> str:
    assert entity.noun is not None
    form = entity.noun.plural if entity.plural else entity.noun.singular
    if entity.plural and case == DATIVE and not form.endswith(("n", "s")):
        form += "n"
    elif not entity.plural and case == GENITIVE and entity.noun.gender != FEMININE:
        form += "s" if form.endswith(("er", "el", "en", "ig")) else "es"
    return entity.modifier.german + form.lower() if entity.modifier else form


def _drop_doubled_commas(tree: Tree) -> None:
    """The comma that closes a relative clause gives way to other punctuation."""
    doubled = {
        id(leaf)
        for leaf, following in pairwise(tree.preterminals())
        if leaf.label == "$," and following.label.startswith("$")
    }
    for node in tree.postorder():
        node.children = [child for child in node.children if id(child) not in doubled]
