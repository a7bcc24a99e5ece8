"""The recaser restores case. All systems of a direction share one."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from smtflow.base.config.classes import WordClassSettings
from smtflow.base.config.pack import PackSettings
from smtflow.base.io.folders import link_or_copy
from smtflow.systems.components import language_models
from smtflow.systems.components.interface import Packer
from smtflow.systems.steps.step import File
from smtflow.systems.training.data import Corpora, config_error

if TYPE_CHECKING:
    from smtflow.stages.recase.recaser import Recaser

_CLASSES = WordClassSettings(classes=200, passes=5)


def plan(corpora: Corpora, languages: tuple[str, str]) -> File | None:
    config, language = corpora.config, languages[1]
    names = [name for name in corpora.with_language(language) if corpora.spec(name).cased]
    if not names:
        return None
    source = languages[0] if config.recaser.bilingual else ""
    serves = (config.recaser.model_dump_json(), str(config.seed), source, *names)
    return corpora.steps.add(
        "train_recaser",
        f"recaser-{language}",
        *(corpora.monolingual(name, language, "cased", serves) for name in names),
        settings=config.recaser,
        seed=config.seed,
        lang=language,
        **(_bilingual(corpora, languages, names) if config.recaser.bilingual else {}),
    )


def _bilingual(corpora: Corpora, languages: tuple[str, str], cased: list[str]) -> dict[str, Any]:
    """The classes also learn from text without case, and so tell of words that only it has."""
    steps, data, target = corpora.steps, corpora.config.data, languages[1]
    parallel = [name for name in cased if name in (*data.train, *data.pool)]
    if not parallel:
        problem = "`recaser.bilingual` has no cased parallel corpus to learn from"
        raise config_error(problem, "Turn it off.")
    sides = zip(*(corpora.cased_bitext(name, languages) for name in parallel), strict=True)
    texts = [corpora.monolingual(name, target) for name in corpora.with_language(target)]
    return {
        "bitext": tuple(steps.concatenate("cased", side) for side in sides),
        "classes": steps.add(
            "word_classes", f"{target}.tsv", *texts, settings=_CLASSES, seed=corpora.config.seed
        ),
    }


def load(folder: Path | None) -> "Recaser | None":
    from smtflow.stages.recase.recaser import Recaser

    return Recaser(folder) if folder else None


def pack(folder: Path, output: Path, packer: Packer) -> None:
    from smtflow.stages.recase.recaser import LM_FILE, TABLE_FILE, open_decoder

    output.mkdir()
    for file in folder.iterdir():
        if file.name not in (LM_FILE, TABLE_FILE):
            link_or_copy(file, output / file.name)
    # Case depends on few n-grams, so the bytes are better spent on the decoder's model.
    share = 1 if packer.settings.megabytes is None else 0.25
    language_models.pack(folder / LM_FILE, output / LM_FILE, packer, share)
    decoder, weights = open_decoder(folder)
    table = output / TABLE_FILE
    decoder.pack(weights, PackSettings(significance=None), packer.memory(table), table)
