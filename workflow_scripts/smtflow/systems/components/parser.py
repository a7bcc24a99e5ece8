"""The parser gives trees and forests. They may come from a user's program or files instead."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from smtflow.base.config.model import Member
from smtflow.base.errors import InputError
from smtflow.base.io.compression import SUFFIX
from smtflow.systems.components.interface import Opening
from smtflow.systems.components.source import Form
from smtflow.systems.config.system import Parsing, System
from smtflow.systems.steps.step import File
from smtflow.systems.training.data import Corpora, Text, config_error

Parse = Callable[[Sequence[str], int, Form], Sequence[str]]
"""Parses lines with so many threads."""


@dataclass(frozen=True)
class Planned:
    corpora: Corpora
    system: System
    language: str

    @property
    def settings(self) -> Parsing:
        return self.system.parsing.get(self.language, Parsing())

    def model(self) -> File | None:
        """Our parser, unless the trees come from elsewhere. The final model needs no new one."""
        corpora, language = self.corpora.tuned, self.language
        if self.settings.external or not self.settings.treebanks:
            return None
        treebanks = [corpora.treebank(name, language) for name in self.settings.treebanks]
        classes = corpora.steps.add(
            "word_classes",
            f"{language}.tsv",
            *(corpora.monolingual(name, language) for name in corpora.with_language(language)),
            settings=self.system.classes,
            seed=corpora.config.seed,
        )
        return corpora.steps.add(
            "train_parser",
            f"parser-{language}.bin",
            *treebanks,
            classes=classes,
            settings=self.settings.training,
            seed=corpora.config.seed,
        )

    def parse(self, text: Text, form: Form) -> File:
        return self.forests(text) if form == "forests" else self.trees(text)

    def trees(self, text: Text) -> File:
        if self._are_given(text):
            return self._given(text, forests=False)
        if not text.is_training:
            return self._parse(text, text.sides[self.language])
        steps = self.corpora.steps
        parser = [self.settings.external or self.settings.search, self.model()]
        count = self.corpora.config.shards.parsing
        shards = steps.shards(text.label, text.sides[self.language], count, parser)
        trees = [self._parse(text, shard, is_part=count > 1) for shard in shards]
        return steps.concatenate(f"{text.label}-{self.language}.trees{SUFFIX}", trees)

    def forests(self, text: Text) -> File:
        """Only dev and test sets have forests, since rules are extracted from trees."""
        if self._are_given(text):
            return self._given(text, forests=True)
        return self.corpora.steps.second_output(self.trees(text), "forests")

    def _parse(self, text: Text, lines: File, is_part: bool = False) -> File:
        steps, label = self.corpora.steps, f"{text.label}-{self.language}"
        rule = "parse" if text.is_training else "parse_forests"
        if self.settings.external:
            return steps.add(f"{rule}_externally", label, lines, settings=self.settings.external)
        if model := self.model():
            serves = ["concatenate"] if is_part else None
            return steps.add(
                rule, label, model, lines, settings=self.settings.search, serves=serves
            )
        raise config_error(
            f"a system needs trees of {text.label!r} in {self.language!r}, and nothing makes them",
            f"Name a treebank in `parsing.{self.language}.treebanks`, or keep to the systems that "
            "need none: pbmt, hiero and preorder_itg.",
        ).at("systems")

    def _are_given(self, text: Text) -> bool:
        return all(name in self.settings.parses for name in text.corpora)

    def _given(self, text: Text, forests: bool) -> File:
        corpora, steps = self.corpora, self.corpora.steps
        parts = [
            steps.add(
                "import_parses",
                name,
                corpora.file(self.settings.parses[name]),
                corpora.side(name, self.language),
            )
            for name in text.corpora
        ]
        if forests:
            parts = [steps.second_output(part, "forests") for part in parts]
        return corpora.carried_over(steps.concatenate(text.label, parts), text, [self.language])


def load(member: Member, opening: Opening, is_needed: bool) -> Parse:
    if command := opening.parser_command:
        from smtflow.stages.parser.external import CommandParser

        return lambda lines, _, form: CommandParser(command).parse(lines, forests=form == "forests")
    if member.parser:
        from smtflow.stages.parser.parse import Parser

        parser = Parser(opening.folder / member.parser)
    elif is_needed:
        remedy = "Name that parser with --parser-command."
        raise InputError("was trained on another parser's trees", remedy, opening.folder.folder)
    return lambda lines, threads, form: parser.parse(
        lines, member.parsing, forests=form == "forests", threads=threads
    )
