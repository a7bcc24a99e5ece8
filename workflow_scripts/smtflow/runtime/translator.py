"""Translates raw text with a model folder."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from copy import copy
from dataclasses import replace
from functools import cached_property, partial
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from smtflow.base.config.engines import Engines
from smtflow.base.config.parser import ParserCommandSettings
from smtflow.base.errors import InputError, blaming_the_model
from smtflow.base.formats.model_folder import ModelFolder
from smtflow.language.protect import icu
from smtflow.language.protect.lines import Line, pieces_of
from smtflow.language.segments import Segment
from smtflow.language.tokens import pieces
from smtflow.runtime.ensemble import Ensemble
from smtflow.runtime.model_text import ModelText
from smtflow.runtime.results import Translation, best_choices, in_proportion, linked
from smtflow.runtime.search import STEP, Outcome, Pause, Search, in_steps
from smtflow.stages.lm.opening import opening_ahead
from smtflow.systems.components.interface import Opening

if TYPE_CHECKING:
    from smtflow.files.memory.store import Pair
    from smtflow.runtime.member import MemberSystem

MOST_CHARACTERS = pieces.MOST_CHARACTERS
MOST_TRANSLATIONS = 1000

Text = TypeVar("Text", bound=str | Segment)


class Translator:
    def __init__(
        self,
        model: str | PathLike[str],
        parser_command: Sequence[str] | None = None,
        engines: Engines | None = None,
        tokeniser_command: Sequence[str] | None = None,
        protect: bool | None = None,
        glossary: str | PathLike[str] | Mapping[str, str] | None = None,
        scorer_commands: Sequence[Sequence[str]] = (),
        memory: str | PathLike[str] | None = None,
    ) -> None:
        """`smtflow.load` explains the arguments."""
        folder = ModelFolder(Path(model))
        self._manifest = manifest = folder.manifest
        terms = _terms(glossary, (manifest.source_language, manifest.target_language))
        options = parser_command, engines, tokeniser_command, protect, terms, scorer_commands
        corrections = None if memory is None else Path(memory).absolute()
        self._arguments = (Path(model).absolute(), *options, corrections)
        self.text = ModelText(folder, tokeniser_command, protect, terms)
        parser = ParserCommandSettings(command=list(parser_command)) if parser_command else None
        builtin = (member for member in manifest.members if member.engine == "builtin")
        language_models = [folder / name for member in builtin for name in member.language_models]
        opening = Opening(folder, parser, engines or Engines(), scorer_commands)
        with (
            blaming_the_model(),
            ThreadPoolExecutor(1) as background,
            opening_ahead(language_models, background),
        ):
            finisher = background.submit(self.text.finisher)
            self.ensemble = Ensemble(opening)
            self._finisher = finisher.result()
        from smtflow.runtime.remembering import open_memory

        self._memory = open_memory(self.text, self.ensemble, corrections)
        self._search = Search(self.ensemble, self._memory)

    def __reduce__(self) -> tuple[Callable[..., "Translator"], tuple[object, ...]]:
        """Another process opens the folder anew, which costs little since its files are mapped."""
        return Translator, self._arguments

    @property
    def source_language(self) -> str:
        return self._manifest.source_language

    @property
    def target_language(self) -> str:
        return self._manifest.target_language

    @property
    def members(self) -> Sequence["MemberSystem"]:
        return list(map(self.ensemble.member, range(len(self._manifest.members))))

    @property
    def finds_links(self) -> bool:
        """Whether it can tell word links, as markup needs. Moses and Travatar do not."""
        return all(member.finds_links for member in self.ensemble.needed.values())

    def translate(
        self,
        lines: Iterable[str],
        threads: int = 1,
        *,
        markup: str | None = None,
        pause: Pause | None = None,
        lines_apart: bool = False,
    ) -> list[str]:
        """One translation for each line. With `markup="html"`, each may be a whole document.

        A line end in a document is a space, unless `lines_apart` makes it end a sentence.
        """
        if markup is None:
            return list(self.stream(lines, threads, pause=pause))
        from smtflow.runtime import documents

        documents.require_markup(markup)
        self._require_links()
        translate = partial(self.translate_segments, threads=threads, pause=pause)
        return documents.translate_markup(_text(lines, "the input"), translate, lines_apart)

    def translate_segments(
        self, segments: Sequence[Segment], threads: int = 1, pause: Pause | None = None
    ) -> list[Segment]:
        """Gives each translation its segment's codes and elements."""
        return [target for target, _ in self.reviewed_segments(segments, threads, pause)]

    def reviewed_segments(
        self, segments: Sequence[Segment], threads: int = 1, pause: Pause | None = None
    ) -> list[tuple[Segment, Translation]]:
        """Does the same, and adds what is known of each translation."""
        from smtflow.runtime.memory.reviewing import remark
        from smtflow.runtime.projection import projected

        links = self.finds_links and any(each.elements for each in segments)
        lists, results = self.nbest(segments, 1, threads, links=links, pause=pause), []
        for source, (best, *_) in zip(segments, lists, strict=True):
            if source.verbatim is not None and best.match and best.match.is_exact:
                target = Segment(best.text, verbatim=best.text)
            else:
                has_links = links or not source.elements
                target = projected(source, best if has_links else in_proportion(source.text, best))
            results.append((replace(target, remark=remark(best)), best))
        return results

    def translate_file(
        self,
        file: str | PathLike[str],
        output: str | PathLike[str],
        threads: int = 1,
        *,
        kind: str | None = None,
        encoding: str | None = None,
        progress: Callable[[int, int], None] | None = None,
    ) -> int:
        """Writes a document's translation in its own format, and returns its number of segments.

        `kind` names the format where the file's name does not. `progress` is told how many
        segments are done, and how many there are. Protected text stays with any model.
        """
        from smtflow.runtime import documents

        translate = partial(self.protecting().translate_segments, threads=threads)
        options = {"kind": kind, "encoding": encoding, "progress": progress}
        return documents.translate_file(self, translate, Path(file), Path(output), **options)

    def protecting(self) -> "Translator":
        """Returns the same model with protection on, as documents need for their placeholders."""
        return self if self.text.protects else self._protecting

    @cached_property
    def _protecting(self) -> "Translator":
        twin = copy(self)
        twin.text = replace(self.text, protect=True)
        twin._finisher = twin.text.finisher()
        return twin

    def without_memory(self) -> "Translator":
        """Returns the same model with neither its own memory nor corrections, to score it."""
        twin = copy(self)
        twin._memory = replace(self._memory, own=None, corrections=None)
        twin._search = Search(self.ensemble, twin._memory)
        return twin

    def __copy__(self) -> "Translator":
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        vars(twin).pop("_protecting", None)
        return twin

    def _require_links(self) -> None:
        if not self.finds_links:
            problem = "was trained with an outside engine, which tells no word links"
            remedy = "Translate plain text without links, or train with the builtin engine."
            raise InputError(problem, remedy, "the model")

    def stream(
        self,
        lines: Iterable[str],
        threads: int = 1,
        origin: str = "the input",
        *,
        split_sentences: bool = False,
        pause: Pause | None = None,
    ) -> Iterator[str]:
        """Yields the translations of each batch when it is done. `origin` names the lines."""
        for batch in self._batches(lines, 1, threads, origin, pause):
            known = self._remembered(batch, False)
            new = [line for line, match in zip(batch, known, strict=True) if not match]
            prepared = self.text.prepare(self._with_branches(new, threads, pause), split_sentences)
            found = list(self._search.run(prepared, 1, threads, False, pause))
            best, forms = [each.candidates[0].text for each in found], [e.forms for e in found]
            texts = iter(self._finisher.assemble(prepared, best, threads, forms))
            yield from (match.text if match else next(texts) for match in known)

    def nbest(
        self,
        lines: Iterable[str | Segment],
        size: int = 1,
        threads: int = 1,
        *,
        links: bool = True,
        pause: Pause | None = None,
    ) -> list[list[Translation]]:
        """Gives each line or segment up to `size` distinct translations, the best first."""
        from smtflow.runtime.memory.confidence import LIST_SIZE
        from smtflow.runtime.memory.reviewing import with_alternatives

        if not 1 <= size <= MOST_TRANSLATIONS:
            raise ValueError(f"the size must be from 1 to {MOST_TRANSLATIONS}")
        if links:
            self._require_links()
        results = []
        for batch in self._batches(lines, size, threads, "the input", pause):
            known = self._remembered(batch, links)
            is_final = [size == 1 and bool(e and e.match and e.match.is_correction) for e in known]
            new = [line for line, final in zip(batch, is_final, strict=True) if not final]
            prepared = self.text.prepare(self._with_branches(new, threads, pause))
            found = self._search.run(prepared, max(size, LIST_SIZE), threads, links, pause)
            decoded = (
                self._translations(_text_of(raw), line, found, size, links, pause)
                for raw, line in zip(new, prepared, strict=True)
            )
            for match, final in zip(known, is_final, strict=True):
                own = [] if final else next(decoded)
                results.append(with_alternatives(match, own)[:size] if match else own)
        return results

    def learn(self, source: str, target: str, *, context: str = "", origin: str = "") -> None:
        """Adds a correction to the `memory` file. It is on the disk when this returns."""
        from smtflow.files.memory.store import Pair

        self._memory.learn([Pair(*_text([source, target, context, origin], "the correction"))])

    def learn_file(self, file: str | PathLike[str]) -> tuple[int, int]:
        """Adds all of a file's pairs, or none. Returns how many were new, and how many it has."""
        from smtflow.base.config.corpora import CorpusSpec
        from smtflow.files.corpora.pairs import pairs_of

        languages = self.source_language, self.target_language
        spec = CorpusSpec.check({"file": {"path": str(file)}, "languages": languages}, str(file))
        pairs = list(pairs_of(spec, [Path(file)], languages, for_training=False))
        return self._memory.learn(pairs), len(pairs)

    def concordance(self, source: str = "", target: str = "", limit: int = 20) -> list["Pair"]:
        """Finds the pairs that hold either phrase, or both as translations of each other."""
        _text([source, target], "the phrase")
        return self._memory.concordance(source, target, limit)

    def evidence(
        self, line: str, translation: Translation, start: int, end: int, limit: int = 20
    ) -> list["Pair"]:
        """Finds the pairs behind `translation.text[start:end]`, through its links to the line."""
        phrase = translation.source_of(line, start, end)
        return self.concordance(phrase, translation.text[start:end], limit)

    @property
    def has_memory(self) -> bool:
        return bool(self._memory.own or self._memory.corrections)

    def exact_match(self, text: str) -> str | None:
        """The memory's translation of a whole text, which may have several lines."""
        (match,) = self._remembered(_text([text], "the input"), False)
        return match.text if match else None

    def terms_in(self, line: str) -> list[tuple[str, str]]:
        """The glossary's terms that a line holds, each with its translation."""
        return [
            (self.text.source.detokenise(word.cased.replace("⎵", " ").strip()), kept.text)
            for cell in (self.text.prepare([line])[0] if self.text.terms else ())
            for sentence in cell.sentences
            for word in sentence.words
            if word.term is not None and not (kept := cell.kept[word.term]).is_argument
        ]

    def complete(self, source: str, prefix: str) -> str:
        """Returns the best text to append to `prefix`, the start of the user's own translation."""
        from smtflow.runtime.memory.completion import Completer

        _text([source, prefix], "the input")
        pieces.refuse_endless_lines([source, prefix], "the input")
        if (whole := self.translate([source])[0]).startswith(prefix):
            return whole[len(prefix) :]
        completer = Completer(
            self.text.target,
            self._memory.tokenising.lexicon_for,
            lambda lines, size: [each.candidates for each in self._search.outcomes(lines, size)],
            lambda line, texts: self._finisher.assemble([line], texts)[0],
        )
        return completer.rest(self.text.prepare([source])[0], prefix)

    def _remembered(self, lines: Sequence[str | Segment], links: bool) -> list[Translation | None]:
        from smtflow.runtime.memory.reviewing import remembered

        return [remembered(self._memory, e, links) if self.has_memory else None for e in lines]

    def _with_branches(
        self, lines: Sequence[str | Segment], threads: int, pause: Pause | None
    ) -> Sequence[str | Segment]:
        """Translates the branches of ICU's plurals and selects, each as a message of its own."""
        lines = [e if isinstance(e, str) or e.codes or e.elements else e.text for e in lines]
        found = [each for each in lines if isinstance(each, str) and icu.has_branches(each)]
        if not (found and self.text.protects):
            return lines
        translate = partial(self.translate, threads=threads, pause=pause)
        done = dict(zip(found, icu.with_translated_branches(found, translate), strict=True))
        return [done.get(each, each) if isinstance(each, str) else each for each in lines]

    def _translations(
        self,
        raw: str,
        line: Line,
        outcomes: Iterator[Outcome],
        size: int,
        links: bool,
        pause: Pause | None,
    ) -> list[Translation]:
        """Takes the line's own from the `outcomes`."""
        from smtflow.runtime.memory.reviewing import reviewed

        own, found = list(islice(outcomes, len(pieces_of(line)))), dict[str, Translation]()
        forms, recalled = [each.forms for each in own], [e.recall for e in own if e.recall]
        for choice in best_choices([each.candidates for each in own], size):
            if pause and found:
                pause()
            (segment,) = self._finisher.segments([line], [e.text for e in choice], 1, forms)
            if (text := segment.text) not in found:
                plain = Translation(text, sum(each.score for each in choice))
                result = linked(raw, line, choice, text) if links else plain
                signs = list(map(self._search.signs, own, choice))
                result = replace(result, codes=segment.codes)
                found[text] = reviewed(self._memory, raw, result, signs, recalled)
        return list(found.values())

    def _batches(
        self, lines: Iterable[Text], size: int, threads: int, origin: str, pause: Pause | None
    ) -> Iterator[list[Text]]:
        from smtflow.stages.decode.loading import batch_size

        lines = _text(lines, origin)
        pieces.refuse_endless_lines(map(_text_of, lines), origin)
        size = batch_size(max(size, self._manifest.combination_nbest), threads)
        return in_steps(lines, STEP if pause else size, pause)


