"""What a sentence says, drawn at random. Each language then puts it into words by itself."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from random import Random
from typing import Literal, NamedTuple, TypeVar

from smtflow.base.formats.trees import Tree
from smtflow.workflow.demo.lexicon import ACCUSATIVE, DATIVE, Domain, Lexicon, Noun, Verb, Word

Item = TypeVar("Item")
Determiner = Literal["the", "a", "this", "my", "our", "his", "her", "no", "number"]


class Dice(Random):
    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def zipf(self, items: Sequence[Item], exponent: float = 1.0) -> Item:
        return self.choices(items, [(rank + 1) ** -exponent for rank in range(len(items))])[0]

    def synonym(self, items: Sequence[Item]) -> Item:
        return self.zipf(items, 1.5)


class Leaf(Tree):
    """A word. Words of the two languages are linked where they share a meaning."""

    def __init__(self, tag: str, word: str, *meanings: Hashable) -> None:
        super().__init__(tag, word=word)
        self.meanings = frozenset(meanings)


def phrase(label: str, before: Sequence[Tree], head: Tree, after: Sequence[Tree] = ()) -> Tree:
    return Tree(label, [*before, head, *after], head=len(before))


class Pronoun(NamedTuple):
    german: tuple[str, str, str]
    """Nominative, accusative and dative."""
    english: tuple[str, str]
    plural: bool


FIRST_PERSON = Pronoun(("ich", "mich", "mir"), ("I", "me"), False)
_PRONOUNS = (
    FIRST_PERSON,
    Pronoun(("wir", "uns", "uns"), ("we", "us"), True),
    Pronoun(("er", "ihn", "ihm"), ("he", "him"), False),
    Pronoun(("sie", "sie", "ihr"), ("she", "her"), False),
    Pronoun(("sie", "sie", "ihnen"), ("they", "them"), True),
)
_TITLES = (Word("Frau", ("Ms", "Mrs")), Word("Herr", ("Mr",)))
_GOALS = ((Word("zu", ("to",)), DATIVE), (Word("in", ("to", "into")), ACCUSATIVE))
_WITH = Word("mit", ("with",))
_DETERMINERS: tuple[Determiner, ...] = ("the", "a", "my", "this", "our", "his", "her")


@dataclass(eq=False)
class Entity:
    """A pronoun, a title and surname, or a noun with all that depends on it."""

    plural: bool = False
    pronoun: Pronoun | None = None
    name: tuple[Word, str] | None = None
    noun: Noun | None = None
    is_person: bool = False
    determiner: Determiner = "the"
    number: Word | None = None
    adjective: Word | None = None
    modifier: Word | None = None
    owner: "Entity | None" = None
    relative: "Clause | None" = None


@dataclass(eq=False)
class Adjunct:
    preposition: Word
    case: int
    entity: Entity


@dataclass(eq=False)
class Clause:
    subject: Entity
    verb: Verb
    perfect: bool = False
    modal: Word | None = None
    negated: bool = False
    recipient: Entity | None = None
    object: Entity | None = None
    complement: Adjunct | None = None
    """A prepositional object, or the goal of a motion."""
    adjunct: Adjunct | None = None
    time: Word | None = None
    adverb: Word | None = None


@dataclass(eq=False)
class Sentence:
    kind: Literal["statement", "question", "report", "reason", "condition", "pair"]
    main: Clause
    other: Clause | None = None
    conjunction: Word | None = None


class Inventor:
    """Draws meanings from one domain."""

    def __init__(self, lexicon: Lexicon, domain: Domain, dice: Dice) -> None:
        self._lexicon = lexicon
        self._domain = domain
        self._dice = dice

    def sentence(self) -> Sentence:
        dice, lexicon = self._dice, self._lexicon
        perfect = dice.chance(0.35)
        roll = dice.random()
        main = self._clause(self._entity("person"), perfect)
        if roll < 0.55:
            return Sentence("statement" if roll < 0.47 else "question", main)
        if roll < 0.7:
            report = Clause(self._entity("person"), dice.zipf(lexicon.reporting_verbs))
            return Sentence("report", report, main)
        other = self._clause(self._entity("person"), perfect, detail=0.5)
        if roll < 0.9:
            conjunction = dice.zipf(lexicon.subordinators)
            return Sentence("reason" if roll < 0.82 else "condition", main, other, conjunction)
        return Sentence("pair", main, other, dice.zipf(lexicon.coordinators))

    def _clause(self, subject: Entity, perfect: bool, detail: float = 1.0) -> Clause:
        """`detail` scales the chance of everything optional."""
        dice, lexicon = self._dice, self._lexicon
        clause = Clause(subject, dice.zipf(self._domain.verbs, 0.7), perfect)
        if not perfect and dice.chance(0.4):
            clause.modal = dice.zipf(lexicon.modals)
        # "Muss nicht" does not mean "must not".
        must = clause.modal is not None and clause.modal.english == ("must",)
        clause.negated = not must and dice.chance(0.17)
        self._add_arguments(clause, detail)
        if not clause.verb.is_motion and dice.chance(0.2 * detail):
            clause.adjunct = Adjunct(dice.zipf(lexicon.locations), DATIVE, self._noun("place"))
        elif dice.chance(0.1 * detail):
            clause.adjunct = Adjunct(_WITH, DATIVE, self._noun("person"))
        if dice.chance(0.3 * detail):
            clause.time = dice.zipf(lexicon.adverbs["past" if perfect else "other"])
        elif not clause.negated and dice.chance(0.2 * detail):
            clause.adverb = dice.zipf(lexicon.adverbs["inner"])
        return clause

    def _add_arguments(self, clause: Clause, detail: float) -> None:
        dice, verb = self._dice, clause.verb
        if verb.is_motion:
            clause.complement = Adjunct(*dice.choice(_GOALS), self._noun("place"))
        if verb.has_recipient:
            clause.recipient = self._entity("person", clause.subject)
        if not verb.object_kinds:
            return
        entity = self._entity(dice.zipf(verb.object_kinds), clause.subject)
        if entity.noun and dice.chance(0.12 * detail):
            entity.owner = self._noun("person")
            entity.determiner = entity.owner.determiner = "the"
        elif entity.noun and entity.is_person and dice.chance(0.25 * detail):
            entity.relative = self._clause(entity, dice.chance(0.4), detail=0)
        if verb.preposition:
            clause.complement = Adjunct(verb.preposition, ACCUSATIVE, entity)
            return
        clause.object = entity
        if clause.negated and entity.noun and entity.determiner == "a":
            clause.negated, entity.determiner = False, "no"

    def _entity(self, kind: str, subject: Entity | None = None) -> Entity:
        dice, lexicon = self._dice, self._lexicon
        if kind == "person" and dice.chance(0.2 if subject else 0.45):
            # The subject's own pronoun would have to be reflexive.
            taken = subject.pronoun if subject else None
            pronoun = dice.choice([pronoun for pronoun in _PRONOUNS if pronoun != taken])
            return Entity(pronoun.plural, pronoun=pronoun)
        if kind == "person" and dice.chance(0.1):
            surname = dice.choice(lexicon.surname_starts) + dice.choice(lexicon.surname_ends)
            return Entity(name=(dice.choice(_TITLES), surname))
        return self._noun(kind)

    def _noun(self, kind: str) -> Entity:
        dice, domain = self._dice, self._domain
        noun = dice.zipf(domain.nouns[kind])
        entity = Entity(dice.chance(0.25), noun=noun, is_person=kind == "person")
        entity.determiner = dice.zipf(_DETERMINERS, 1.4)
        if entity.plural and dice.chance(0.25):
            entity.determiner, entity.number = "number", dice.zipf(self._lexicon.numbers)
        if dice.chance(0.25):
            entity.adjective = dice.zipf(domain.adjectives.get(kind, domain.adjectives["other"]))
        if kind != "person" and dice.chance(0.22):
            modifier = dice.zipf(domain.modifiers, 0.6)
            entity.modifier = None if modifier.german.startswith(noun.singular) else modifier
        return entity
