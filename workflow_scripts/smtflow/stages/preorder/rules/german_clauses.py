"""Finds the clauses of a German sentence, and the verbs that bracket each.

Tags and commas, which German spelling puts around every subordinate clause, are far more reliable
than the attachments of a parser trained on a small treebank, and are alike in all its schemes.
"""

from dataclasses import dataclass, field
from enum import Enum, auto

from smtflow.stages.preorder.rules import german_words as known

_FROM_UNIVERSAL = {
    **{"VERB": "VV", "AUX": "VA", "SCONJ": "KOUS", "CCONJ": "KON", "ADP": "APPR", "DET": "ART"},
    **{"NOUN": "NN", "PROPN": "NE", "ADJ": "ADJA", "NUM": "CARD", "PRON": "PIS"},
}
_BEFORE_NOUNS = ("ADJA", "APPR", "APPRART", "PPOSAT")
_OPENING_TAGS = ("KOUS", "PRELS", "PRELAT")


class Kind(Enum):
    MAIN = auto()
    SUBORDINATE = auto()
    INFINITIVE = auto()
    CONJUNCT = auto()
    """Shares its subject, and its complementiser or finite verb, with the clause before."""


@dataclass
class Clause:
    kind: Kind
    start: int
    left_bracket: int
    """The finite verb of a main clause; in others, the last word before the middle field."""
    verbs: list[int] = field(default_factory=list)
    """The right bracket, with any `zu`."""
    particle: int | None = None


class Sentence:
    """Lowercased words and their STTS tags."""

    def __init__(self, words: list[str], tags: list[str]) -> None:
        self.words = words
        self.tags = [_FROM_UNIVERSAL.get(tag, tag) for tag in tags]
        for position in range(len(words)):
            self.tags[position] = self._corrected_tag(position)

    def _corrected_tag(self, position: int) -> str:
        """Mends what a tagger gets wrong in lowercased text, where it matters to the rules."""
        word, tag = self.words[position], self.tags[position]
        if word in known.SENTENCE_ENDS:
            return "$."
        if word in known.PAUSES:
            return "$,"
        if word in known.SUBJUNCTIONS:
            return "KOUS"
        if word == "zu" and self.is_verb(position + 1):
            return "PTKZU"
        if tag == "VVIZU" and "zu" not in word[1:]:
            return "VVINF"
        if tag in ("VVINF", "VVPP") and self.tag(position - 1) in _BEFORE_NOUNS:
            return "NN"
        return tag

    def word(self, position: int) -> str:
        return self.words[position] if 0 <= position < len(self.words) else ""

    def tag(self, position: int) -> str:
        return self.tags[position] if 0 <= position < len(self.tags) else "$."

    def is_verb(self, position: int) -> bool:
        return self.tag(position).startswith(("VV", "VA", "VM"))

    def is_boundary(self, position: int) -> bool:
        return self.tag(position) in ("$.", "$,")

    def ends_clause(self, position: int) -> bool:
        """Whether a clause can end just before this position."""
        if self.word(position) in known.QUOTES:
            position += 1
        return self.is_boundary(position) or self.tag(position) in ("KON", "KOKOM", "KOUS")

    def end_of_verbs(self, start: int) -> int:
        """The end of a run of verbs, short of one that belongs to the next clause."""
        end = start
        while self.is_verb(end) or self.tag(end) == "PTKZU":
            is_new_infinitive = self.tags[end] == "VVIZU" or (
                self.tags[end] == "PTKZU" and self.tag(end + 1).startswith("VV")
            )
            is_new_main_verb = self.word(end + 1) in known.SUBJECT_PRONOUNS and self.is_finite(end)
            if end > start and (is_new_infinitive or is_new_main_verb):
                break
            end += 1
        return end

    def is_finite(self, position: int) -> bool:
        return self.tag(position).endswith(("FIN", "IMP"))

    def is_verb_final(self, verbs: range) -> bool:
        """Not so in `ist passiert`, where the auxiliary comes first."""
        is_verb_second = len(verbs) == 2 and self.tags[verbs[0]] in ("VAFIN", "VMFIN")
        return (self.ends_clause(verbs.stop) or self.is_finite(verbs.stop)) and not is_verb_second

    def next_verb(self, position: int) -> int | None:
        """The first verb from here to the next punctuation mark."""
        while not self.is_boundary(position):
            if self.end_of_verbs(position) > position:
                return position
            position += 1
        return None

    def is_zu_infinitive(self, verbs: range) -> bool:
        """Whether no finite verb governs it, as one does in `zu schlafen scheint`."""
        return self.tags[verbs[-1]] == "VVIZU" or self.tag(verbs[-1] - 1) == "PTKZU"


