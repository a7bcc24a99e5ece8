"""What makes one translation system: its kind, and the settings of each stage."""

from functools import partial
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, StringConstraints, field_validator, model_validator

from smtflow.base.codes import languages_of
from smtflow.base.config.alignment import AlignmentSettings
from smtflow.base.config.base import Settings
from smtflow.base.config.chart import (
    HieroExtractSettings,
    HieroSearchSettings,
    TreeExtractSettings,
    TreeSearchSettings,
)
from smtflow.base.config.classes import WordClassSettings
from smtflow.base.config.combine import CombinationSettings
from smtflow.base.config.corpora import FileSpec, LanguageCode
from smtflow.base.config.engines import ENGINE_DECODERS, Engine
from smtflow.base.config.features import FeatureSettings
from smtflow.base.config.learning import LearningSettings
from smtflow.base.config.lm import LmSettings, Web1tSettings
from smtflow.base.config.pack import PackSettings
from smtflow.base.config.parser import ParserCommandSettings, ParserTrainingSettings, ParseSettings
from smtflow.base.config.phrase import PhraseSearchSettings, PhraseTableSettings
from smtflow.base.config.preorder import PreorderSettings
from smtflow.base.config.rnnlm import RnnlmSettings
from smtflow.base.config.segment import SegmenterSettings, UnknownWordSettings
from smtflow.base.config.select import SelectionSettings
from smtflow.base.config.tuning import TuningSettings
from smtflow.systems.config.rescoring import RescoringSettings
from smtflow.systems.registry import builtin_names, checked_name, find

# Names become folders, and cells that a spreadsheet must not take for formulas.
Name = Annotated[str, StringConstraints(pattern=r"^\w[\w.+-]*$", max_length=80)]
Direction = Annotated[
    str,
    StringConstraints(pattern=r"^[A-Za-z]\w*(-\w+)*-[A-Za-z]\w*(-\w+)*$"),
    AfterValidator(lambda direction: "-".join(languages_of(direction))),
]
TestSets = Annotated[list[Name], Field(min_length=1)]


def section(kind: type[Settings], description: str) -> Any:
    """A field that holds a group of settings, all at their defaults unless given."""
    return Field(default_factory=kind, description=description)


class Segmentation(Settings):
    source: dict[LanguageCode, SegmenterSettings] = Field(
        {}, description="How to split each language where it is the source; `other` is any other."
    )
    target: dict[LanguageCode, SegmenterSettings] = Field(
        {}, description="How to split each language where it is the target; likewise."
    )

    def of(self, language: str, is_source: bool) -> SegmenterSettings | None:
        side = self.source if is_source else self.target
        return side.get(language, side.get("other"))

    @model_validator(mode="after")
    def _require_joinable_targets(self) -> Self:
        if not all(settings.can_join for settings in self.target.values()):
            raise ValueError("split compounds cannot be joined; use bpe or unigram for a target")
        return self


class Alignment(AlignmentSettings):
    engine: Literal["builtin", "mgiza"] = Field(
        "builtin",
        description="`mgiza` runs mkcls and MGIZA from `engines.mgiza` in place of `model`, with "
        "the `ibm_iterations`.",
    )


class Parsing(Settings):
    treebanks: list[Name] = Field([], description="The treebanks to train our parser on.")
    training: ParserTrainingSettings = section(ParserTrainingSettings, "Training our parser.")
    search: ParseSettings = section(ParseSettings, "Parsing with it.")
    external: ParserCommandSettings | None = Field(None, description="A parser to run instead.")
    parses: dict[Name, FileSpec] = Field(
        {}, description="For a corpus's name, your own trees or Egret forests of all its lines."
    )


class Preordering(PreorderSettings):
    realign: bool = Field(
        True, description="Align the pre-ordered corpus again; otherwise permute its links."
    )
    phrase_features: bool = Field(
        False, description="Tell the ITG parser which spans are in the phrase table."
    )


class Web1t(Web1tSettings):
    folder: FileSpec = Field(description="The local folder of count files.")


class LanguageModels(LmSettings):
    corpora: Literal["all", "train"] = Field(
        "all",
        description="Interpolate one model for each training, pool and monolingual corpus, or "
        "only for each training corpus.",
    )
    packed: bool = Field(
        False,
        description="Store the models in a quarter of the disk space and memory. Their log10 "
        "probabilities are rounded to 0.04, and decoding is slower.",
    )
    web1t: dict[LanguageCode, Web1t] = Field(
        {}, description="For a target language, count files that give a second model."
    )


