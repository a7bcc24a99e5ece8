"""Dependencies with STTS tags as phrases in the style of TIGER.

Phrases are flat, a single word is no phrase, the finite verb heads S, and each non-finite verb
heads a VP. A preposition stands beside the words of its noun phrase.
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

_CATEGORIES = {
    **dict.fromkeys(("ADJA", "ADJD", "CARD", "PIAT"), "AP"),
    **dict.fromkeys(("ADV", "PWAV", "PTKNEG", "PTKANT", "PTKVZ", "KON", "KOUS"), "AVP"),
    **dict.fromkeys(("PROAV", "APPR", "APPRART"), "PP"),
}
_ADPOSITIONS = ("APPR", "APPRART", "APPO")


def build_phrase(word: Word) -> Tree:
    dependents = Dependents(word)
    if word.relation in AUXILIARIES and not word.dependents:
        return word.leaf
    if _is_verb(word) or word.having(*AUXILIARIES):
        return _clause(word, dependents)
    if word.having(*SUBJECTS):
        clausal = dependents.take(word.having(*CLAUSAL, "conj"))
        return project("S", _nominal(word, dependents), clausal)
    return _nominal(word, dependents)


def _is_verb(word: Word) -> bool:
    return word.tag.startswith("V")


def _is_finite(word: Word) -> bool:
    return word.tag.endswith(("FIN", "IMP"))


def _coordinate(category: str, first: Tree, conjuncts: list[Word]) -> Tree:
    return project(f"C{category}", first, conjuncts)


def _nominal(word: Word, dependents: Dependents) -> Tree:
    """The phrase of anything but a verb, from all the dependents that are left."""
    category = "NP" if word.having("det") else _CATEGORIES.get(word.tag, "NP")
    conjuncts = dependents.take(word.having("conj"))
    head = word.leaf
    if word.tag == "NE":
        names = [other for other in word.having("flat") if other.tag == "NE"]
        head = project("PN", head, dependents.take(names))
    adpositions = dependents.take(
        [case for case in word.having("case") if case.tag in _ADPOSITIONS]
    )
    if not adpositions:
        return _coordinate(category, project(category, head, dependents.take_all()), conjuncts)
    first = adpositions[0]
    outer = dependents.take([other for other in word.dependents if other.position < first.position])
    if inner := [conjunct for conjunct in conjuncts if not conjunct.having("case")]:
        head = _coordinate(category, project(category, head, dependents.take_all()), inner)
    members = [*outer, *adpositions[1:], *dependents.take_all()]
    phrase = project("PP", first.phrase, members, always=True)
    phrase.children.append(head)
    return _coordinate("PP", phrase, [conjunct for conjunct in conjuncts if conjunct not in inner])


def _predicate(word: Word, dependents: Dependents) -> Tree:
    """The complement of a copula, which leaves most adverbials and conjuncts to the clause."""
    is_adjective = word.tag in ("ADJD", "ADV")
    clausal = [
        other
        for other in word.dependents
        if other.relation in (*CLAUSAL, "obl", "obj", "iobj", "ccomp", "xcomp", "advmod")
        or (other.relation == "conj" and (_is_verb(other) or other.having(*AUXILIARIES, *SUBJECTS)))
    ]
    if is_adjective:
        clausal = [other for other in clausal if not _is_degree_word(other, word)]
    clausal = dependents.take(clausal)
    phrase = _nominal(word, dependents)
    dependents.left = clausal
    return phrase


def _is_degree_word(word: Word, adjective: Word) -> bool:
    is_adjacent = word.position == adjective.position - 1
    return word.relation == "advmod" and is_adjacent and word.tag != "PTKNEG"


def _clause(word: Word, dependents: Dependents) -> Tree:
    # From the innermost verb outwards: in German from left to right, but for the finite one.
    auxiliaries = sorted(
        dependents.take(word.having(*AUXILIARIES)),
        key=lambda verb: (_is_finite(verb), verb.relation != "cop", verb.position),
    )
    verbs = [word, *auxiliaries] if _is_verb(word) else auxiliaries
    below = [] if _is_verb(word) else [_predicate(word, dependents)]
    is_sentence = _is_finite(verbs[-1]) or bool(word.having(*SUBJECTS))
    conjuncts = dependents.take(word.having("conj") + _later_main_clauses(word))
    particles = [other for other in word.having("mark") if other.tag == "PTKZU"]
    heads = []
    for verb in verbs:
        before = dependents.take([zu for zu in particles if zu.position == verb.position - 1])
        heads.append(project("VZ", word.leaf if verb is word else verb.phrase, before))
    top = dependents.take(_of_the_finite_verb(word, verbs[0]))
    for index, head in enumerate(heads):
        is_top = index == len(heads) - 1
        members = [*dependents.take_all(), *(top if is_top else [])]
        label = "S" if is_top and is_sentence else "VP"
        phrase = project(label, head, members, always=bool(below) or label == "S")
        phrase.children.extend(below)
        if index == 0 and not is_top:
            shared = [other for other in conjuncts if _shares_the_auxiliary(other)]
            conjuncts = [other for other in conjuncts if other not in shared]
            phrase = _coordinate("VP", phrase, shared)
        below = [phrase]
    return _coordinate("S" if is_sentence else "VP", below[0], conjuncts)


def _later_main_clauses(word: Word) -> list[Word]:
    last = word.dependents[-1:]
    return [
        other
        for other in word.having("parataxis")
        if other in last and other.position > word.position and other.phrase.label in ("S", "CS")
    ]


def _shares_the_auxiliary(conjunct: Word) -> bool:
    return _is_verb(conjunct) and conjunct.phrase.label not in ("S", "CS")


def _of_the_finite_verb(word: Word, main_verb: Word) -> list[Word]:
    """The subject, conjunctions and the like, and adverbs that precede all else in the VP."""
    outer = [other for other in word.having(*CLAUSAL) if other.phrase.label != "VP"]
    adverbs = [other for other in word.having("advmod") if other.tag in ("ADV", "PTKNEG")]
    inner = [other for other in word.dependents if other not in outer and other not in adverbs]
    start = min(other.position for other in [*inner, main_verb])
    return outer + [adverb for adverb in adverbs if adverb.position < start]
