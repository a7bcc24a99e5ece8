"""A whole config: the data, the directions and the named systems."""

from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from smtflow.base.codes import languages_of
from smtflow.base.config.base import Settings, suggest
from smtflow.base.config.corpora import CleanSettings, CorpusSpec, FileSpec, LanguageCode
from smtflow.base.config.engines import EngineByDecoder, Engines, installation_name
from smtflow.base.config.recase import RecaserSettings
from smtflow.base.config.text import TokeniserSettings
from smtflow.base.config.treebanks import TreebankSpec
from smtflow.systems.config.system import Direction, Name, Stages, System, section

RESCORED = "_rnnlm"
STANDARD_SYSTEMS: dict[str, dict[str, Any]] = {
    "pbmt": {},
    "hiero": {"decoder": "hiero"},
    "t2s": {"decoder": "t2s"},
    "f2s": {"decoder": "f2s"},
    "preorder": {"preorder": "rules"},
    "preorder_itg": {"preorder": "itg"},
    "preorder_tree": {"preorder": "tree"},
    "combination": {"combine": ["f2s_rnnlm", "hiero_rnnlm", "preorder_rnnlm"]},
}


class GoldAlignment(Settings):
    corpus: Name = Field(description="The tokenised corpus that the links belong to.")
    links: FileSpec = Field(description="Sure links as 0-1, possible ones as 0?1.")
    direction: Direction = Field(description="The order of the languages in a link.")


class OwnData(Settings):
    train: list[Name] = Field(min_length=1, description="In-domain parallel corpora.")
    pool: list[Name] = Field([], description="General parallel corpora.")
    monolingual: list[Name] = Field([], description="More text for language models and recasing.")
    dev: Name = Field(description="The corpus to tune on.")
    test: dict[Name, Name] = Field(
        min_length=1, description="For each test set's name its corpus; the same names throughout."
    )


class Data(Settings):
    # First, since the validators of the next three read it.
    stand_ins: dict[Name, list[Name]] = Field(
        {},
        description="For a corpus of `train`, `pool` or `monolingual`, those to use in its place.",
    )
    train: list[Name] = Field(min_length=1, description="In-domain parallel corpora.")
    pool: list[Name] = Field(
        [], description="General parallel corpora, for selection, language models and recasing."
    )
    monolingual: list[Name] = Field([], description="More text for language models and recasing.")
    dev: Name = Field(description="The corpus to tune on.")
    test: dict[Name, Name] = Field(
        min_length=1, description="A list of corpora, or for each test set's name its corpus."
    )
    if_missing: dict[Name, Name] = Field(
        {}, description="For a test corpus, the one to use while none of its files is found."
    )
    held_out: list[Name] = Field(
        [], description="More corpora whose sentences, like those of dev and test, are not learnt."
    )
    also_learn: list[Name] = Field(
        [],
        description="Dev or test corpora that the model folders learn from too, once tuning is "
        "done. All scores are of the systems that did not.",
    )
    gold_alignment: GoldAlignment | None = Field(
        None, description="Links to measure the aligner's error rate against."
    )
    cleaning: CleanSettings = section(CleanSettings, "Which training pairs are kept.")
    synthetic: bool = Field(
        False, description="Generate the demo corpus, and take all paths as relative to it."
    )

    by_direction: dict[Direction, OwnData] = Field(
        {}, description="For an experiment on several language pairs, each direction's corpora."
    )

    @model_validator(mode="before")
    @classmethod
    def _default_to_the_first_direction(cls, values: Any) -> Any:
        own = values.get("by_direction") if isinstance(values, dict) else None
        first = next(iter(own.values()), None) if isinstance(own, dict) else None
        return first | values if isinstance(first, dict) else values

    @model_validator(mode="after")
    def _require_the_same_test_sets(self) -> Self:
        for direction, own in self.by_direction.items():
            if own.test.keys() != self.test.keys():
                raise ValueError(
                    f"by_direction.{direction}: name its test sets {', '.join(self.test)}"
                )
        return self

    @field_validator("train", "pool", "monolingual", mode="before")
    @classmethod
    def _wrap_one_name(cls, names: Any) -> Any:
        return [names] if isinstance(names, str) else names

    @field_validator("train", "pool", "monolingual")
    @classmethod
    def _put_in_stand_ins(cls, names: list[str], info: ValidationInfo) -> list[str]:
        stand_ins = info.data.get("stand_ins", {})
        names = [other for name in names for other in stand_ins.get(name, [name])]
        if info.field_name == "train" and not names:
            raise ValueError("`stand_ins` leaves no corpus to train on")
        return names

    @field_validator("test", mode="before")
    @classmethod
    def _name_after_corpora(cls, names: Any) -> Any:
        names = [names] if isinstance(names, str) else names
        return {str(name): name for name in names} if isinstance(names, list) else names


