"""From the catalogue to clean token files."""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property, partial
from pathlib import Path, PurePosixPath
from typing import Literal
from urllib.parse import urlsplit

from smtflow.base.config.base import SettingError, suggest
from smtflow.base.config.corpora import CorpusSpec, FileSpec, TextState, side_name
from smtflow.base.config.text import Tokenisers
from smtflow.base.errors import InputError
from smtflow.base.io.compression import SUFFIX
from smtflow.base.io.paths import movable
from smtflow.files.corpora.references import with_all_references
from smtflow.language.protect.files import CASED, TOKENS
from smtflow.systems.config.experiment import Catalogue, Experiment
from smtflow.systems.steps.step import File
from smtflow.systems.steps.steps import Steps
from smtflow.systems.training.text import TextConventions, TextNeeds

_DOWNLOAD_COMPRESSION = 2.6


@dataclass(frozen=True)
class Text:
    """Token files that match line for line."""

    label: str
    sides: dict[str, File]
    corpora: tuple[str, ...]
    """The corpora whose lines it keeps some of, in their order."""
    is_training: bool = True
    long_lines: Literal["kept", "cut", "dropped"] = "kept"
    cased: File | None = None
    """The source of a dev or test set, as pretrained networks read it."""


def config_error(problem: str, remedy: str) -> SettingError:
    return SettingError(problem, remedy, "the config")


def _cleaned_side(folder: File, language: str) -> File:
    return folder / (side_name("tokens", language) + SUFFIX)


def with_available_test_sets(config: Experiment, catalogue: Catalogue) -> Experiment:
    """Applies `data.if_missing`."""
    corpora = catalogue.corpora | config.corpora
    data_dir = Path(config.data_dir) if config.data_dir else None

    def available(name: str) -> str:
        if name not in config.data.if_missing or name not in corpora:
            return name
        is_there = any(file.url or file.find(data_dir) for file in corpora[name].all_files())
        return name if is_there else config.data.if_missing[name]

    test = {key: available(name) for key, name in config.data.test.items()}
    return config.model_copy(update={"data": config.data.model_copy(update={"test": test})})


