"""A model's ways from raw text to its decoders, and back."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from smtflow.base.config.corpora import side_name
from smtflow.base.config.model import DEV_SET
from smtflow.base.config.text import Conventions, Spelling, TokeniserSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.model_folder import ModelFolder
from smtflow.base.io.files import read_lines
from smtflow.language.protect import spans
from smtflow.language.protect.lines import Cell, Kept, Line
from smtflow.language.protect.messages import as_models_see_it
from smtflow.language.protect.prepare import Protector, sentences_of, unprotected
from smtflow.language.protect.zones import with_zones
from smtflow.language.segments import Segment
from smtflow.language.spelling import read_spelling
from smtflow.language.tokens import pieces
from smtflow.language.tokens.tokenisers import Tokeniser
from smtflow.language.vocabulary import commonest_words

if TYPE_CHECKING:
    from smtflow.language.protect.glossary import Glossary
    from smtflow.runtime.finish import Finisher


@dataclass(frozen=True)
class ModelText:
    folder: ModelFolder
    tokeniser_command: Sequence[str] | None = None
    protect: bool | None = None
    """None means as the model was built."""
    terms: Mapping[str, str] | None = None

    @property
    def _conventions(self) -> Conventions:
        return self.folder.manifest.text or Conventions()

    @property
    def protects(self) -> bool:
        return self._conventions.protect if self.protect is None else self.protect

    @cached_property
    def source(self) -> Tokeniser:
        method, command = self._conventions.source_tokeniser, list(self.tokeniser_command or [])
        if method == "command" and not command:
            problem = "was trained on the tokens of another program"
            raise InputError(problem, "Name that with --tokeniser-command.", self.folder.folder)
        settings = TokeniserSettings(method=method, command=command if method == "command" else [])
        return Tokeniser(self.folder.manifest.source_language, settings, self._is_version_1)

    @cached_property
    def target(self) -> Tokeniser:
        settings = TokeniserSettings(method=self._conventions.target_tokeniser)
        return Tokeniser(self.folder.manifest.target_language, settings, self._is_version_1)

    def prepare(self, lines: Sequence[str | Segment], split_sentences: bool = False) -> list[Line]:
        """Protected lines are always split into sentences."""
        if self.protects:
            prepared = self._protector.prepare(lines)
        else:
            kept: list[list[Kept]] = [[] for _ in lines]
            cased = self.source.cased(list(map(_with_codes_masked, lines, kept)))
            prepared = [
                self._unprotected(*pair, split_sentences) for pair in zip(cased, kept, strict=True)
            ]
        if self.terms:
            prepared = [list(map(self._glossary.apply, line)) for line in prepared]
        return list(map(with_zones, lines, prepared))

    def _unprotected(self, cased: str, kept: list[Kept], split_sentences: bool) -> Line:
        parts = (
            map(" ".join, sentences_of(cased, self.source.language)) if split_sentences else [cased]
        )
        cells = (unprotected(part, self.source.casing, kept)[0] for part in parts)
        return [Cell([sentence for cell in cells for sentence in cell.sentences], kept=kept)]

    def tuning_rows(
        self, source: Sequence[str], references: Sequence[Sequence[str]]
    ) -> list[tuple[str, ...]]:
        """Each raw line and its references, as the workflow prepares a dev set for tuning."""
        if self._source_spelling.arguments:
            source, *references = (
                list(map(as_models_see_it, each)) for each in (source, *references)
            )
        sides = [self.source.lowercased(source), *map(self.target.lowercased, references)]
        return list(filter(pieces.are_whole, zip(*sides, strict=True)))

    def finisher(self) -> "Finisher":
        from smtflow.runtime.finish import Finisher

        name = self._conventions.target_spelling
        spelling = read_spelling(self._file(name)) if name else None
        source_spelling = self._source_spelling if self.protects else None
        recaser = self._file(self.folder.manifest.recaser)
        return Finisher(self.target, recaser, spelling, source_spelling)

    @cached_property
    def latin_sides(self) -> tuple[bool, bool]:
        """Whether the commonest words of the source, and of the target, have Latin letters."""
        target = self._spelling(self._conventions.target_spelling, self.target.language)
        letters = ("".join(each.common[:200]) for each in (self._source_spelling, target))
        first, second = (2 * sum(map(str.isascii, each)) > len(each) for each in letters)
        return first, second

    @property
    def _is_version_1(self) -> bool:
        return self.folder.manifest.text is None

    @cached_property
    def _source_spelling(self) -> Spelling:
        return self._spelling(self._conventions.source_spelling, self.source.language)

    def _spelling(self, name: str | None, language: str) -> Spelling:
        """Older models have no list of common words, but their dev set gives a short one."""
        spelling = read_spelling(self._file(name))
        path = self.folder.folder / DEV_SET / side_name("raw", language)
        if spelling.common or not path.is_file():
            return spelling
        counts = Counter(word for line in read_lines(path) for word in line.split())
        return spelling.model_copy(update={"common": commonest_words(counts, 1)})

    @cached_property
    def _protector(self) -> Protector:
        return Protector(
            self.source,
            self.target.language,
            self._source_spelling,
            self._spelling(self._conventions.target_spelling, self.target.language),
        )

    @cached_property
    def _glossary(self) -> "Glossary":
        from smtflow.language.protect.glossary import Glossary

        return Glossary(self.terms or {}, self.source, self.target)

    def _file(self, name: str | None) -> Path | None:
        return self.folder / name if name else None


def _with_codes_masked(line: str | Segment, kept: list[Kept]) -> str:
    if isinstance(line, str) or not line.codes:
        return line if isinstance(line, str) else line.text
    return spans.set_apart(spans.mask(line.text, None, kept, iter(line.codes)))
