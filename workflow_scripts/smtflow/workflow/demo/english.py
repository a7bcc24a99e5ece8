"""English sentences as Penn trees, with the choices that a translator is free to make."""

from smtflow.base.formats.trees import ROOT, Tree
from smtflow.workflow.demo.lexicon import EnglishVerb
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


def realise(sentence: Sentence, dice: Dice) -> Tree:
    if sentence.other is not None:
        top = _complex_sentence(sentence, sentence.other, dice)
    elif sentence.kind == "question":
        top = _question(sentence.main, dice)
    else:
        top = _clause(sentence.main, dice, may_front=True)
    top.children.append(Leaf(".", "?" if sentence.kind == "question" else ".", (sentence, "stop")))
    return Tree(ROOT, [top])


def _complex_sentence(sentence: Sentence, other: Clause, dice: Dice) -> Tree:
    comma = Leaf(",", ",", (sentence, "comma"))
    word = dice.synonym(sentence.conjunction.english) if sentence.conjunction else "that"
    conjunction = Leaf("CC" if sentence.kind == "pair" else "IN", word, (sentence, "link"))
    second = _clause(other, dice)
    if sentence.kind == "pair":
        link = [conjunction] if word == "and" else [comma, conjunction]
        return phrase("S", [], _clause(sentence.main, dice, may_front=True), [*link, second])
    subordinate = phrase("SBAR", [], conjunction, [second])
    if sentence.kind == "report" and dice.chance(0.3):
        subordinate = Tree("SBAR", [second])
    if sentence.kind != "condition":
        return _clause(sentence.main, dice, tail=subordinate)
    subject, predicate = _clause(sentence.main, dice).children
    return phrase("S", [subordinate, comma, subject], predicate)


def _clause(clause: Clause, dice: Dice, may_front: bool = False, tail: Tree | None = None) -> Tree:
    time = _time(clause, dice)
    front = time if may_front and dice.chance(0.35) else []
    subject = _noun_phrase(clause.subject, dice, is_subject=True)
    ending = ([] if front else time) + ([tail] if tail else [])
    return phrase("S", [*front, subject], _predicate(clause, dice, ending))


def _question(clause: Clause, dice: Dice) -> Tree:
    auxiliary, *rest = _predicate(clause, dice, _time(clause, dice), inverted=True).children
    return phrase("SQ", [], auxiliary, [_noun_phrase(clause.subject, dice, is_subject=True), *rest])


def _time(clause: Clause, dice: Dice) -> list[Tree]:
    if clause.time is None:
        return []
    return [Tree("ADVP", [Leaf("RB", dice.synonym(clause.time.english), (clause, "time"))])]


def _predicate(clause: Clause, dice: Dice, ending: list[Tree], inverted: bool = False) -> Tree:
    verb = dice.synonym(clause.verb.english)
    auxiliary, main = _verbs(clause, verb, dice, needs_auxiliary=inverted or clause.negated)
    adverb = []
    if clause.adverb:
        word = Leaf("RB", dice.synonym(clause.adverb.english), (clause, "adverb"))
        adverb.append(Tree("ADVP", [word]))
    predicate = phrase("VP", adverb, main, [*_arguments(clause, verb, dice), *ending])
    if auxiliary is None:
        return predicate
    negation = [Leaf("RB", "not", (clause, "not"))] if clause.negated else []
    return phrase("VP", [], auxiliary, [*negation, predicate])


def _verbs(
    clause: Clause, verb: EnglishVerb, dice: Dice, needs_auxiliary: bool
) -> tuple[Leaf | None, Leaf]:
    main, auxiliary = (clause, "verb"), (clause, "auxiliary")
    third = not clause.subject.plural and clause.subject.pronoun != FIRST_PERSON
    present = "VBZ" if third else "VBP"
    base = Leaf("VB", verb.base, main)
    if clause.modal:
        return Leaf("MD", dice.synonym(clause.modal.english), auxiliary), base
    # The German perfect is the English one or the simple past; a stated time asks for the past.
    if clause.perfect and clause.time is None and dice.chance(0.6):
        have = Leaf(present, "has" if third else "have", auxiliary)
        return have, Leaf("VBN", verb.participle, main)
    if clause.perfect and needs_auxiliary:
        return Leaf("VBD", "did", auxiliary), base
    if clause.perfect:
        return None, Leaf("VBD", verb.past, main)
    if needs_auxiliary:
        return Leaf(present, "does" if third else "do"), base
    return None, Leaf(present, verb.third_person if third else verb.base, main)