class Shards(Settings):
    parsing: int = Field(4, ge=1, le=1000, description="Jobs that parse a training corpus.")
    selection: int = Field(2, ge=1, le=1000, description="Jobs that score the pool.")
    tokenising: int = Field(
        1, ge=1, le=1000, description="Jobs that tokenise a training, pool or monolingual corpus."
    )
    preordering: int = Field(
        1, ge=1, le=1000, description="Jobs that pre-order the training pairs."
    )
    alignment: int = Field(
        1,
        ge=1,
        le=1000,
        description="Jobs that align the training pairs in one direction. Unlike the others, it "
        "changes results: each job learns from only its own pairs, so give each a million or more.",
    )
    decoding: int = Field(1, ge=1, le=1000, description="Jobs that decode and rescore a test set.")


class Catalogue(Settings):
    corpora: dict[Name, CorpusSpec] = Field({}, description="Corpora beyond the catalogue's.")
    treebanks: dict[Name, TreebankSpec] = Field({}, description="Treebanks beyond the catalogue's.")


class Experiment(Stages, Catalogue):
    """An smtflow config."""

    experiment: Name = Field(description="Its name, and its folder under results/.")
    directions: list[Direction] = Field(min_length=1, description="Such as [de-en, en-de].")
    data: Data = Field(description="Which corpus plays which part.")
    data_dir: str | None = Field(None, description="A folder of local corpora, searched first.")
    work_dir: str | None = Field(
        None,
        pattern=r"^[^{}-][^{}]*$",
        description="Where the folders work, logs and benchmarks go, if not in the experiment's. "
        "Experiments that name the same one share the steps that they agree on.",
    )
    container: str = Field(
        "smtflow.sif", min_length=1, description="The image that jobs run in with --sdm apptainer."
    )
    engines: Engines = section(Engines, "Where Moses, Travatar and MGIZA are installed.")
    engine_by_decoder: EngineByDecoder = section(
        EngineByDecoder, "The engine of each system that names none."
    )
    seed: int = Field(1, ge=0, lt=2**31, description="Seed of all random choices.")
    tuning_runs: int = Field(
        1,
        ge=1,
        le=10,
        description="Tune each system so many times, and give mean and spread in the tables. "
        "scores.tsv and the model folders hold the first run.",
    )
    paper: str | None = Field(
        None,
        min_length=1,
        description="Also make this paper's tables: a name from resources/papers, or a path.",
    )
    per_paper: dict[str, dict[str, Any]] = Field(
        {},
        description="For an overlay that serves several experiments: by `paper`, keys that "
        "override those of the config.",
    )
    tokeniser: Literal["auto", "moses", "reversible"] | dict[LanguageCode, TokeniserSettings] = (
        Field(
            "auto",
            description="For all languages, or by language. `auto` is `reversible`, unless a "
            "corpus is `tokenised`. It is `moses` too for a system whose files or programs expect "
            "Moses's tokens, and for the systems that are combined with it.",
        )
    )
    protect: bool = Field(
        True, description="Keep addresses, placeholders, numbers, units and layout in translations."
    )
    shards: Shards = section(Shards, "Into how many jobs the long steps are cut.")
    recaser: RecaserSettings = section(RecaserSettings, "The recaser, of all cased corpora.")
    systems: dict[Name, System] = Field(
        min_length=1,
        description="A list of standard systems, or for each system's name its settings. The "
        "members of a combination are added. The first system is the baseline of the tables.",
    )

    @model_validator(mode="before")
    @classmethod
    def _complete_systems(cls, values: Any) -> Any:
        if not isinstance(values, dict):
            return values
        if isinstance(per_paper := values.get("per_paper"), Mapping):
            own = per_paper.get(str(values.get("paper")))
            values = merged(values, own) if isinstance(own, Mapping) else values
        given = values.get("systems", ["pbmt"])
        if isinstance(given, list):
            given = dict.fromkeys(map(str, given))
        if not isinstance(given, dict):
            return values
        shared = {key: values[key] for key in Stages.model_fields if key in values}
        systems: dict[str, Any] = {}

        def add(name: str) -> None:
            own = _own_settings(name, given, ())
            members = own.get("combine") or own.get("choose")
            for member in members if isinstance(members, list) else []:
                theirs = _own_settings(str(member), given, ())
                if theirs.get("choose") or (theirs.get("combine") and own.get("combine")):
                    raise ValueError(
                        f"systems.{name}: {member!r} is itself a combination or choice"
                    )
                add(str(member))
            engine = None if members else _default_engine(values, own)
            systems.setdefault(name, merged(shared | ({"engine": engine} if engine else {}), own))

        for name in given:
            add(name)
        return {**values, "systems": systems}

    @model_validator(mode="after")
    def _check_directions(self) -> Self:
        for direction in self.directions:
            if len(set(languages_of(direction))) == 1:
                raise ValueError(f"directions: {direction} needs two different languages")
        for name, system in self.systems.items():
            for direction in system.directions or []:
                if direction not in self.directions:
                    raise ValueError(f"systems.{name}: {direction} is not among `directions`")
            given = system.given.model_dump(exclude_defaults=True)
            if given and len(system.directions or self.directions) > 1:
                raise ValueError(f"systems.{name}: with `given`, name one of its `directions`")
        if "method" in self.preordering.model_fields_set:
            raise ValueError("preordering.method: name it in a system, as in `preorder: itg`")
        return self

    @model_validator(mode="after")
    def _check_final_models(self) -> Self:
        held_out = {self.data.dev, *self.data.test.values(), *self.data.held_out}
        for name in self.data.also_learn:
            if name not in held_out or self.data.by_direction:
                raise ValueError(f"data.also_learn: {name!r} is not held out in all directions")
        for name, system in self.systems.items() if self.data.also_learn else ():
            if system.given.alignments or any(each.parses for each in system.parsing.values()):
                raise ValueError(f"systems.{name}: your own links or parses lack `data.also_learn`")
        return self

    @model_validator(mode="after")
    def _require_installations(self) -> Self:
        used: set[str] = {self.alignment.engine if self.data.gold_alignment else "builtin"}
        for system in self.systems.values():
            used |= {system.engine, system.alignment.engine}
        for engine in sorted(used - {"builtin"}):
            if self.engines.of(engine) is None:
                key = installation_name(engine)
                raise ValueError(
                    f"engines: say where {engine} is installed, as in `engines: {{{key}: FOLDER}}`"
                )
        return self

    @model_validator(mode="after")
    def _check_test_sets(self) -> Self:
        for name in self.systems:
            for direction in self.directions:
                for test_set in self.test_sets_of(name, direction):
                    if test_set not in self.data.test:
                        hint = suggest(test_set, self.data.test)
                        raise ValueError(
                            f"systems.{name}: there is no test set {test_set!r}; {hint}"
                        )
        return self

    def test_sets_of(self, system: str, direction: str) -> list[str]:
        names = self.systems[system].test_sets
        names = names.get(direction) if isinstance(names, dict) else names
        return list(dict.fromkeys(names or self.data.test))

    def systems_of(self, direction: str) -> list[str]:
        return [
            name
            for name, system in self.systems.items()
            if direction in (system.directions or self.directions)
        ]


