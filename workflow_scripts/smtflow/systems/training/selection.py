"""Ranking the general-domain pool, and choosing from it."""

from smtflow.base.config.corpora import side_name
from smtflow.base.config.select import SelectionSettings
from smtflow.base.io.compression import SUFFIX
from smtflow.systems.steps.step import File
from smtflow.systems.training.data import Corpora, Text, config_error


def selections(
    corpora: Corpora, settings: SelectionSettings, languages: tuple[str, str]
) -> list[File]:
    """A folder of selected pairs for each size to try. Both directions get the same ones."""
    steps, config = corpora.steps, corpora.config
    if not config.data.pool:
        raise config_error("`selection` has nothing to select from", "Name corpora in `data.pool`.")
    pair = (min(languages), max(languages))

    def joined(label: str, names: list[str]) -> list[File]:
        texts = [corpora.bitext(name, pair) for name in names]
        return [
            steps.concatenate(
                f"{label}.{language}{SUFFIX}", [text.sides[language] for text in texts]
            )
            for language in pair
        ]

    pool = joined("pool", config.data.pool)
    if settings.criterion == "random":
        scores = [steps.add("score_randomly", "scores", pool[0], seed=config.seed)]
    else:
        scores = _scores(corpora, settings, pair, joined("train", config.data.train), pool)
    return [
        steps.add("choose_pairs", "selected", *pool, *scores, languages=pair, settings=choice)
        for choice in settings.choices()
    ]


def _scores(
    corpora: Corpora,
    settings: SelectionSettings,
    pair: tuple[str, str],
    in_domain: list[File],
    pool: list[File],
) -> list[File]:
    """Plans the scores of each shard of the pool."""
    steps, config = corpora.steps, corpora.config
    own = settings.models
    sample = (
        None
        if own
        else steps.add(
            "sample_pool",
            "sample",
            *in_domain,
            *pool,
            languages=pair,
            settings=settings.sample,
            seed=config.seed,
        )
    )

    def models(domain: str) -> tuple[File, ...]:
        if sample is None:
            files = getattr(own, domain)
            if missing := [side for side in pair if side not in files]:
                raise config_error(f"`selection.models.{domain}` lacks {missing[0]}", "Add it.")
            return tuple(corpora.file(files[side]) for side in pair)
        texts = {f"selection-{side}.bin": sample / f"{domain}.{side}" for side in pair}
        if settings.lm == "ngram":
            serves = [settings.criterion, config.shards.selection]
            return tuple(
                steps.add("train_lm", *text, settings=settings.ngram, serves=serves)
                for text in texts.items()
            )
        return tuple(
            steps.add("train_rnnlm", *text, settings=settings.rnnlm, seed=config.seed)
            for text in texts.items()
        )

    in_domain_models = models("in_domain")
    general_models = models("general") if settings.criterion == "difference" else None
    second_models = models("second") if general_models and sample else None
    scorers = [*in_domain_models, *(general_models or ()), *(second_models or ())]
    shards = [steps.shards("pool", side, config.shards.selection, scorers) for side in pool]
    return [
        steps.add(
            "score_pool",
            "scores",
            *shard,
            languages=pair,
            sample=sample,
            in_domain_models=in_domain_models,
            general_models=general_models,
            second_models=second_models,
        )
        for shard in zip(*shards, strict=True)
    ]


def selected_text(corpora: Corpora, folder: File, languages: tuple[str, str]) -> Text:
    sides = {language: folder / side_name("tokens", language) for language in languages}
    return Text("selected", sides, tuple(corpora.config.data.pool))