def _arguments(clause: Clause, verb: EnglishVerb, dice: Dice) -> list[Tree]:
    parts = [_noun_phrase(clause.object, dice)] if clause.object else []
    if verb.particle:
        after_pronoun = clause.object is not None and clause.object.pronoun is not None
        parts.insert(after_pronoun, Tree("PRT", [Leaf("RP", verb.particle, (clause, "verb"))]))
    if clause.recipient:
        recipient = _noun_phrase(clause.recipient, dice)
        if clause.recipient.pronoun or dice.chance(0.4):
            parts.insert(0, recipient)
        else:
            parts.append(phrase("PP", [], Leaf("TO", "to"), [recipient]))
    adjuncts = (clause.complement, clause.adjunct)
    return parts + [_prepositional(adjunct, dice) for adjunct in adjuncts if adjunct]


def _prepositional(adjunct: Adjunct, dice: Dice) -> Tree:
    word = dice.synonym(adjunct.preposition.english)
    preposition = Leaf("TO" if word == "to" else "IN", word, adjunct)
    return phrase("PP", [], preposition, [_noun_phrase(adjunct.entity, dice)])


def _noun_phrase(entity: Entity, dice: Dice, is_subject: bool = False) -> Tree:
    if entity.pronoun:
        return Tree("NP", [Leaf("PRP", entity.pronoun.english[not is_subject], entity)])
    if entity.name:
        title, surname = entity.name
        first = Leaf("NNP", dice.synonym(title.english), (entity, "title"))
        return phrase("NP", [first], Leaf("NNP", surname, entity))
    *words, head = _nouns(entity, dice)
    if entity.owner and not entity.owner.plural and dice.chance(0.5):
        owner = phrase("NP", _noun_phrase(entity.owner, dice).children, Leaf("POS", "'s"))
        return phrase("NP", [owner, *words], head)
    core = phrase("NP", [*_determiner(entity, words[0] if words else head, dice), *words], head)
    if entity.owner:
        of = phrase("PP", [], Leaf("IN", "of"), [_noun_phrase(entity.owner, dice)])
        return phrase("NP", [], core, [of])
    if entity.relative:
        tag, word = dice.synonym((("WP", "who"), ("WDT", "that")))
        pronoun = Tree("WHNP", [Leaf(tag, word, (entity, "relative"))])
        clause = Tree("S", [_predicate(entity.relative, dice, [])])
        return phrase("NP", [], core, [phrase("SBAR", [], pronoun, [clause])])
    return core


def _nouns(entity: Entity, dice: Dice) -> list[Tree]:
    """The adjective and nouns of a noun phrase."""
    assert entity.noun is not None
    words: list[Tree] = []
    if entity.adjective:
        words.append(Leaf("JJ", dice.synonym(entity.adjective.english), (entity, "adjective")))
    if entity.modifier:
        words.append(Leaf("NN", dice.synonym(entity.modifier.english), entity))
    form = dice.synonym(entity.noun.english)[entity.plural]
    return [*words, Leaf("NNS" if entity.plural else "NN", form, entity)]


def _determiner(entity: Entity, following: Tree, dice: Dice) -> list[Tree]:
    word: str = entity.determiner
    tag = "PRP$" if word in ("my", "our", "his", "her") else "DT"
    if word == "number":
        assert entity.number is not None
        word = dice.synonym(entity.number.english)
        tag = {"some": "DT", "many": "JJ", "several": "JJ"}.get(word, "CD")
    elif word == "a" and entity.plural:
        return []
    elif word == "a" and (following.word or "").startswith(tuple("aeiou")):
        word = "an"
    elif word == "this" and entity.plural:
        word = "these"
    return [Leaf(tag, word, (entity, "determiner"))]