def merged(base: Any, override: Any) -> Any:
    """Mappings merge key by key; anything else, null included, replaces."""
    if not (isinstance(base, Mapping) and isinstance(override, Mapping)):
        return override
    return {**base, **{key: merged(base.get(key), value) for key, value in override.items()}}


def _default_engine(values: Mapping[str, Any], own: Mapping[str, Any]) -> Any:
    engines = values.get("engine_by_decoder")
    return engines.get(str(own.get("decoder", "phrase"))) if isinstance(engines, Mapping) else None


def _own_settings(name: str, given: Mapping[str, Any], heirs: tuple[str, ...]) -> dict[str, Any]:
    """A system's settings with those that it inherits, short of the config's shared sections."""
    if name in heirs:
        raise ValueError(f"systems.{name}: `like` leads in a circle")
    own = given.get(name) or {}
    if not isinstance(own, Mapping):
        raise ValueError(f"systems.{name}: give its settings as keys and values")
    heirs = (*heirs, name)
    stem = str(name).removesuffix(RESCORED)
    base = _own_settings(str(own["like"]), given, heirs) if own.get("like") else None
    if stem != name and (base is not None or stem in given or stem in STANDARD_SYSTEMS):
        base = (_own_settings(stem, given, heirs) if base is None else base) | {"rescore": True}
    elif name in STANDARD_SYSTEMS:
        base = merged(base or {}, STANDARD_SYSTEMS[name])
    elif not own:
        known = [*STANDARD_SYSTEMS, *(other for other in given if given[other])]
        raise ValueError(f"systems: {name!r} has no settings; {suggest(str(name), known)}")
    return merged(base or {}, own)
