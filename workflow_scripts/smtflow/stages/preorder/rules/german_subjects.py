"""Guesses the subjects that the trees do not mark, from pronouns and the place of noun phrases.

Every result is a range of positions, empty where there is no subject to be found.
"""

from smtflow.stages.preorder.rules import german_words as known
from smtflow.stages.preorder.rules.german_clauses import Clause, Kind, Sentence

_DETERMINERS = ("ART", "PDAT", "PPOSAT", "PIAT", "PIDAT", "PWAT", "PRELAT")
_MODIFIERS = ("ADJA", "CARD", "TRUNC")
_NOUNS = ("NN", "NE", "FM")
_PRONOUNS = ("PDS", "PIS", "PPER")
_NONE = range(0)


def inverted_subject(sentence: Sentence, clause: Clause) -> range:
    """The subject of a main clause, if it follows the finite verb."""
    after = clause.left_bracket + 1
    if sentence.word(after) in known.NOMINATIVE_PRONOUNS:
        return _noun_phrase(sentence, after)
    front = [
        position
        for position in range(clause.start, clause.left_bracket)
        if sentence.tags[position] != "KON" and sentence.words[position] not in known.QUOTES
    ]
    if front and _holds_subject(sentence, front):
        return _NONE
    if not front and clause.start > 0 and sentence.tag(clause.left_bracket - 1) == "KON":
        return _NONE  # It is that of the clause before.
    if _is_subject_pronoun(sentence, after):
        return _noun_phrase(sentence, after)
    if sentence.words[front[-1]] in ("was", "wer") if front else _is_resumed(sentence, clause):
        return _NONE
    while sentence.word(after) in known.OBJECT_PRONOUNS or sentence.tag(after) == "ADV":
        after += 1
    if sentence.word(after) in known.OBLIQUE_DETERMINERS:
        return _NONE
    return _noun_phrase(sentence, after)


def middle_field_start(sentence: Sentence, clause: Clause) -> int:
    """The middle field of a verb-final clause follows all of `dessen vater` or `wie viele
    leute`."""
    position = clause.left_bracket + 1
    if clause.kind is not Kind.SUBORDINATE:
        return position
    opener = sentence.words[clause.left_bracket]
    is_how_many = opener == "wie" and sentence.word(position).startswith("viel")
    if is_how_many or opener.startswith(("deren", "dessen", "welch")):
        end = _end_of_simple_noun_phrase(sentence, position)
        if end > position and sentence.tag(end - 1) in _NOUNS:
            return end
    return position + (is_how_many or (opener == "wie" and sentence.tag(position) == "ADJD"))


def verb_final_subject(sentence: Sentence, clause: Clause, middle: int) -> range:
    """The range includes any adverbials before the subject, which English leaves there too."""
    opener = clause.left_bracket
    first = middle + (sentence.word(middle) in known.OBJECT_PRONOUNS)
    if _is_subject_pronoun(sentence, first):
        return _noun_phrase(sentence, first)
    is_nominative = sentence.word(opener) in known.NOMINATIVE_OPENERS or middle > opener + 1
    if clause.kind is Kind.CONJUNCT or (is_nominative and sentence.tag(opener - 1) != "APPR"):
        return _NONE
    for start in range(first, clause.verbs[0]):
        if phrase := _noun_phrase(sentence, start):
            return range(first, phrase.stop)
    return _NONE


def _holds_subject(sentence: Sentence, front: list[int]) -> bool:
    if sentence.words[front[-1]] in known.SUBJECT_PRONOUNS:
        return True
    start = next((position for position in front if sentence.tags[position] != "ADV"), front[0])
    is_oblique = sentence.words[start] in known.OBLIQUE_DETERMINERS
    return bool(_noun_phrase(sentence, start)) and not is_oblique


def _is_resumed(sentence: Sentence, clause: Clause) -> bool:
    """Whether the verb follows a relative clause or an aside, before which its subject stood."""
    comma = clause.start - 1
    start = comma
    while not sentence.is_boundary(start - 1):
        start -= 1
    return sentence.tag(comma) == "$," and "KOUS" not in sentence.tags[start:comma]


def _is_subject_pronoun(sentence: Sentence, position: int) -> bool:
    word = sentence.word(position)
    return word in known.SUBJECT_PRONOUNS and (word != "ihr" or sentence.tags[position] == "PPER")


def _noun_phrase(sentence: Sentence, start: int) -> range:
    """The range includes the noun's genitives and conjuncts."""
    if _is_subject_pronoun(sentence, start):
        return range(start, start + 1 + (sentence.word(start + 1) in ("alle", "beide")))
    end = _end_of_simple_noun_phrase(sentence, start)
    while end > start:
        word = sentence.word(end)
        if word == "von" and sentence.word(end + 1) in known.OBJECT_PRONOUNS:
            return range(start, end + 2)
        is_linked = word in ("von", "vom") or sentence.tag(end) == "KON"
        further = _end_of_simple_noun_phrase(sentence, end + is_linked)
        if not (is_linked or word in known.GENITIVE_DETERMINERS) or further == end + is_linked:
            break
        end = further
    return range(start, end)


def _end_of_simple_noun_phrase(sentence: Sentence, start: int) -> int:
    """The parts of a split compound are a run of nouns."""
    tag = sentence.tag
    end = start
    while tag(end) in _DETERMINERS:
        end += 1
    while tag(end) in _MODIFIERS or (tag(end) in ("ADV", "ADJD") and tag(end + 1) == "ADJA"):
        end += 1
    while tag(end) in _NOUNS:
        end += 1
    is_pronoun = tag(start) in _PRONOUNS and sentence.word(start) not in known.OBJECT_PRONOUNS
    return start + 1 if is_pronoun else end