class Corpora:
    def __init__(
        self, config: Experiment, catalogue: Catalogue, steps: Steps, needs: TextNeeds | None = None
    ) -> None:
        """`needs` are by default those of the least demanding system."""
        self.config, self.steps, self._catalogue = config, steps, catalogue
        all_needs = (TextNeeds.of(config, name) for name in config.systems)
        self._needs = needs or min(all_needs, key=lambda each: each.moses_tokens)
        self._variants = {self._needs: self}
        self._corpora = catalogue.corpora | config.corpora
        self._treebanks = catalogue.treebanks | config.treebanks
        self.data_dir = Path(config.data_dir).expanduser() if config.data_dir else None
        if self.data_dir and not self.data_dir.is_dir():
            raise InputError(
                "is not a folder", "Correct `data_dir`, or leave it out.", self.data_dir
            )
        self.cleaned: dict[str, File] = {}
        """What `clean` made so far, for the table of dropped pairs."""
        self.read: dict[str, File] = {}
        """What `read_corpus` made so far, for its warnings."""
        data = config.data
        self._evaluated = {data.dev, *data.test.values(), *data.held_out}
        self.tuned = self
        """The corpora that the scored systems learn from. See `final`."""
        # Every system asks for every corpus, many times over.
        self._read = cache(self._plan_reading)
        self._clean = cache(self._plan_cleaning)
        self._located = cache(self._locate)

    def of(self, direction: str) -> "Corpora":
        """Puts the direction's own corpora into the config, if it has any."""
        if not (own := self.config.data.by_direction.get(direction)):
            return self
        data = self.config.data.model_copy(update=dict(own))
        return self._variant(self.config.model_copy(update={"data": data}), self._needs)

    def for_system(self, name: str) -> "Corpora":
        """Tokenises the corpora as this system needs them, whatever unrelated systems need."""
        if (needs := TextNeeds.of(self.config, name)) not in self._variants:
            self._variants[needs] = self._variant(self.config, needs)
        return self._variants[needs]

    def _variant(self, config: Experiment, needs: TextNeeds) -> "Corpora":
        corpora = Corpora(config, self._catalogue, self.steps, needs)
        corpora.cleaned, corpora.read = self.cleaned, self.read
        return corpora

    @cached_property
    def final(self) -> "Corpora":
        """The corpora of the model folders, whose first training corpus has `data.also_learn`."""
        if not self.config.data.also_learn:
            return self
        corpora = Corpora(self.config, self._catalogue, self.steps, self._needs)
        corpora.tuned = self
        return corpora

    @cached_property
    def conventions(self) -> TextConventions:
        data = self.config.data
        names = [*data.train, *data.pool, *data.monolingual, data.dev, *data.test.values()]
        is_tokenised = any(self.spec(name).tokenised for name in names)
        return TextConventions(self.config, self._needs, is_tokenised)

    def file(self, spec: FileSpec, likely_megabytes: float | None = None) -> File:
        if self.config.data.synthetic and spec.path:
            return self.steps.add("demo_corpus", "demo", seed=self.config.seed) / spec.path
        spec = spec.located(self.data_dir)
        local = spec.find(self.data_dir)
        if local and (wildcard := re.search(r"\{\s*\w+\s*(,.*)?\}", str(local.absolute()))):
            problem = f"has {wildcard[0]} in its path, which Snakemake takes for a wildcard"
            raise InputError(problem, "Rename it without the braces.", local.absolute())
        if local and spec.checksum is None:
            return File.at(movable(local))
        name = PurePosixPath(urlsplit(spec.url).path if spec.url else spec.path or "").name
        advice = {"if_missing": spec.if_missing} if spec.if_missing else {}
        return self.steps.add(
            "download",
            name or "file",
            settings=spec.download_key().model_dump(mode="json") | advice,
            data_dir=self.data_dir and movable(self.data_dir),
            needs=[File.at(movable(local))] if local else [],
            megabytes=0 if local else spec.megabytes or likely_megabytes,
        )

    def spec(self, name: str) -> CorpusSpec:
        if name not in self._corpora:
            problem = f"there is no corpus {name!r}; {suggest(name, self._corpora)}"
            raise config_error(problem, "Describe your own under `corpora`.")
        return self._located(name)

    def _locate(self, name: str) -> CorpusSpec:
        spec = self._corpora[name].located(self.data_dir)
        paths = [path for file in spec.all_files() if (path := file.find(self.data_dir))]
        if name not in self._evaluated or len(paths) < len(spec.all_files()):
            return spec
        with suppress(InputError, OSError):  # The step that reads it will name the fault.
            spec, _ = with_all_references(spec, paths)
        return spec

    def side(self, name: str, language: str, kind: str = "tokens", reference: int = 1) -> File:
        """All lines of a corpus, in place."""
        spec = self.spec(name)
        if not spec.reference_count(language):
            problem = f"the corpus {name!r} has no text in {language!r}"
            raise config_error(problem, "Check its languages, and `directions`.")
        suffix = SUFFIX if self._is_only_learnt(name) else ""
        return self._read(name) / (side_name(kind, language, reference) + suffix)

    def _is_only_learnt(self, name: str) -> bool:
        data = self.config.data
        return name in (*data.train, *data.pool, *data.monolingual) and name not in self._evaluated

    def _plan_reading(self, name: str) -> File:
        spec = self.spec(name)
        steps, data, count = self.steps, self.config.data, self.config.shards.tokenising
        downloads = len({file.url for file in spec.all_files()})
        likely = spec.megabytes and spec.megabytes / downloads / _DOWNLOAD_COMPRESSION
        files = [self.file(file, likely) for file in spec.all_files()]
        settings = spec.model_copy(update={"description": ""})
        methods = Tokenisers(
            by_language={side: self.conventions.tokeniser(side) for side in spec.sides()},
            protect=self.conventions.names_arguments and not spec.tokenised,
        )
        is_learnt = name in (*data.train, *data.pool, *data.monolingual)
        read = partial(
            steps.add,
            "read_corpus",
            name,
            *files,
            settings=settings,
            for_training=self._is_only_learnt(name),
            compress=self._is_only_learnt(name),
        )
        if count == 1 or not is_learnt:
            self.read[name] = read(tokenisers=methods)
            return self.read[name]
        self.read[name] = raw = read(raw_only=True)
        state = spec.narrowed(TextState)
        shards = [
            steps.add(
                "tokenise_shard",
                name,
                raw,
                settings=state,
                tokenisers=methods,
                index=index,
                count=count,
            )
            for index in range(count)
        ]
        return steps.add("gather_corpus", name, raw, *shards)

    def references(self, name: str, language: str, kind: str = "tokens") -> list[File]:
        count = max(1, self.spec(name).reference_count(language))
        return [self.side(name, language, kind, number + 1) for number in range(count)]

    def evaluation_set(self, name: str, languages: tuple[str, str]) -> Text:
        sides = {language: self.side(name, language) for language in languages}
        return Text(name, sides, (name,), is_training=False)

    def test_set(self, name: str, languages: tuple[str, str]) -> Text:
        """Its source is protected, and each language's very long lines are cut into pieces."""
        folder = self.cut_lines(name, languages, leave_out=False)
        sides = {language: folder / side_name("tokens", language) for language in languages}
        cased = folder / side_name("cased", languages[0])
        if protected := self.protected(name, languages):
            sides[languages[0]], cased = protected / TOKENS, protected / CASED
        return Text(name, sides, (name,), is_training=False, long_lines="cut", cased=cased)

    def spelling(self, language: str) -> File | None:
        names = [name for name in self.with_language(language) if self.spec(name).cased]
        if not (texts := [self.side(name, language, "raw") for name in names]):
            return None
        label, seed = f"spelling-{language}.json", self.config.seed
        return self.steps.add(
            "learn_spelling",
            label,
            *texts,
            lang=language,
            seed=seed,
            protect=self.conventions.names_arguments,
        )

    def protected(self, name: str, languages: tuple[str, str]) -> File | None:
        """The folder of a test set's source side."""
        source, target = languages
        if not self.conventions.protects(source) or self.spec(name).tokenised:
            return None
        return self.steps.add(
            "protect",
            f"{name}-{source}-{target}",
            self.side(name, source, "raw"),
            languages=languages,
            settings=self.conventions.tokeniser(source),
            spelling=self.spelling(source),
            target_spelling=self.spelling(target),
            # That step refuses an endless line by the name of the user's file.
            needs=[self.cut_lines(name, languages, leave_out=False)],
        )

    def tuning_set(self, languages: tuple[str, str]) -> Text:
        """The dev set without its very long lines."""
        name = self.config.data.dev
        folder = self.cut_lines(name, languages, leave_out=True)
        sides = {language: folder / side_name("tokens", language) for language in languages}
        cased = folder / side_name("cased", languages[0])
        return Text(name, sides, (name,), is_training=False, long_lines="dropped", cased=cased)

    def tuning_references(self, languages: tuple[str, str]) -> list[File]:
        folder = self.cut_lines(self.config.data.dev, languages, leave_out=True)
        references = self.references(self.config.data.dev, languages[1])
        return [folder / reference.path.name for reference in references]

    def cut_lines(self, name: str, languages: tuple[str, str], leave_out: bool) -> File:
        source, _ = (self.side(name, language) for language in languages)
        settings = self.spec(name).model_copy(update={"description": ""})
        return self.steps.add(
            "cut_lines", name, File.at(source.owner), settings=settings, leave_out=leave_out
        )

    def bitext(self, name: str, languages: tuple[str, str]) -> Text:
        """A cleaned corpus, the same for both directions."""
        folder = self._clean(name, tuple(sorted(languages)), "tokens")
        self.cleaned[f"{name} ({'-'.join(sorted(languages))})"] = folder
        return Text(name, {each: _cleaned_side(folder, each) for each in languages}, (name,))

    def cased_bitext(self, name: str, languages: tuple[str, str]) -> list[File]:
        folder = self._clean(name, tuple(sorted(languages)), "cased")
        return [_cleaned_side(folder, language) for language in languages]

    def monolingual(
        self, name: str, language: str, kind: str = "tokens", serves: tuple[str, ...] = ()
    ) -> File:
        """One side of a corpus, short of its empty lines and of dev and test sentences.

        The file is temporary if it `serves` one step, as in `Steps.add`.
        """
        folder = self._clean(name, (language,), kind, serves)
        if name in self.config.data.monolingual and kind == "tokens":
            self.cleaned[f"{name} ({language})"] = folder
        return _cleaned_side(folder, language)

    def with_language(self, language: str) -> list[str]:
        """All corpora that a model of one language may learn from."""
        data = self.config.data
        names = dict.fromkeys([*data.train, *data.pool, *data.monolingual])
        return [name for name in names if self.spec(name).reference_count(language)]

    def treebank(self, name: str, language: str) -> File:
        if name not in self._treebanks:
            problem = f"there is no treebank {name!r}; {suggest(name, self._treebanks)}"
            raise config_error(problem, "Describe your own under `treebanks`.")
        spec = self._treebanks[name]
        if spec.language not in (None, language) or not spec.files:
            problem = f"the treebank {name!r} has no files in {language!r}"
            raise config_error(problem, f"Correct it, or `parsing.{language}.treebanks`.")
        files = map(self.file, spec.files)
        settings = spec.model_copy(update={"description": ""})
        return self.steps.add("read_treebank", name, *files, lang=language, settings=settings)

    def carried_over(self, notes: File, text: Text, languages: list[str]) -> File:
        """The lines of `notes`, one for each line of the text's corpora, that the text kept."""
        if text.long_lines == "cut":
            return self.steps.add("cut_parses", text.label, notes)
        if not text.is_training and text.long_lines == "kept":
            return notes
        before = [
            self.steps.concatenate(text.label, [self.side(name, language) for name in text.corpora])
            for language in languages
        ]
        after = [text.sides[language] for language in languages]
        return self.steps.add("carry_over", text.label, notes, before=before, after=after)

    def _plan_cleaning(
        self, name: str, languages: tuple[str, ...], kind: str, serves: tuple[str, ...] = ()
    ) -> File:
        data = self.config.data
        learnt = [] if self.tuned is self else data.also_learn
        parts = [name, *(learnt if name == data.train[0] else [])]
        held_out = [
            reference
            for corpus in sorted(self._evaluated.difference(learnt))
            for language in languages
            for reference in self.references(corpus, language, kind)
        ]
        return self.steps.add(
            "clean",
            "-".join([name, *languages]),
            *(
                self.steps.concatenate(f"{name}.{side}", [self.side(e, side, kind) for e in parts])
                for side in languages
            ),
            lang=list(languages),
            held_out=held_out,
            # Given links and parses are of the lines as they are.
            settings=data.cleaning.model_copy(
                update={"split_paragraphs": False} if self._needs.moses_tokens else {}
            ),
            compress=True,
            serves=serves,
        )
