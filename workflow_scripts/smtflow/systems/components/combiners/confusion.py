"""Confusion networks build new translations from the words of the members' hypotheses."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from functools import cached_property
from typing import Any

from smtflow.base.io.files import split_tokens
from smtflow.systems.components.combiners import ByMember, CombinerKind, forms_of
from smtflow.systems.components.interface import Candidate, Links, ModelFiles, Opening
from smtflow.systems.components.rescorer import Rescorer
from smtflow.systems.components.rescoring import LISTS, ListMaker, Serves
from smtflow.systems.components.single import SingleSystem
from smtflow.systems.components.training import Training
from smtflow.systems.steps.step import File
from smtflow.systems.training.data import Text


class Planned(ListMaker):
    def __init__(self, training: Training, members: Sequence[SingleSystem], run: int) -> None:
        super().__init__(training, "confusion", run)
        self._members, self.list_size = members, max(self.system.combination.top_k)

    def _members_lists(self, text: Text) -> list[File]:
        return [member.lists(text, self.list_size) for member in self._members]

    @cached_property
    def model(self) -> File:
        return self.steps.add(
            "train_confusion",
            self.label,
            *self._members_lists(self._tuning_set),
            reference=self._dev_references,
            settings=self.system.combination,
            tuning=self.system.tuning.model_copy(update={"initial_weights": {}}),
            seed=self._tuning_seed,
        )

    @property
    def weights(self) -> File:
        return self.model / "weights.json"

    def _decoded_shards(self, text: Text, size: int, serves: Serves = ()) -> list[File]:
        label, files = f"{self.label}-{text.label}{LISTS}", [self.model, *self._members_lists(text)]
        options = self._temporary(serves)
        return [self.steps.add("decode_confusion", label, *files, nbest=size, **options)]

    def cased_lists(self, text: Text) -> list[File]:
        return [lists for member in self._members for lists in member.cased_lists(text)]

    def describe(self, files: ModelFiles) -> dict[str, Any]:
        return {
            "combination": files.add(self.model),
            "combination_nbest": self.list_size,
            "combination_rescoring": self.rescoring(files),
        }


class Loaded:
    def __init__(self, name: str, opening: Opening) -> None:
        from smtflow.stages.combine.network import NetworkCombination

        self._model = NetworkCombination.load(opening.folder / name)
        rescoring = opening.folder.manifest.combination_rescoring
        self._rescorer = rescoring and Rescorer(opening, rescoring, list(self._model.weights))

    def needs(self, member: int) -> bool:
        return True

    def __call__(
        self, lines: Sequence[str], sentences: Sequence[ByMember], size: int, threads: int
    ) -> Iterator[list[Candidate]]:
        wanted = self._rescorer.nbest if self._rescorer else size
        paths = [
            self._model.combine(
                [([c.text for c in one], [c.score for c in one]) for one in lists], wanted
            )
            for lists in sentences
        ]
        forms = list(map(forms_of, sentences))
        if self._rescorer:
            ranked = self._rescorer.rerank(lines, paths, size, threads, forms=forms)
            paths = [entries for entries, _ in ranked]
        for entries, lists, own in zip(paths, sentences, forms, strict=True):
            scored = zip(entries.texts, entries.scores.tolist(), strict=True)
            yield [Candidate(e, score, borrowed_links(e, lists), forms=own) for e, score in scored]


def borrowed_links(text: str, lists: ByMember) -> Links:
    """Gives each word the links that it has in the most similar of the members' candidates."""
    words = split_tokens(text)
    counts, links = Counter(words), defaultdict(list)

    def distance(candidate: Candidate) -> int:
        other = Counter(split_tokens(candidate.text))
        return (counts - other).total() + (other - counts).total() + (candidate.text != text)

    open_places = set(range(len(words)))
    for candidate in sorted((each for one in lists for each in one if each.links), key=distance):
        theirs = split_tokens(candidate.text)
        blocks = SequenceMatcher(None, theirs, words, autojunk=False).get_matching_blocks()
        places = {
            a + n: b + n for a, b, size in blocks for n in range(size) if b + n in open_places
        }
        for source, target in candidate.links:
            if target in places:
                links[places[target]].append(source)
        if not (open_places := open_places - set(places.values())):
            break
    return sorted((source, target) for target, sources in links.items() for source in sources)


class ConfusionNetworks(CombinerKind):
    def plan(self, training: Training, members: Sequence[SingleSystem], run: int) -> Planned:
        return Planned(training, members, run)

    def load(self, name: str, opening: Opening) -> Loaded:
        return Loaded(name, opening)


COMPONENT = ConfusionNetworks
