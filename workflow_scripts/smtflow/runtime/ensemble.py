"""A model's members and their combination, which turn sentences into lists of candidates."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from smtflow.systems.components.interface import Candidate, Opening
from smtflow.systems.registry import find

if TYPE_CHECKING:
    from smtflow.runtime.member import MemberSystem
    from smtflow.runtime.memory.recall import Recall
    from smtflow.systems.components.combiners import Combiner


class Ensemble:
    def __init__(self, opening: Opening) -> None:
        self._opening, self._manifest = opening, opening.folder.manifest
        self._opened: dict[int, MemberSystem] = {}
        self._combiner: Combiner | None = None
        if name := self._manifest.combination:
            older = "confusion" if (opening.folder / name).is_dir() else "gmbr"
            self._combiner = find("combiner", self._manifest.combiner or older).load(name, opening)
        self.needed = {
            index: self.member(index)
            for index in range(len(self._manifest.members))
            if (self._combiner.needs(index) if self._combiner else index == 0)
        }
        """The members that take part in a translation."""

    def member(self, index: int) -> "MemberSystem":
        # This brings NumPy, which loads while the language models are checked.
        from smtflow.runtime.member import MemberSystem

        if index not in self._opened:
            self._opened[index] = MemberSystem(self._manifest.members[index], self._opening)
        return self._opened[index]

    def candidates(
        self,
        sentences: Sequence[str],
        size: int,
        threads: int = 1,
        links: bool = False,
        recalled: "Sequence[Recall] | None" = None,
    ) -> Iterator[list[Candidate]]:
        if not self._combiner:
            return self.needed[0].candidates(sentences, size, threads, links, recalled)
        from smtflow.runtime.member import candidates_of

        members, wanted = list(self.needed.values()), self._manifest.combination_nbest
        lists = []
        for found in candidates_of(members, sentences, wanted, threads, links, recalled):
            by_index = dict(zip(self.needed, found, strict=True))
            lists.append([by_index.get(index, []) for index in range(len(self._manifest.members))])
        return self._combiner(sentences, lists, size, threads)
