"""One system of a model: the workflow's steps from tokens to n-best lists, in memory."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, islice
from typing import TYPE_CHECKING

from smtflow.config.engines import Engines, installation_name
from smtflow.config.model import Member
from smtflow.config.parser import ParserCommandSettings
from smtflow.decode.interface import Decoder
from smtflow.decode.loading import decode_stream, load_decoder
from smtflow.errors import InputError
from smtflow.formats.model_folder import ModelFolder
from smtflow.formats.nbest import NBestList
from smtflow.formats.weights import read_weights
from smtflow.preorder.order import Permutation, apply_permutation
from smtflow.text.files import split_tokens
from smtflow.translate.rescoring import ModelScorers, Rescorer
from smtflow.translate.results import Candidate, Links

if TYPE_CHECKING:
    from smtflow.config.tuning import TuningSettings
    from smtflow.segment import Segmenter

_RESCORED_AT_ONCE = 200


class MemberSystem:
    """Stages are imported only where the model has them, so that a plain one starts quickly."""

    def __init__(
        self,
        folder: ModelFolder,
        member: Member,
        parser: ParserCommandSettings | None,
        engines: Engines | None = None,
        scorers: ModelScorers | None = None,
    ) -> None:
        self._member = member
        self._source_segmenter = _load_segmenter(folder, member.source_segmenter)
        self._target_segmenter = _load_segmenter(folder, member.target_segmenter)
        self._decoder = _load_decoder(folder, member, engines or Engines())
        self.weights = read_weights(folder / member.weights, self._decoder.feature_names)
        self._reads_trees = member.decoder in ("t2s", "f2s")
        self._preorderer = None
        if member.preorderer:
            from smtflow.preorder.reorder import Preorderer

            self._preorderer = Preorderer(folder / member.preorderer)
        self._external_parser = parser
        if member.parser and not parser:
            from smtflow.parser.parse import Parser

            self._parser = Parser(folder / member.parser)
        elif not parser and (self._reads_trees or self._preorders_trees):
            raise InputError(
                "was trained on another parser's trees",
                "Name that parser with --parser-command.",
                folder.folder,
            )
        self._rescorer = member.rescoring and Rescorer(
            scorers or ModelScorers(folder), member.rescoring, self._decoder.feature_names
        )

    @property
    def _preorders_trees(self) -> bool:
        return self._preorderer is not None and self._preorderer.needs_trees

    @property
    def finds_links(self) -> bool:
        return getattr(self._decoder, "finds_links", False)

    def nbest(self, lines: Sequence[str], size: int, threads: int) -> Iterator[NBestList]:
        """For lowercased, tokenised lines."""
        lists = self._lists(self.decoder_input(lines, threads), size, threads)
        for _, entries, _ in self._finished(lines, lists, size, threads):
            yield entries

    def candidates(
        self, lines: Sequence[str], size: int, threads: int, links: bool
    ) -> Iterator[list[Candidate]]:
        """As `nbest`. Only with `links` can they find theirs."""
        sentences, orders = self._input(lines, threads)
        lists = self._lists(sentences, size, threads, links)
        finished = self._finished(lines, lists, size, threads)
        for line, order, (decoded, entries, rows) in zip(lines, orders, finished, strict=True):
            pairs = decoded.links if links else [""] * len(decoded.texts)
            yield [
                Candidate(
                    text,
                    score,
                    partial(self._links, line, order, decoded.texts[at], pairs[at]),
                    last,
                )
                for text, score, at, last in zip(
                    entries.texts, entries.scores.tolist(), rows, entries.last_features, strict=True
                )
            ]

    def _lists(
        self, sentences: Sequence[str], size: int, threads: int, links: bool = False
    ) -> Iterator[NBestList]:
        size = self._rescorer.nbest if self._rescorer else size
        return decode_stream(self._decoder, sentences, self.weights, size, threads, links=links)

    def _finished(
        self, lines: Sequence[str], lists: Iterator[NBestList], size: int, threads: int
    ) -> Iterator[tuple[NBestList, NBestList, Sequence[int]]]:
        """Each list as it was, and joined and rescored; and the row that each entry had."""
        join, sources = self._joiner(), iter(lines)
        while batch := list(islice(lists, _RESCORED_AT_ONCE)):
            joined = [replace(e, texts=list(map(join, e.texts))) if join else e for e in batch]
            ranked: Iterable[tuple[NBestList, Sequence[int]]]
            if self._rescorer:
                ranked = self._rescorer.rerank(
                    list(islice(sources, len(batch))), joined, size, threads
                )
            else:
                ranked = ((entries, range(len(entries.texts))) for entries in joined)
            for decoded, (entries, rows) in zip(batch, ranked, strict=True):
                yield decoded, entries, rows

    def _links(self, line: str, order: Permutation | None, output: str, pairs: str) -> Links:
        """From the decoder's tokens back to whole words, in the source's own order."""
        segmenter, join = self._source_segmenter, self._joiner()
        sources = [
            at
            for at, word in enumerate(split_tokens(line))
            for _ in (segmenter.split_word(word) if segmenter else [word])
        ]
        sources = [sources[at] for at in order] if order else sources
        ends_word = (not join or " " in join(f"{token} x") for token in split_tokens(output))
        targets = [0, *accumulate(ends_word)]
        numbers = (map(int, pair.split("-")) for pair in pairs.split())
        return [(sources[s], int(targets[t])) for s, t in numbers if s < len(sources)]

    def tune(
        self,
        lines: Sequence[str],
        references: Sequence[Sequence[str]],
        settings: "TuningSettings",
        threads: int,
    ) -> dict[str, float]:
        """The decoder's best weights, starting from its present ones."""
        from smtflow.tune.loop import Tuner

        settings = settings.model_copy(update={"initial_weights": self.weights})
        sentences = self.decoder_input(lines, threads)
        tuner = Tuner(
            self._decoder, sentences, references, settings, threads=threads, join=self._joiner()
        )
        return tuner.run().weights

    def _joiner(self) -> Callable[[str], str] | None:
        """Unknown pieces of the source are copied, and need joining as the target's do."""
        source, target = self._source_segmenter, self._target_segmenter
        if source and source.settings.can_join:
            return source.join
        return partial(target.join, whole_source=True) if target else None

    def decoder_input(self, lines: Sequence[str], threads: int) -> Sequence[str]:
        return self._input(lines, threads)[0]

    def _input(
        self, lines: Sequence[str], threads: int
    ) -> tuple[Sequence[str], Sequence[Permutation | None]]:
        if self._reads_trees:
            return self._parses(lines, self._member.decoder == "f2s", threads), [None] * len(lines)
        segmenter = self._source_segmenter
        tokens = list(map(segmenter.split, lines)) if segmenter else lines
        if self._preorderer is None:
            return tokens, [None] * len(lines)
        trees = self._parses(lines, False, threads) if self._preorders_trees else None
        orders = self._preorderer.permutations(tokens, trees, threads)
        return [apply_permutation(*pair) for pair in zip(tokens, orders, strict=True)], orders

    def _parses(self, lines: Sequence[str], forests: bool, threads: int) -> list[str]:
        if self._external_parser:
            from smtflow.parser.external import CommandParser

            parses = CommandParser(self._external_parser).parse(lines, forests=forests)
        else:
            settings = self._member.parsing
            parses = self._parser.parse(lines, settings, forests=forests, threads=threads)
        segmenter = self._source_segmenter
        return list(map(segmenter.split_parse, parses)) if segmenter else parses


def _load_decoder(folder: ModelFolder, member: Member, engines: Engines) -> Decoder:
    engine, installation = member.engine, None
    if engine != "builtin" and (installation := engines.of(engine)) is None:
        remedy = (
            f"Say where that is installed: --engines '{{{installation_name(engine)}: FOLDER}}'."
        )
        raise InputError(f"was trained with {engine}", remedy, folder.folder)
    table, models = folder / member.table, [folder / name for name in member.language_models]
    features = [folder / name for name in member.features]
    return load_decoder(
        member.decoder, table, models, member.search, engine, installation, features=features
    )


def _load_segmenter(folder: ModelFolder, name: str | None) -> "Segmenter | None":
    if name is None:
        return None
    from smtflow.segment import Segmenter

    return Segmenter.load(folder / name)