class Rnnlm(RnnlmSettings):
    corpora: Literal["train", "selected"] = Field(
        "train", description="Learn from the training corpora, or also from the selected pairs."
    )
    max_words: int | None = Field(
        None, ge=1, description="Of a longer text, learn from a sample of so many words."
    )


class BackTranslation(Settings):
    max_words: int = Field(
        1_000_000, ge=1, description="Of a longer text, translate a sample of so many words."
    )


class PhraseModel(Settings):
    extraction: PhraseTableSettings = section(PhraseTableSettings, "The phrase table.")
    search: PhraseSearchSettings = section(PhraseSearchSettings, "The decoder.")


class HieroModel(Settings):
    extraction: HieroExtractSettings = section(HieroExtractSettings, "The grammar.")
    search: HieroSearchSettings = section(HieroSearchSettings, "The decoder.")


class TreeModel(Settings):
    extraction: TreeExtractSettings = section(TreeExtractSettings, "The rule table.")
    search: TreeSearchSettings = section(TreeSearchSettings, "The decoder.")


class Stages(Settings):
    """The sections that the top of a config sets for all systems, and a system may override."""

    selection: SelectionSettings | None = Field(
        None, description="Add the best of `data.pool` to the training pairs."
    )
    back_translation: BackTranslation | None = Field(
        None,
        description="Add `data.monolingual` to the training pairs, with a phrase-based system's "
        "translation as its source. `true` takes the defaults.",
    )
    segmentation: Segmentation | None = Field(None, description="Split compounds or subwords.")
    unknown_words: UnknownWordSettings | None = Field(
        None, description="Replace unknown source words. `true` takes the defaults."
    )
    alignment: Alignment = section(Alignment, "Word alignment.")
    classes: WordClassSettings = section(WordClassSettings, "Word classes, for both parsers.")
    parsing: dict[LanguageCode, Parsing] = Field(
        {}, description="For a source language, where its trees come from."
    )
    preordering: Preordering = section(Preordering, "For systems that name a `preorder` method.")
    lm: LanguageModels = section(LanguageModels, "N-gram language models.")
    features: list[FeatureSettings] = Field([], description="Further features of the decoder.")
    phrase: PhraseModel = section(PhraseModel, "Phrase-based systems.")
    hiero: HieroModel = section(HieroModel, "Hiero systems.")
    tree: TreeModel = section(TreeModel, "T2S and F2S systems.")
    tuning: TuningSettings = section(TuningSettings, "Tuning on the dev set.")
    rnnlm: Rnnlm = section(Rnnlm, "The RNNLM of the target language.")
    rescoring: RescoringSettings = section(RescoringSettings, "For systems that `rescore`.")
    combination: CombinationSettings = section(CombinationSettings, "For systems that `combine`.")
    learning: LearningSettings = section(LearningSettings, "The memory, and corrections.")
    pack: PackSettings | None = Field(
        None, description="Also write a small model, `packed/`. `true` takes the defaults."
    )

    @field_validator("pack", "unknown_words", "back_translation", mode="before")
    @classmethod
    def _expand_switch(cls, value: Any) -> Any:
        return {"true": {}, "false": None}.get(str(value).lower(), value)

    @field_validator("rnnlm", mode="before")
    @classmethod
    def _widen_settings(cls, value: Any) -> Any:
        return value.model_dump() if isinstance(value, RnnlmSettings) else value


class Given(Settings):
    """Files of your own, in place of the steps that would make them."""

    alignments: dict[Name, FileSpec] = Field(
        {}, description="For each training corpus, Pharaoh links of all its lines, source first."
    )
    language_models: list[FileSpec] = Field([], description="ARPA files.")
    phrase_table: FileSpec | None = Field(None, description="A Moses phrase table.")
    reordering_table: FileSpec | None = Field(None, description="Its reordering table.")
    moses_ini: FileSpec | None = Field(None, description="A moses.ini to take first weights from.")
    rule_table: FileSpec | None = Field(None, description="A Travatar rule table.")


