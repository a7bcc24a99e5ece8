"""A combiner makes one translation from its members' lists. Each module here is one method."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Protocol

from smtflow.systems.components.interface import Candidate, Component, Opening
from smtflow.systems.components.planned import PlannedSystem
from smtflow.systems.components.single import SingleSystem
from smtflow.systems.components.training import Training

ByMember = Sequence[Sequence[Candidate]]
"""Each member's list for one sentence."""


def forms_of(lists: ByMember) -> Mapping[tuple[str, str], str]:
    """Where members disagree on a word's case, the first one decides."""
    from smtflow.stages.recase.forms import merged

    return merged(one[0].forms for one in reversed(lists) if one)


class Combiner(Protocol):
    def needs(self, member: int) -> bool:
        """A member that is not needed is never decoded, and its lists are empty."""

    def __call__(
        self, lines: Sequence[str], sentences: Sequence[ByMember], size: int, threads: int
    ) -> Iterator[list[Candidate]]: ...


class CombinerKind(Component):
    def plan(self, training: Training, members: Sequence[SingleSystem], run: int) -> PlannedSystem:
        """`training` has the combination's settings, and the pairs of its first member."""
        raise NotImplementedError

    def load(self, name: str, opening: Opening) -> Combiner:
        raise NotImplementedError
