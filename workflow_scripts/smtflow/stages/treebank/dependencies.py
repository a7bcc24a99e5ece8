"""Dependency trees with the relations of Universal Dependencies."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from smtflow.base.formats.trees import Tree

SUBJECTS = ("nsubj", "csubj")
AUXILIARIES = ("aux", "cop")
# What belongs to a predicate's clause, as opposed to its own phrase.
CLAUSAL = (
    *SUBJECTS,
    *AUXILIARIES,
    *("mark", "expl", "advcl", "parataxis", "discourse", "vocative", "dislocated", "cc"),
)


@dataclass(eq=False)
class Word:
    position: int
    form: str
    upos: str
    tag: str
    governor: int
    """A position; 0 for the root."""
    relation: str
    """Without its subtype."""
    glued: bool = False
    """Whether the text has no space before it."""
    dependents: list["Word"] = field(default_factory=list, repr=False)
    """They are in order, and without punctuation."""
    leaf: Tree = field(init=False, repr=False)
    phrase: Tree = field(init=False, repr=False)
    """All that the word governs, once that is converted."""

    def having(self, *relations: str) -> list["Word"]:
        return [word for word in self.dependents if word.relation in relations]

    def conjunctions(self) -> list["Word"]:
        return self.having("cc") if self.relation == "conj" else []


class Dependents:
    """A word's dependents, handed out to the layers of its phrase so that each is used once."""

    def __init__(self, word: Word) -> None:
        lifted = word.conjunctions()
        self.left = [dependent for dependent in word.dependents if dependent not in lifted]

    def take(self, words: Collection[Word]) -> list[Word]:
        taken = [word for word in self.left if word in words]
        self.left = [word for word in self.left if word not in words]
        return taken

    def take_all(self) -> list[Word]:
        return self.take(self.left)


def project(label: str, head: Tree, dependents: list[Word], *, always: bool = False) -> Tree:
    """A phrase of `head` and the dependents' phrases, in no order. Alone, `head` stays bare."""
    if not (dependents or always):
        return head
    return Tree(label, [head, *_phrases(dependents)], head=0)


def _phrases(words: list[Word]) -> Iterator[Tree]:
    """A later conjunct's conjunction stands beside it, not in it."""
    for word in words:
        yield word.phrase
        yield from (conjunction.phrase for conjunction in word.conjunctions())
