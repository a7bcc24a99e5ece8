"""What a paper's tables need besides the systems' results."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, get_args

from smtflow.base.codes import languages_of
from smtflow.base.config.base import suggest
from smtflow.base.io.paths import movable
from smtflow.systems.config.experiment import Experiment
from smtflow.systems.config.system import System
from smtflow.systems.steps.step import File
from smtflow.systems.training.data import Corpora, config_error
from smtflow.workflow.indexes.paper import Paper, PaperTable, Part, Quantity, SetupItem, TextMeasure
from smtflow.workflow.indexes.results import PaperIndex, Substitution, cell_key
from smtflow.workflow.location import workflow_folder


def paper_path(name: str) -> Path:
    shipped = {path.stem: path for path in (workflow_folder() / "resources/papers").glob("*.yaml")}
    path = shipped.get(name, Path(name).expanduser())
    if not path.is_file():
        problem = f"there is no paper {name!r}; {suggest(name, sorted(shipped))}"
        raise config_error(problem, "Correct `paper`, or give the path of a file like theirs.")
    return movable(path)


def paper_index(corpora: Corpora, name: str) -> tuple[PaperIndex, list[File]]:
    """The index, and the files that it names."""
    config, path = corpora.config, paper_path(name)
    paper = Paper.read(path)
    texts, words = {}, {}
    for key, quantity in _text_cells(paper):
        names = texts[key] = _counted_corpora(corpora, quantity)
        if names and quantity.language and quantity.measure != "sentences":
            files = [corpora.side(corpus, quantity.language) for corpus in names]
            words[key] = corpora.steps.add("count_words", f"{names[0]}.json", *files)
    # A corpus that no direction uses is not worth reading for its size.
    languages = sorted({language for pair in config.directions for language in languages_of(pair)})
    read = {
        corpus: corpora.side(corpus, language).counts
        for part in get_args(Part)
        for corpus in _corpora_of(config, part)
        for language in languages
        if corpora.spec(corpus).reference_count(language)
    }
    index = PaperIndex(
        path=path,
        substitutions=list(_substitutions(config, paper)),
        corpora={corpus: file.path for corpus, file in read.items()},
        test_sets=config.data.test,
        stand_ins=config.data.stand_ins,
        texts={key: [corpus for corpus in names if corpus in read] for key, names in texts.items()},
        words={key: file.path for key, file in words.items()},
        parallel=[corpus for corpus in (*config.data.train, *config.data.pool) if corpus in read],
    )
    return index, [File.at(path), *read.values(), *words.values()]


def _text_cells(paper: Paper) -> Iterator[tuple[str, Quantity]]:
    for table in paper.tables:
        for place, quantity in enumerate(table.quantities()):
            if quantity.measure in get_args(TextMeasure):
                yield cell_key(table.name, *divmod(place, len(table.columns))), quantity


def _corpora_of(config: Experiment, part: str | None) -> list[str]:
    data = config.data
    parts = {"train": data.train, "pool": data.pool, "monolingual": data.monolingual}
    return (parts | {"dev": [data.dev], "test": list(data.test.values())}).get(part or "", [])


def _counted_corpora(corpora: Corpora, quantity: Quantity) -> list[str]:
    data = corpora.config.data
    names = _corpora_of(corpora.config, quantity.part)
    if quantity.test_set:
        names = [data.test[quantity.test_set]] if quantity.test_set in data.test else []
    if quantity.corpora is not None:
        wanted = [other for name in quantity.corpora for other in data.stand_ins.get(name, [name])]
        names = [name for name in names if name in wanted]
    if language := quantity.language:
        names = [name for name in names if corpora.spec(name).reference_count(language)]
    return names


def _substitutions(config: Experiment, paper: Paper) -> Iterator[Substitution]:
    settings = {name: system.model_dump(mode="json") for name, system in config.systems.items()}
    systems = {
        table.name: [settings[name] for name in _single_systems(config, table)]
        for table in paper.tables
    }
    for number, item in enumerate(paper.setup):
        tables = defaultdict(list)
        for table, used in systems.items():
            if item.tables is None or table in item.tables:
                tables[_departures(config, item, used)].append(table)
        for values, names in tables.items():
            if values:
                yield Substitution(item=number, tables=names, ours=list(values))


def _single_systems(config: Experiment, table: PaperTable) -> list[str]:
    names = {quantity.system for quantity in table.quantities()}
    return [
        member
        for name, system in config.systems.items()
        if name in names
        for member in system.members or [name]
    ]


def _departures(
    config: Experiment, item: SetupItem, systems: list[dict[str, Any]]
) -> tuple[str, ...]:
    """What these systems have in the item's place, other than what the paper had."""
    section, _, part = item.key.partition(".")
    if section == "data" and part in get_args(Part):
        names = _corpora_of(config, part)
        return () if names in item.same else tuple(names or [item.empty])
    systems = [
        system
        for system in systems
        if all(_at(system, key) in values for key, values in item.only.items())
    ]
    if section not in System.model_fields:
        systems = [config.model_dump(mode="json", include={section})] if systems else []
    values = (_at(system, item.key) for system in systems)
    others = (value for value in values if value not in item.same)
    return tuple(dict.fromkeys(_described(value) or item.empty for value in others))


def _at(settings: Any, key: str) -> Any:
    for name in key.split("."):
        settings = settings.get(name) if isinstance(settings, dict) else None
    return settings


def _described(value: Any) -> str:
    if isinstance(value, list | dict):
        return ", ".join(map(_described, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    return "" if value is None else str(value)
