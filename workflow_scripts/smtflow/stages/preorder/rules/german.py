"""Clause restructuring for German-English, after Collins, Koehn and Kučerová (2005).

Moves are counted under the names of their six steps: verb initial, verb second, move subject,
particles, infinitives and negation.
"""

from smtflow.base.formats.trees import Tree
from smtflow.stages.preorder.rules import german_words as known
from smtflow.stages.preorder.rules.german_clauses import Clause, Kind, Sentence, find_clauses
from smtflow.stages.preorder.rules.german_subjects import (
    inverted_subject,
    middle_field_start,
    verb_final_subject,
)
from smtflow.stages.preorder.rules.moves import Moves


def restructure(words: list[str], tree: Tree, moves: Moves) -> None:
    sentence = Sentence(words, tree.tags())
    for clause in find_clauses(sentence):
        if clause.kind is Kind.MAIN:
            _restructure_main(sentence, clause, moves)
        elif clause.verbs and clause.kind is Kind.INFINITIVE:
            _restructure_infinitive(sentence, clause, moves)
        elif clause.verbs:
            _restructure_verb_final(sentence, clause, moves)


def _restructure_main(sentence: Sentence, clause: Clause, moves: Moves) -> None:
    finite = anchor = clause.left_bracket
    middle = finite + 1
    if subject := inverted_subject(sentence, clause):
        middle = subject.stop if subject.start == middle else middle
        if _keeps_inversion(sentence, clause, subject):
            anchor = subject[-1]
        else:
            moves.put_before(finite, subject, "move subject")
    if clause.particle is not None:
        moves.put_after(anchor, [clause.particle], "particles")
    if clause.verbs:
        anchor = _place_adverbs(sentence, range(middle, clause.verbs[0]), anchor, moves)
        moves.put_after(anchor, _english_order(sentence, clause.verbs), "infinitives")


def _restructure_infinitive(sentence: Sentence, clause: Clause, moves: Moves) -> None:
    middle = clause.left_bracket + 1
    middle += sentence.words[middle] == "nicht"
    moves.put_before(middle, _english_order(sentence, clause.verbs), "verb initial")


def _restructure_verb_final(sentence: Sentence, clause: Clause, moves: Moves) -> None:
    middle = middle_field_start(sentence, clause)
    anchor = middle - 1
    if subject := verb_final_subject(sentence, clause, middle):
        moves.put_after(anchor, subject, "move subject")
        anchor, middle = subject[-1], subject.stop
    if sentence.is_boundary(middle):  # The subject keeps its relative clause.
        anchor = max(filter(sentence.is_boundary, range(middle, clause.verbs[0])))
        middle = anchor + 1
    middle_field = range(middle, clause.verbs[0])
    finite, *others = _english_order(sentence, clause.verbs)
    if not others and sentence.tags[finite].startswith("VV"):
        anchor = _place_adverbs(sentence, middle_field, anchor, moves)
    moves.put_after(anchor, [finite], "verb second")
    if others:
        anchor = _place_adverbs(sentence, middle_field, finite, moves)
        moves.put_after(anchor, others, "infinitives")


def _place_adverbs(sentence: Sentence, middle_field: range, anchor: int, moves: Moves) -> int:
    """Returns the word that a full verb is to follow: `nicht`, a leading adverb, or `anchor`."""
    for position in middle_field:
        if sentence.words[position] not in known.PREVERBAL_ADVERBS:
            break
        anchor = position
    for position in middle_field:
        if sentence.is_boundary(position):
            break
        if sentence.words[position] == "nicht":
            moves.put_after(anchor, [position], "negation")
            return position
    return anchor


def _english_order(sentence: Sentence, verbs: list[int]) -> list[int]:
    """Each verb before those that it governs; `zu` stays before its own."""
    in_place = len(verbs) > 2 and sentence.tags[verbs[0]] == "VAFIN"  # hätte sehen können
    groups: list[list[int]] = []
    for verb in verbs[in_place:]:
        if groups and sentence.tags[verb - 1] == "PTKZU":
            groups[-1].append(verb)
        else:
            groups.append([verb])
    return verbs[:in_place] + [verb for group in reversed(groups) for verb in group]


def _keeps_inversion(sentence: Sentence, clause: Clause, subject: range) -> bool:
    """English inverts too in questions and in `here is a plan`; imperatives lose the subject."""
    finite = end = clause.left_bracket
    while sentence.tag(end) != "$.":
        end += 1
    before = finite - 1 - (sentence.tag(finite - 1) == "KON")
    if sentence.word(end) == "?" or sentence.tag(before) == "$.":
        return True
    is_pronoun = sentence.words[subject[0]] in known.SUBJECT_PRONOUNS
    return sentence.words[finite] in known.COPULAS and not is_pronoun and not clause.verbs