class System(Stages):
    like: Name | None = Field(None, description="Start from this other system's settings.")
    directions: list[Direction] | None = Field(
        None, description="Build it for only these of the experiment's directions."
    )
    test_sets: TestSets | dict[Direction, TestSets] | None = Field(
        None,
        description="Translate only these of `data.test`: one list, or a list for each direction.",
    )
    decoder: Annotated[str, AfterValidator(partial(checked_name, "decoder"))] = Field(
        "phrase",
        description=f"Its decoder: `{'`, `'.join(builtin_names('decoder'))}`, or that of an "
        "installed package.",
    )
    options: dict[str, Any] = Field(
        {}, description="The settings of the decoder `neural`, or of another package's."
    )
    engine: Engine = Field(
        "builtin",
        description="What trains and decodes it: `moses` or `moses2` for phrase and hiero, "
        "`travatar` for t2s and f2s. Say where that is under `engines`.",
    )
    preorder: Literal["rules", "itg", "tree"] | None = Field(
        None, description="How the source is pre-ordered."
    )
    rescore: bool = Field(False, description="Rerank its n-best lists with `rescoring.scorers`.")
    combine: list[Name] = Field([], description="Make it the combination of these systems.")
    choose: list[Name] = Field(
        [], description="Make it the one of these systems that scores best on the dev set."
    )
    given: Given = section(Given, "Your own files; they suit one direction only.")

    @property
    def members(self) -> list[str]:
        return self.combine or self.choose

    @property
    def reads_trees(self) -> bool:
        return find("decoder", self.decoder).reads in ("trees", "forests")

    @property
    def reads_case(self) -> bool:
        return find("decoder", self.decoder).reads_case

    @property
    def model(self) -> Any:
        """The section that has its decoder's `extraction` and `search`."""
        return getattr(self, find("decoder", self.decoder).section)

    @property
    def special_settings(self) -> list[str]:
        """Those of its settings that only some decoders take."""
        given, features = self.given, [] if self.members else self.features
        values = {
            "options": self.options,
            "preorder": self.preorder,
            "features": features,
            "osm": any(feature.reads_source for feature in features),
            "given.phrase_table": given.phrase_table,
            "given.moses_ini": given.moses_ini,
            "given.rule_table": given.rule_table,
        }
        return [name for name, value in values.items() if value]

    @model_validator(mode="after")
    def _check_decoder(self) -> Self:
        kind = find("decoder", self.decoder)
        for name in (name for name in self.special_settings if name not in kind.takes):
            able = [
                each for each in builtin_names("decoder") if name in find("decoder", each).takes
            ]
            able += ["that of a package"] * (name == "options")
            raise ValueError(f"`{name}` needs the decoder {' or '.join(able)}")
        kind.Options.model_validate(self.options)
        return self

    @model_validator(mode="after")
    def _check_choices(self) -> Self:
        given, decoders = self.given, ENGINE_DECODERS.get(self.engine, ())
        if self.engine != "builtin" and not self.combine and self.decoder not in decoders:
            raise ValueError(f"the engine {self.engine} needs the decoder {' or '.join(decoders)}")
        if self.engine != "builtin" and self.combine:
            raise ValueError("a combination has no `engine`; name it in the members")
        if self.engine != "builtin" and (given.phrase_table or given.rule_table):
            raise ValueError("only the builtin engine takes a `given` table")
        if self.features and not self.members and self.engine != "builtin":
            raise ValueError("only the builtin engine takes `features`")
        if "osm" in self.special_settings and given.phrase_table:
            raise ValueError("the feature osm needs the decoder phrase, and its own table")
        if self.choose and (self.combine or self.rescore):
            raise ValueError("`choose` goes with neither `combine` nor `rescore`")
        if len(self.combine) == 1:
            raise ValueError("`combine` needs two or more systems")
        if self.combine and self.rescore and self.combination.method != "confusion":
            raise ValueError("only its members can `rescore`, unless a combination is `confusion`")
        if given.reordering_table and not given.phrase_table:
            raise ValueError("`given.reordering_table` needs `given.phrase_table`")
        has_parses = any(each.parses for each in self.parsing.values())
        if self.back_translation and (given.alignments or has_parses):
            raise ValueError("your own links or parses lack the pairs of `back_translation`")
        if given.alignments and self.segmentation:
            raise ValueError("`given.alignments` link whole words; set `segmentation: null`")
        return self
