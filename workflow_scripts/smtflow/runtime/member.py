"""One system of a model, with its components loaded. It turns lines of tokens into n-best lists."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, islice

from smtflow.base.config.engines import installation_name
from smtflow.base.config.model import Member
from smtflow.base.config.tuning import TuningSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.nbest import NBestList
from smtflow.base.formats.weights import read_weights
from smtflow.base.io.files import split_tokens
from smtflow.stages.decode.loading import decode_stream
from smtflow.systems.components import engines, parser, preorderer, segmenter
from smtflow.systems.components.decoders import models_of
from smtflow.systems.components.interface import Candidate, Links, Opening
from smtflow.systems.components.rescoring import Rescorer
from smtflow.systems.components.source import Source
from smtflow.systems.registry import find

_RESCORED_AT_ONCE = 200


class MemberSystem:
    def __init__(self, member: Member, opening: Opening) -> None:
        folder, engine = opening.folder, member.engine
        place = None if engine == "builtin" else opening.engines.of(engine)
        if engine != "builtin" and place is None:
            option = f"--engines '{{{installation_name(engine)}: FOLDER}}'"
            remedy = f"Say where that is installed: {option}."
            raise InputError(f"was trained with {engine}", remedy, folder.folder)
        self._segmenter = source = segmenter.load(opening.file(member.source_segmenter))
        subwords = source if source and source.settings.can_join else None
        target = segmenter.load(opening.file(member.target_segmenter))
        self._join = segmenter.joiner(*segmenter.joining(subwords, target))
        self._reads = find("decoder", member.decoder).reads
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
        needs_trees = self._reads != "tokens" or bool(model and model.needs_trees)
        self._parse = parser.load(member, opening, needs_trees)
        self._rescorer = member.rescoring and Rescorer(opening, member.rescoring, names)

    @property
    def finds_links(self) -> bool:
        return getattr(self._decoder, "finds_links", False)

    def _source(self, lines: Sequence[str], threads: int) -> Source[Sequence[str]]:
        return Source(
            lines,
            partial(self._parse, lines, threads),
            segmenter.Loaded(self._segmenter) if self._segmenter else None,
            preorderer.Loaded(self._preorderer, threads) if self._preorderer else None,
        )

    def decoder_input(self, lines: Sequence[str], threads: int) -> Sequence[str]:
        return self._source(lines, threads).read_as(self._reads)

    def nbest(self, lines: Sequence[str], size: int, threads: int) -> Iterator[NBestList]:
        """Translates lowercased, tokenised lines."""
        return (
            entries for _, entries, _ in self._lists(self._source(lines, threads), size, threads)
        )

    def candidates(
        self, lines: Sequence[str], size: int, threads: int, links: bool
    ) -> Iterator[list[Candidate]]:
        """Gives the entries of `nbest`, and their word links if those are asked for."""
        source = self._source(lines, threads)
        for at, (decoded, entries, rows) in enumerate(self._lists(source, size, threads, links)):
            found: list[Links] = [[] for _ in rows]
            if links:
                places = self._places(lines[at], source.permutations and source.permutations[at])
                found = [
                    self._links(places, decoded.texts[row], decoded.links[row]) for row in rows
                ]
            scores = entries.scores.tolist()
            yield list(map(Candidate, entries.texts, scores, found, entries.last_features))

    def _lists(
        self, source: Source[Sequence[str]], size: int, threads: int, links: bool = False
    ) -> Iterator[tuple[NBestList, NBestList, Sequence[int]]]:
        """Yields each list as decoded, then joined and rescored, and each entry's former row."""
        join, rescorer, lines = self._join, self._rescorer, iter(source.words)
        sentences, wanted = source.read_as(self._reads), rescorer.nbest if rescorer else size
        lists = decode_stream(self._decoder, sentences, self.weights, wanted, threads, links=links)
        while batch := list(islice(lists, _RESCORED_AT_ONCE)):
            joined = [replace(e, texts=list(map(join, e.texts))) if join else e for e in batch]
            ranked: Iterable[tuple[NBestList, Sequence[int]]]
            if rescorer:
                ranked = rescorer.rerank(list(islice(lines, len(batch))), joined, size, threads)
            else:
                ranked = ((entries, range(len(entries.texts))) for entries in joined)
            for decoded, (entries, rows) in zip(batch, ranked, strict=True):
                yield decoded, entries, rows

    def _places(self, line: str, order: Sequence[int] | None) -> list[int]:
        """Gives each of the decoder's source tokens the position of its word in the line."""
        split = self._segmenter.split_word if self._segmenter else lambda word: [word]
        places = [at for at, word in enumerate(split_tokens(line)) for _ in split(word)]
        return [places[at] for at in order] if order else places

    def _links(self, places: list[int], output: str, pairs: str) -> Links:
        """Turns the links of the decoder's tokens into those of whole words."""
        join = self._join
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
        tuner = Tuner(self._decoder, sentences, references, settings, 1, threads, self._join)
        return tuner.run().weights
