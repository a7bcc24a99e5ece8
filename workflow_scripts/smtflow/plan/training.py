"""A system's view of the data: selected, segmented, aligned, pre-ordered, and its tables."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from smtflow.config.alignment import AlignmentSettings
from smtflow.config.features import FeatureSettings
from smtflow.config.lm import LmSettings, Web1tSettings
from smtflow.config.preorder import PreorderSettings
from smtflow.config.rnnlm import RnnlmSettings
from smtflow.config.system import Rnnlm, Segmentation, System
from smtflow.plan.alignment import LINKS, Aligner
from smtflow.plan.data import Corpora, Text, config_error
from smtflow.plan.engines import OutsideEngine
from smtflow.plan.parsing import Parses
from smtflow.plan.steps import File, Steps
from smtflow.text.compression import SUFFIX


def aligned(
    steps: Steps, source: File, target: File, settings: AlignmentSettings, seed: int
) -> File:
    return Aligner(steps, settings, seed).links(source, target)


@dataclass
class Training:
    corpora: Corpora
    system: System
    languages: tuple[str, str]
    selected: Text | None

    def __post_init__(self) -> None:
        self.steps = self.corpora.steps
        self.seed = self.corpora.config.seed
        self.source, self.target = self.languages
        self.direction = "-".join(self.languages)
        self.parses = Parses(self.corpora, self.system, self.source)
        builtin = self.system.engine == "builtin"
        self.outside = None if builtin else OutsideEngine(self.corpora, self.system)
        names = self.corpora.config.data.train
        # In-domain text comes last, since pre-ordering is scored on the last pairs.
        self.parts = [self.selected] if self.selected else []
        self.parts += [self.corpora.bitext(name, self.languages) for name in names]

    def _joined(self, suffix: str, part: Callable[[Text], File]) -> File:
        return self.steps.concatenate(f"train.{suffix}", [part(text) for text in self.parts])

    def _words(self, language: str) -> File:
        return self._joined(language + SUFFIX, lambda text: text.sides[language])

    def segmenter(self, language: str) -> File | None:
        segmentation = self.system.segmentation or Segmentation()
        if (settings := segmentation.of(language, language == self.source)) is None:
            return None
        label = f"segmenter-{language}.bin"
        return self.steps.add("train_segmenter", label, self._words(language), settings=settings)

    @cached_property
    def input_segmenter(self) -> File | None:
        """For source text that is not trained on. Subwords leave no word unknown."""
        base, chosen = self.segmenter(self.source), self.system.unknown_words
        settings = (self.system.segmentation or Segmentation()).of(self.source, is_source=True)
        if chosen is None or (settings and settings.can_join):
            return base
        return self.steps.add(
            "learn_unknown_words",
            f"segmenter-{self.direction}.bin",
            *self.aligned_tokens,
            self.alignment,
            segmenter=base,
            settings=chosen,
        )

    def _segmented(
        self, label: str, file: File, language: str, parses: bool = False, is_input: bool = False
    ) -> File:
        model = self.input_segmenter if is_input else self.segmenter(language)
        if model is None:
            return file
        suffix = SUFFIX if file.path.suffix == SUFFIX and not parses else ""
        return self.steps.add("segment", f"{label}.{language}{suffix}", model, file, parses=parses)

    def _tokens(self, language: str, text: Text | None = None) -> File:
        """Of an evaluation set, or else of all training pairs."""
        words = text.sides[language] if text else self._words(language)
        return self._segmented(
            text.label if text else "train",
            words,
            language,
            is_input=bool(text) and language == self.source,
        )

    def _trees(self, text: Text | None = None) -> File:
        if text:
            trees = self.parses.trees(text)
            return self._segmented("trees", trees, self.source, parses=True, is_input=True)
        # Rule extraction maps the trees, so the last step that writes them leaves them plain.
        if self.segmenter(self.source):
            trees = self._joined(f"trees{SUFFIX}", self.parses.trees)
            return self._segmented("trees", trees, self.source, parses=True)
        trees = self._joined("trees", self.parses.trees)
        is_compressed = trees.path.suffix == SUFFIX
        return self.steps.add("concatenate", "train.trees", trees) if is_compressed else trees

    @cached_property
    def alignment(self) -> File:
        """Of the source in its own order."""
        if self.system.given.alignments:
            return self._joined("links", self._given_links)
        return self._aligned(self._tokens(self.source))

    @property
    def aligned_tokens(self) -> tuple[File, File]:
        """The two sides that `alignment` links."""
        return self._tokens(self.source), self._tokens(self.target)

    def _aligned(self, source: File) -> File:
        target = self._tokens(self.target)
        return Aligner.of(self.corpora, self.system.alignment).links(source, target)

    def _given_links(self, text: Text) -> File:
        given = self.system.given.alignments
        if missing := [name for name in text.corpora if name not in given]:
            raise config_error(f"`given.alignments` lacks {missing[0]!r}", "Add its links.")
        files = [self.corpora.file(given[name]) for name in text.corpora]
        texts = [self.corpora.side(name, self.source) for name in text.corpora]
        links = self.steps.add("concatenate", "links", *files, decode=True, matching=texts)
        return self.corpora.carried_over(links, text, list(self.languages))

    @cached_property
    def _preordering(self) -> PreorderSettings:
        """With the other methods' settings at their defaults, since they have no effect."""
        given, method = self.system.preordering, self.system.preorder
        kept = {"held_out", "validation", "max_pairs", str(method)}
        return PreorderSettings(**given.model_dump(include=kept), method=method or given.method)

    @property
    def needs_trees(self) -> bool:
        return self.system.reads_trees or bool(self.preorderer and self._preordering.needs_trees)

    @cached_property
    def preorderer(self) -> File | None:
        method, source = self.system.preorder, self._tokens(self.source)
        if method is None:
            return None
        if method == "rules" and sorted(self.languages) != ["de", "en"]:
            problem = f"there are no pre-ordering rules for {self.direction}"
            raise config_error(problem, "Use preorder_itg or preorder_tree.")
        classes = phrases = None
        if method == "itg":
            classes = self._classes(self.source, self.system.classes.classes)
            if self.system.preordering.phrase_features:
                table = self._phrases(source, self.alignment)
                phrases = self.steps.add("export_phrases", f"{self.direction}.gz", table)
        return self.steps.add(
            "train_preorder",
            f"{method}-{self.direction}.bin",
            source,
            self.alignment,
            trees=self._trees() if self._preordering.needs_trees else None,
            classes=classes,
            phrases=phrases,
            own_phrases=phrases is not None,
            source_lang=self.source,
            target_lang=self.target,
            settings=self._preordering,
            seed=self.seed,
        )

    def _classes(self, language: str, count: int) -> File:
        settings = self.system.classes.model_copy(update={"classes": count})
        label, text = f"{language}.tsv", self._tokens(language)
        return self.steps.add("word_classes", label, text, settings=settings, seed=self.seed)

    def source_tokens(self, text: Text | None = None) -> File:
        """In the order in which the decoder sees them."""
        if self.preorderer is None:
            return self._tokens(self.source, text)
        return self.steps.gather(f"train.{self.source}{SUFFIX}", self._preordered_shards(text))

    def _preordered_shards(self, text: Text | None = None) -> list[File]:
        steps, count = self.steps, 1 if text else self.corpora.config.shards.preordering
        tokens = steps.shards("train", self._tokens(self.source, text), count, [self.preorderer])
        trees: Sequence[File | None] = [None] * count
        if self._preordering.needs_trees:
            trees = steps.shards("trees", self._trees(text), count, [self.preorderer])
        label = f"{text.label}.{self.source}" if text else f"train.{self.source}{SUFFIX}"
        return [
            steps.add("preorder", label, self.preorderer, shard, trees=its_trees)
            for shard, its_trees in zip(tokens, trees, strict=True)
        ]

    @property
    def permutations(self) -> File:
        shards = self._preordered_shards()
        parts = [self.steps.second_output(shard, "permutations") for shard in shards]
        return self.steps.concatenate(f"permutations{SUFFIX}", parts)

    def order_scores(self) -> File:
        held_out = self._preordering.held_out or None
        label = f"{self.direction}.json"
        return self.steps.add(
            "score_order", label, self.alignment, self.permutations, held_out=held_out
        )

    def decoder_input(self, text: Text) -> File:
        if self.system.decoder == "f2s":
            return self._segmented(
                "forests", self.parses.forests(text), self.source, parses=True, is_input=True
            )
        return self._trees(text) if self.system.reads_trees else self.source_tokens(text)

    def _phrases(self, source: File, alignment: File) -> File:
        return self.steps.add(
            "extract_phrases",
            f"phrases-{self.direction}.bin",
            source,
            self._tokens(self.target),
            alignment,
            settings=self.system.phrase.extraction,
        )

    @cached_property
    def _final_alignment(self) -> File:
        """Of the source as the decoder sees it."""
        if self.preorderer is None:
            return self.alignment
        if self.system.preordering.realign:
            return self._aligned(self.source_tokens())
        return self.steps.add("permute_links", LINKS, self.alignment, self.permutations)

    @cached_property
    def features(self) -> list[File]:
        return list(map(self._feature, self.system.features))

    def _feature(self, settings: FeatureSettings) -> File:
        count, is_bilingual = settings.classes, settings.reads_source
        return self.steps.add(
            "train_feature",
            f"{settings.kind}-{self.direction if is_bilingual else self.target}",
            self._tokens(self.target),
            source=self.source_tokens() if is_bilingual else None,
            alignment=self._final_alignment if is_bilingual else None,
            source_classes=self._classes(self.source, count) if count and is_bilingual else None,
            target_classes=self._classes(self.target, count) if count else None,
            settings=settings,
        )

    @cached_property
    def table(self) -> File:
        system, given, steps = self.system, self.system.given, self.steps
        label = f"rules-{self.direction}.bin"
        if given.phrase_table:
            return steps.add(
                "import_phrases",
                f"phrases-{self.direction}.bin",
                self.corpora.file(given.phrase_table),
                reordering_table=given.reordering_table
                and self.corpora.file(given.reordering_table),
                hierarchical=system.phrase.extraction.reordering == "hierarchical",
            )
        if given.rule_table:
            file = self.corpora.file(given.rule_table)
            text = steps.add("concatenate", "rules", file, decode=True)
            return steps.add("import_tree_rules", label, text, settings=system.tree.extraction)
        target = self._tokens(self.target)
        if system.reads_trees:
            files = (self._trees(), target, self.alignment)
            if self.outside:
                return self.outside.table(self.direction, *files)
            return steps.add("extract_tree_rules", label, *files, settings=system.tree.extraction)
        source, alignment = self.source_tokens(), self._final_alignment
        if self.outside:
            return self.outside.table(self.direction, source, target, alignment)
        if system.decoder == "phrase":
            return self._phrases(source, alignment)
        files = (source, target, alignment)
        return steps.add("extract_hiero", label, *files, settings=system.hiero.extraction)

    @cached_property
    def language_models(self) -> list[File]:
        steps, corpora, language = self.steps, self.corpora, self.target
        label = f"lm-{language}.bin"
        given, packed = self.system.given.language_models, self.system.lm.packed
        models = [
            steps.add("convert_lm", label, corpora.file(file), packed=packed) for file in given
        ]
        models = models or [self._interpolated_model()]
        if web1t := self.system.lm.web1t.get(language):
            if self.segmenter(language):
                raise config_error("`lm.web1t` counts whole words", "Do not segment its language.")
            folder, settings = corpora.file(web1t.folder), web1t.narrowed(Web1tSettings)
            models.append(steps.add("train_web1t", label, folder, settings=settings, packed=packed))
        if self.outside:
            return [self.outside.language_model(language, model) for model in models]
        return models

    def _interpolated_model(self) -> File:
        corpora, language, settings = self.corpora, self.target, self.system.lm
        data = corpora.config.data
        names = corpora.with_language(language) if settings.corpora == "all" else data.train
        texts = [
            self._segmented(name, corpora.monolingual(name, language), language) for name in names
        ]
        dev = self._tokens(language, corpora.evaluation_set(data.dev, self.languages))
        models = [
            self.steps.add(
                "train_lm",
                f"lm-{name}-{language}.bin",
                text,
                settings=settings.narrowed(LmSettings),
                packed=settings.packed,
                serves=[*texts, dev] if len(texts) > 1 else None,
            )
            for name, text in zip(names, texts, strict=True)
        ]
        if len(models) == 1:
            return models[0]
        return self.steps.add(
            "interpolate_lms", f"lm-{language}.bin", *models, dev=dev, packed=settings.packed
        )

    @cached_property
    def rnnlm(self) -> File:
        return self.rnnlm_of(self.system.rnnlm)

    def rnnlm_of(self, settings: Rnnlm) -> File:
        """Of whole words, since n-best lists are joined before they are written."""
        label = f"train.{self.target}{SUFFIX}"
        names = self.corpora.config.data.train
        texts = [self.corpora.monolingual(name, self.target) for name in names]
        if settings.corpora == "selected" and self.selected:
            texts.append(self.selected.sides[self.target])
        if words := settings.max_words:
            texts = [self.steps.add("sample_text", label, *texts, words=words, seed=self.seed)]
        return self.steps.add(
            "train_rnnlm",
            f"rnnlm-{self.target}.bin",
            self.steps.concatenate(label, texts),
            settings=settings.narrowed(RnnlmSettings),
            seed=self.seed,
        )
