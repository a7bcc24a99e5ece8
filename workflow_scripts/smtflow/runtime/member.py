"""One system of a model, with its components loaded. It turns lines of tokens into n-best lists."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate, islice, repeat
from typing import Any

from smtflow import _native
from smtflow.base.config.engines import installation_name
from smtflow.base.config.model import Member
from smtflow.base.config.tuning import TuningSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.nbest import NBestList
from smtflow.base.formats.weights import read_weights, scale_of
from smtflow.base.io.files import split_tokens
from smtflow.language.protect.lines import cased_of
from smtflow.language.tokens.casing import casing_of
from smtflow.runtime.memory import hints
from smtflow.runtime.memory.recall import Recall
from smtflow.stages.decode.loading import decode_stream
from smtflow.stages.memory.lexicon import Lexicon
from smtflow.stages.recase.forms import Forms, forms_in
from smtflow.systems.components import engines, parser, preorderer, segmenter
from smtflow.systems.components.decoders import WHOLE_BEAM, models_of
from smtflow.systems.components.interface import Candidate, Links, Opening
from smtflow.systems.components.rescorer import Question, Rescorer, answer
from smtflow.systems.components.source import PARSES, Source
from smtflow.systems.registry import find

_RESCORED_AT_ONCE = 200
_HINTED_AT_ONCE = 500


Ranked = tuple[NBestList, NBestList, Sequence[int]]
"""A list as decoded, then joined and rescored, and each entry's former row."""


@dataclass(frozen=True)
class Batch:
    """The lists of some sentences. They can be had once the scorers' questions are answered."""

    questions: list[Question]
    lists: Callable[[], Iterator[Ranked]]


