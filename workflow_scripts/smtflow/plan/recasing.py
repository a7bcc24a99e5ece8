"""The recaser of a direction."""

from typing import Any

from smtflow.config.classes import WordClassSettings
from smtflow.plan.data import Corpora, config_error
from smtflow.plan.steps import File

_CLASSES = WordClassSettings(classes=200, passes=5)


def recaser(corpora: Corpora, languages: tuple[str, str]) -> File | None:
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