def find_clauses(sentence: Sentence) -> list[Clause]:
    return _Scanner(sentence).scan()


class _Scanner:
    def __init__(self, sentence: Sentence) -> None:
        self.sentence = sentence
        self.clauses: list[Clause] = []
        self.open: list[Clause] = []  # They wait for a right bracket; the innermost is last.
        self.closed: Clause | None = None  # The last one that got its own.
        self.start = 0  # Of the words since the last punctuation mark or right bracket.

    def scan(self) -> list[Clause]:
        sentence = self.sentence
        position = 0
        while position < len(sentence.words):
            tag, end = sentence.tags[position], position + 1
            if sentence.is_boundary(position):
                self.start = end
                if tag == "$.":
                    self.open, self.closed = [], None
            elif (verbs_end := sentence.end_of_verbs(position)) > position:
                end = self._take_verbs(range(position, verbs_end))
            elif self._is_particle(position):
                self.open.pop().particle = position
                self.start = end
            elif kind := self._opened_kind(position):
                self._open(Clause(kind, position, position))
            position = end
        return self.clauses

    def _open(self, clause: Clause) -> None:
        self.clauses.append(clause)
        self.open.append(clause)

    def _is_particle(self, position: int) -> bool:
        if not (self.open and self.open[-1].kind is Kind.MAIN):
            return False
        if self.sentence.words[self.open[-1].left_bracket] in known.COPULAS:
            return False
        tag = self.sentence.tags[position]
        if tag == "APPR":
            return self.sentence.is_boundary(position + 1)
        return tag == "PTKVZ" and (self.sentence.ends_clause(position + 1))

    def _opened_kind(self, position: int) -> Kind | None:
        """The kind of clause of which this word is the complementiser, if it is one."""
        sentence = self.sentence
        word, tag = sentence.words[position], sentence.tags[position]
        if word in known.SUBJUNCTIONS:
            return Kind.SUBORDINATE
        if not self._may_open(position):
            return None
        verb = sentence.next_verb(position + 1)
        if verb is None:  # Another clause may come between the complementiser and its verb.
            return Kind.SUBORDINATE if tag in _OPENING_TAGS else None
        verbs = range(verb, sentence.end_of_verbs(verb))
        if sentence.is_zu_infinitive(verbs):
            return Kind.INFINITIVE if word in known.INFINITIVE_OPENERS else None
        if word in known.INFINITIVE_OPENERS:
            return None
        is_extraposed = verb > position + 1 and sentence.tag(verbs.stop) in ("APPR", "APPRART")
        comes_last = sentence.is_verb_final(verbs) or (is_extraposed and tag in _OPENING_TAGS)
        return Kind.SUBORDINATE if comes_last else None

    def _may_open(self, position: int) -> bool:
        sentence = self.sentence
        word, tag = sentence.words[position], sentence.tags[position]
        is_relative = word in known.RELATIVES
        if not (is_relative or word in known.AMBIGUOUS_OPENERS or tag == "KOUS"):
            return False
        if self.open and self.open[-1].start >= self.start and self.open[-1].kind is not Kind.MAIN:
            return False
        before = sentence.tags[self.start : position]
        # A subject this late shows a clause whose comma is missing.
        has_subject = sentence.word(position + 1) in known.SUBJECT_PRONOUNS
        if not is_relative:
            is_first = len(before) <= 2 and all(each in ("KON", "ADV", "$(") for each in before)
            return is_first or has_subject or tag == "KOUI"
        if before in ([], ["APPR"]) and sentence.tag(self.start - 1) == "$,":
            return tag != "ART" or not sentence.is_verb(self.start - 2)
        return has_subject and sentence.tag(position - 1) in ("NN", "NE", "APPR")

    def _take_verbs(self, verbs: range) -> int:
        """Gives a run of verbs, or its first, to a clause. Returns the first position not taken."""
        clause = self._clause_closed_by(verbs)
        if clause:
            clause.verbs = list(verbs)
            self.closed, self.start = clause, verbs.stop
            return verbs.stop
        if self.sentence.tags[verbs[0]].endswith(("PP", "ZU")):
            return verbs.stop
        while self.open and self.open[-1].kind is Kind.MAIN:
            self.start = max(self.start, self._after_conjunction(self.open.pop(), verbs[0]))
        self._open(Clause(Kind.MAIN, self.start, verbs[0]))
        return verbs[0] + 1

    def _after_conjunction(self, previous: Clause, verb: int) -> int:
        """Where a main clause begins that follows another without a comma."""
        between = range(previous.left_bracket + 1, verb)
        return max((at for at in between if self.sentence.tags[at] == "KON"), default=0)

    def _clause_closed_by(self, verbs: range) -> Clause | None:
        sentence = self.sentence
        waiting = self.open[-1] if self.open else None
        is_near = waiting is not None and waiting.left_bracket >= self.start
        is_finite = sentence.is_finite(verbs[0])
        if waiting and is_near:
            is_its_own = waiting.kind is not Kind.MAIN or self._governs(waiting, verbs)
            return self.open.pop() if is_its_own else None
        if sentence.is_zu_infinitive(verbs):
            return self._add_closed(Kind.INFINITIVE)
        if not sentence.is_verb_final(verbs):
            return None
        if self._continues_closed_clause(is_finite):
            return self._add_closed(Kind.CONJUNCT)
        if waiting is None:
            return None
        if waiting.kind is Kind.MAIN:
            is_copula = sentence.words[waiting.left_bracket] in known.COPULAS
            if is_finite or is_copula or not self._governs(waiting, verbs):
                return None
        return self.open.pop()

    def _governs(self, main: Clause, verbs: range) -> bool:
        """Whether the finite verb of a main clause can have these verbs as its right bracket."""
        sentence, finite = self.sentence, main.left_bracket
        is_full_verb = sentence.tags[finite].startswith("VV") and sentence.tags[finite] != "VV"
        if sentence.is_zu_infinitive(verbs):
            return sentence.words[finite].startswith(known.INFINITIVE_GOVERNORS)
        if is_full_verb and not sentence.words[finite].startswith(known.CAUSATIVES):
            return False
        if not sentence.is_finite(verbs[-1]):
            return True
        # Infinitives and participles are often taken for finite forms.
        has_conjunction = "KON" in sentence.tags[finite : verbs.start]
        is_alike = sentence.tags[verbs[-1]] == "VVFIN" or sentence.words[verbs[-1]].endswith("en")
        return is_alike and sentence.ends_clause(verbs.stop) and not has_conjunction

    def _continues_closed_clause(self, is_finite: bool) -> bool:
        """Whether a conjunction joins the present words directly to the last right bracket."""
        if self.closed is None or self.closed.verbs[-1] + 1 != self.start:
            return False
        is_verb_final = self.closed.kind is Kind.SUBORDINATE or not is_finite
        return self.sentence.tag(self.start) == "KON" and is_verb_final

    def _add_closed(self, kind: Kind) -> Clause:
        """A clause without a complementiser, which is only recognised at its end."""
        has_conjunction = self.sentence.tag(self.start) == "KON"
        self.clauses.append(Clause(kind, self.start, self.start - 1 + has_conjunction))
        return self.clauses[-1]