class MemberSystem:
    def __init__(self, member: Member, opening: Opening) -> None:
        folder, engine, self.name = opening.folder, member.engine, member.name
        place = None if engine == "builtin" else opening.engines.of(engine)
        if engine != "builtin" and place is None:
            option = f"--engines '{{{installation_name(engine)}: FOLDER}}'"
            remedy = f"Say where that is installed: {option}."
            raise InputError(f"was trained with {engine}", remedy, folder.folder)
        self._segmenter = source = segmenter.load(opening.file(member.source_segmenter))
        subwords = source if source and source.settings.can_join else None
        target = segmenter.load(opening.file(member.target_segmenter))
        self._splitter = target and _native.memory.Splitter(target.split_word)
        self.join = segmenter.joiner(*segmenter.joining(subwords, target))
        kind = find("decoder", member.decoder)
        self._reads, self._reads_case = kind.reads, kind.reads_case
        self._casing = casing_of(folder.manifest.target_language)
        self._lexicon = None
        if self._reads_case:
            self.join, lexicon = self._casing.lower, opening.file(folder.manifest.lexicon)
            self._lexicon = Lexicon.load(lexicon) if lexicon else None
        models = models_of(member, folder)
        self._decoder = engines.load_decoder(
            member.decoder,
            models.table,
            models.language_models,
            member.search,
            engine,
            place,
            features=models.features,
        )
        names, self.weights = self._decoder.feature_names, self._decoder.default_weights
        if member.weights:
            self.weights = read_weights(folder / member.weights, names)
        self._preorderer = model = preorderer.load(opening.file(member.preorderer))
        needs_trees = self._reads in PARSES or bool(model and model.needs_trees)
        self._parse = parser.load(member, opening, needs_trees)
        self._rescorer = member.rescoring and Rescorer(opening, member.rescoring, names)

    @property
    def finds_links(self) -> bool:
        return bool(self._lexicon) or getattr(self._decoder, "finds_links", False)

    @property
    def takes_hints(self) -> bool:
        """Whether the phrases of matches and corrections reach its search."""
        return getattr(self._decoder, "takes_hints", False)

    @property
    def scale(self) -> float:
        return scale_of(self.weights)

    def source(self, lines: Sequence[str], threads: int) -> Source[Sequence[str]]:
        return Source(
            lines,
            partial(self._parse, lines, threads),
            segmenter.Loaded(self._segmenter) if self._segmenter else None,
            preorderer.Loaded(self._preorderer, threads) if self._preorderer else None,
            list(map(cased_of, lines)) if self._reads_case else None,
        )

    def decoder_input(self, lines: Sequence[str], threads: int) -> Sequence[str]:
        return self.source(lines, threads).read_as(self._reads)

    def nbest(self, lines: Sequence[str], size: int, threads: int) -> Iterator[NBestList]:
        """Translates lowercased, tokenised lines."""
        for batch in self._batches(self.source(lines, threads), size, threads):
            answer(batch.questions, threads)
            yield from (entries for _, entries, _ in batch.lists())

    def candidates(
        self,
        lines: Sequence[str],
        size: int,
        threads: int,
        links: bool,
        recalled: Sequence[Recall] | None = None,
    ) -> Iterator[list[Candidate]]:
        """Gives the entries of `nbest`, and their word links if those are asked for."""
        return (own for (own,) in candidates_of([self], lines, size, threads, links, recalled))

    def _candidates(
        self, source: Source[Sequence[str]], at: int, ranked: Ranked, links: bool
    ) -> list[Candidate]:
        decoded, entries, rows = ranked
        found: list[Links] = [[] for _ in rows]
        if links and self._lexicon:
            found = [self._lexicon.constrained_links(source.words[at], e) for e in entries.texts]
        elif links:
            places = self._places(source, at)
            found = [self._links(places, decoded.texts[row], decoded.links[row]) for row in rows]
        columns = entries.texts, entries.scores.tolist(), found, entries.last_features
        return list(map(Candidate, *columns, repeat(self._forms(decoded))))

    def _forms(self, decoded: NBestList) -> Forms:
        return forms_in(decoded.texts, self._casing) if self._reads_case else {}

    def hinted(
        self,
        source: Source[Sequence[str]],
        recalled: Iterable[Recall],
        size: int,
        threads: int,
        links: bool,
        weights: Mapping[str, float],
    ) -> Iterator[hints.HintedList]:
        """Decodes with the memory's hints, which have these weights."""
        vector, sentences = hints.as_vector(weights, self.scale), source.read_as(self._reads)
        made = (
            recall.hints(vector, self._places(source, at), self._splitter)
            for at, recall in enumerate(recalled)
        )
        for start in range(0, len(sentences), _HINTED_AT_ONCE):
            batch = sentences[start : start + _HINTED_AT_ONCE]
            options = {"links": links, "hints": list(islice(made, len(batch)))}
            lists = self._decoder.decode(batch, self.weights, size, threads, **options)
            yield from map(hints.HintedList.of, lists)

    def _batches(
        self,
        source: Source[Sequence[str]],
        size: int,
        threads: int,
        links: bool = False,
        recalled: Sequence[Recall] | None = None,
    ) -> Iterator[Batch]:
        rescorer, lines = self._rescorer, iter(source.words)
        wanted = WHOLE_BEAM if self._reads_case else rescorer.nbest if rescorer else size
        links, recalled = links and not self._lexicon, recalled if self.takes_hints else None
        lists = self._decoded(source, wanted, threads, links, recalled)
        while pairs := list(islice(lists, _RESCORED_AT_ONCE)):
            yield self._batch(list(islice(lines, len(pairs))), pairs, size)

    def _batch(self, lines: list[str], pairs: list[tuple[NBestList, Any]], size: int) -> Batch:
        join, rescorer, (decoded, bonuses) = self.join, self._rescorer, zip(*pairs, strict=True)
        joined = [replace(e, texts=list(map(join, e.texts))) if join else e for e in decoded]
        asked = rescorer.questions(lines, joined, [*map(self._forms, decoded)]) if rescorer else []

        def lists() -> Iterator[Ranked]:
            ranked: Iterable[tuple[NBestList, Sequence[int]]]
            if rescorer:
                ranked = rescorer.ranked(joined, asked, size, bonuses)
            else:
                ranked = ((e.first(size), range(min(size, len(e.texts)))) for e in joined)
            return ((own, *rest) for own, rest in zip(decoded, ranked, strict=True))

        return Batch(asked, lists)

    def _decoded(
        self,
        source: Source[Sequence[str]],
        size: int,
        threads: int,
        links: bool,
        recalled: Sequence[Recall] | None,
    ) -> Iterator[tuple[NBestList, Any]]:
        """Yields each list with the hints' share of its scores, which rescoring must not lose."""
        if not recalled:
            sentences = source.read_as(self._reads)
            lists = decode_stream(
                self._decoder, sentences, self.weights, size, threads, links=links
            )
            return zip(lists, repeat(0))
        weights = recalled[0].weights.hints.get(self.name, hints.DEFAULT_WEIGHTS)
        vector = hints.as_vector(weights)
        hinted = self.hinted(source, recalled, size, threads, links, weights)
        return ((each.entries, (each.values * vector).sum(axis=1)) for each in hinted)

    def _places(self, source: Source[Sequence[str]], row: int) -> list[int]:
        """Gives each of the decoder's source tokens the position of its word in the line."""
        split = self._segmenter.split_word if self._segmenter else lambda word: [word]
        words, order = split_tokens(source.words[row]), source.permutations
        places = [at for at, word in enumerate(words) for _ in split(word)]
        return [places[at] for at in order[row]] if order else places

    def _links(self, places: list[int], output: str, pairs: str) -> Links:
        """Turns the links of the decoder's tokens into those of whole words."""
        join = self.join
        ends_word = (not join or " " in join(f"{token} x") for token in split_tokens(output))
        targets = [0, *accumulate(ends_word)]
        numbers = (map(int, pair.split("-")) for pair in pairs.split())
        return [(places[s], int(targets[t])) for s, t in numbers if s < len(places)]

    def tune(
        self,
        lines: Sequence[str],
        references: Sequence[Sequence[str]],
        settings: TuningSettings,
        threads: int,
    ) -> dict[str, float]:
        """The decoder's best weights, starting from its present ones."""
        from smtflow.stages.tune.loop import Tuner

        settings = settings.model_copy(update={"initial_weights": self.weights})
        sentences = self.decoder_input(lines, threads)
        tuner = Tuner(self._decoder, sentences, references, settings, 1, threads, self.join)
        return tuner.run().weights


def candidates_of(
    members: Sequence[MemberSystem],
    lines: Sequence[str],
    size: int,
    threads: int,
    links: bool,
    recalled: Sequence[Recall] | None,
) -> Iterator[list[list[Candidate]]]:
    """Yields each sentence's candidates by member. The members go in step, and share scorers."""
    sources, places = [member.source(lines, threads) for member in members], iter(range(len(lines)))
    streams = (
        member._batches(source, size, threads, links, recalled)
        for member, source in zip(members, sources, strict=True)
    )
    for batches in zip(*streams, strict=True):
        answer([question for batch in batches for question in batch.questions], threads)
        for lists in zip(*(batch.lists() for batch in batches), strict=True):
            at, parts = next(places), zip(members, sources, lists, strict=True)
            yield [member._candidates(source, at, own, links) for member, source, own in parts]
