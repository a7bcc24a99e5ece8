"""One list of candidates from those of a model's members."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from functools import partial

from smtflow.formats.model_folder import ModelFolder
from smtflow.text.files import split_tokens
from smtflow.translate.rescoring import ModelScorers, Rescorer
from smtflow.translate.results import Candidate, Links

ByMember = Sequence[Sequence[Candidate]]


class Choosing:
    """By least risk."""

    def __init__(self, folder: ModelFolder, name: str) -> None:
        from smtflow.combine.model import Combination

        self._model = Combination.load(folder / name)

    def __call__(
        self, lines: Sequence[str], sentences: Sequence[ByMember], size: int, threads: int
    ) -> Iterator[list[Candidate]]:
        for lists in sentences:
            texts = [[each.text for each in one] for one in lists]
            ranked = self._model.ranked(
                texts, [[each.last_feature for each in one] for one in lists]
            )
            yield [replace(lists[h.system][h.rank], score=-risk) for h, risk in ranked[:size]]


class Recombining:
    """By confusion networks."""

    def __init__(self, folder: ModelFolder, name: str, scorers: ModelScorers) -> None:
        from smtflow.combine.network import NetworkCombination

        self._model = NetworkCombination.load(folder / name)
        rescoring = folder.manifest.combination_rescoring
        self._rescorer = rescoring and Rescorer(scorers, rescoring, list(self._model.weights))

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
        if self._rescorer:
            paths = [entries for entries, _ in self._rescorer.rerank(lines, paths, size, threads)]
        for entries, lists in zip(paths, sentences, strict=True):
            scored = zip(entries.texts, entries.scores.tolist(), strict=True)
            yield [
                Candidate(text, score, partial(borrowed_links, text, lists))
                for text, score in scored
            ]


def borrowed_links(text: str, lists: ByMember) -> Links:
    """Each word's links in the most similar candidate that has the word."""
    words = split_tokens(text)
    counts, links = Counter(words), defaultdict(list)

    def distance(candidate: Candidate) -> int:
        other = Counter(split_tokens(candidate.text))
        return (counts - other).total() + (other - counts).total() + (candidate.text != text)

    open_places = set(range(len(words)))
    for candidate in sorted((each for one in lists for each in one), key=distance):
        theirs = split_tokens(candidate.text)
        blocks = SequenceMatcher(None, theirs, words, autojunk=False).get_matching_blocks()
        places = {
            a + n: b + n for a, b, size in blocks for n in range(size) if b + n in open_places
        }
        for source, target in candidate.find_links() if places else []:
            if target in places:
                links[places[target]].append(source)
        if not (open_places := open_places - set(places.values())):
            break
    return sorted((source, target) for target, sources in links.items() for source in sources)
