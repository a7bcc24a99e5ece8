"""Translates raw text with a model folder."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from copy import copy
from dataclasses import replace
from functools import partial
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
from smtflow.runtime.model_text import ModelText
from smtflow.runtime.results import Translation, best_choices, in_proportion, linked
from smtflow.stages.lm.opening import opening_ahead
from smtflow.systems.components.interface import Candidate, Opening
from smtflow.systems.registry import find

if TYPE_CHECKING:
    from smtflow.runtime.member import MemberSystem
    from smtflow.systems.components.combiners import Combiner

MOST_CHARACTERS = pieces.MOST_CHARACTERS
MOST_TRANSLATIONS = 1000
_STEP = 4

Text = TypeVar("Text", bound=str | Segment)
Pause = Callable[[], None]
"""Is called every few sentences. It may wait, or raise to end the work."""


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
    ) -> None:
        """`smtflow.load` explains the arguments."""
        folder = ModelFolder(Path(model))
        self._manifest = manifest = folder.manifest
        terms = _terms(glossary, (manifest.source_language, manifest.target_language))
        options = parser_command, engines, tokeniser_command, protect, terms, scorer_commands
        self._arguments = (Path(model).absolute(), *options)
        self.text = ModelText(folder, tokeniser_command, protect, terms)
        parser = ParserCommandSettings(command=list(parser_command)) if parser_command else None
        builtin = (member for member in manifest.members if member.engine == "builtin")
        language_models = [folder / name for member in builtin for name in member.language_models]
        self._opening = Opening(folder, parser, engines or Engines(), scorer_commands)
        self._opened: dict[int, MemberSystem] = {}
        with (
            blaming_the_model(),
            ThreadPoolExecutor(1) as background,
            opening_ahead(language_models, background),
        ):
            finisher = background.submit(self.text.finisher)
            self._combiner: Combiner | None = None
            if name := manifest.combination:
                method = manifest.combiner or ("confusion" if (folder / name).is_dir() else "gmbr")
                self._combiner = find("combiner", method).load(name, self._opening)
            for index in range(len(manifest.members)):
                if self._combiner.needs(index) if self._combiner else index == 0:
                    self._open(index)
            self._needed = dict(self._opened)
            self._finisher = finisher.result()

    def _open(self, index: int) -> "MemberSystem":
        # This brings NumPy, which loads while the language models are checked.
        from smtflow.runtime.member import MemberSystem

        if index not in self._opened:
            self._opened[index] = MemberSystem(self._manifest.members[index], self._opening)
        return self._opened[index]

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
        return list(map(self._open, range(len(self._manifest.members))))

    @property
    def finds_links(self) -> bool:
        """Whether it can tell word links, as markup needs. Moses and Travatar do not."""
        return all(member.finds_links for member in self._needed.values())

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
        from smtflow.runtime.projection import projected

        links = self.finds_links and any(each.elements for each in segments)
        plain = [each if each.codes or each.elements else each.text for each in segments]
        lists = self.nbest(plain, 1, threads, links=links, pause=pause)
        return [
            projected(
                source, best if links or not source.elements else in_proportion(source.text, best)
            )
            for source, (best, *_) in zip(segments, lists, strict=True)
        ]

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
        if self.text.protects:
            return self
        twin = copy(self)
        twin.text = replace(self.text, protect=True)
        twin._finisher = twin.text.finisher()
        return twin

    def __copy__(self) -> "Translator":
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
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
            prepared = self.text.prepare(
                self._with_branches(batch, threads, pause), split_sentences
            )
            lists = self._candidates(prepared, 1, threads, False, pause)
            yield from self._finisher.assemble(prepared, [each[0].text for each in lists], threads)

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
        if not 1 <= size <= MOST_TRANSLATIONS:
            raise ValueError(f"the size must be from 1 to {MOST_TRANSLATIONS}")
        if links:
            self._require_links()
        results = []
        for batch in self._batches(lines, size, threads, "the input", pause):
            prepared = self.text.prepare(self._with_branches(batch, threads, pause))
            lists = self._candidates(prepared, size, threads, links, pause)
            for raw, line in zip(batch, prepared, strict=True):
                choices = best_choices(list(islice(lists, len(pieces_of(line)))), size)
                results.append(self._translations(_text_of(raw), line, choices, links, pause))
        return results

    def _with_branches(
        self, lines: Sequence[str | Segment], threads: int, pause: Pause | None
    ) -> Sequence[str | Segment]:
        """Translates the branches of ICU's plurals and selects, each as a message of its own."""
        if not self.text.protects:
            return lines
        found = [each for each in lines if isinstance(each, str) and icu.has_branches(each)]
        translate = partial(self.translate, threads=threads, pause=pause)
        done = (
            dict(zip(found, icu.with_translated_branches(found, translate), strict=True))
            if found
            else {}
        )
        return [done.get(each, each) if isinstance(each, str) else each for each in lines]

    def _translations(
        self,
        raw: str,
        line: Line,
        choices: list[list[Candidate]],
        links: bool,
        pause: Pause | None,
    ) -> list[Translation]:
        found: dict[str, Translation] = {}
        for choice in choices:
            if pause and found:
                pause()
            (segment,) = self._finisher.segments([line], [each.text for each in choice])
            if (text := segment.text) not in found:
                plain = Translation(text, sum(each.score for each in choice))
                translation = linked(raw, line, choice, text) if links else plain
                found[text] = replace(translation, codes=segment.codes)
        return list(found.values())

    def _batches(
        self, lines: Iterable[Text], size: int, threads: int, origin: str, pause: Pause | None
    ) -> Iterator[list[Text]]:
        from smtflow.stages.decode.loading import batch_size

        lines = _text(lines, origin)
        pieces.refuse_endless_lines(map(_text_of, lines), origin)
        size = batch_size(max(size, self._manifest.combination_nbest), threads)
        return _in_steps(lines, _STEP if pause else size, pause)

    def _candidates(
        self, lines: Sequence[Line], size: int, threads: int, links: bool, pause: Pause | None
    ) -> Iterator[list[Candidate]]:
        """Yields a list for each piece of the lines."""
        sentences = [piece for line in lines for piece in pieces_of(line)]
        for step in _in_steps(sentences, _STEP if pause else len(sentences) + 1, pause):
            if not self._combiner:
                yield from self._needed[0].candidates(step, size, threads, links)
                continue
            wanted = self._manifest.combination_nbest
            by_member: list[list[list[Candidate]]] = [[[]] * len(step)] * len(
                self._manifest.members
            )
            for index, member in self._needed.items():
                by_member[index] = list(member.candidates(step, wanted, threads, links))
            yield from self._combiner(step, list(zip(*by_member, strict=True)), size, threads)


def _in_steps(items: list[Text], size: int, pause: Pause | None) -> Iterator[list[Text]]:
    for start in range(0, len(items), size):
        if pause and start:
            pause()
        yield items[start : start + size]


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