def _terms(
    glossary: str | PathLike[str] | Mapping[str, str] | None, languages: tuple[str, str]
) -> dict[str, str] | None:
    if glossary is None:
        return None
    if not isinstance(glossary, Mapping):
        from smtflow.files.reading.glossary import read_glossary

        return read_glossary(Path(glossary), languages)
    if not all(term.strip() for term in _text([*glossary, *glossary.values()], "the glossary")):
        raise InputError("has an empty term", "Remove it.", "the glossary")
    return {term: " ".join(translation.split()) for term, translation in glossary.items()}


def _text_of(line: str | Segment) -> str:
    return line.text if isinstance(line, Segment) else line


def _text(lines: Iterable[Text], origin: str) -> list[Text]:
    if isinstance(lines, str):
        raise TypeError("give a list of lines, not one string")
    lines = list(lines)
    _require_text(list(map(_text_of, lines)), origin)
    return lines


def _require_text(lines: Sequence[object], origin: str) -> None:
    for number, line in enumerate(lines, 1):
        if not isinstance(line, str):
            raise InputError(
                f"is {line!r:.40}, not text", 'Give a string, such as "".', origin, number
            )
        try:
            line.encode()
        except UnicodeEncodeError:
            problem = "holds half of a surrogate pair, as a cut emoji does"
            raise InputError(problem, "Mend or remove it.", origin, number) from None
