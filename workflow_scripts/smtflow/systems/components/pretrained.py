"""The steps that get, fine-tune and convert a pretrained network, for a decoder or a scorer."""

from collections.abc import Collection
from pathlib import Path

from smtflow.base.config.corpora import FileSpec
from smtflow.base.config.neural import NetworkText, PretrainedSettings, Prompting
from smtflow.systems.components import recaser
from smtflow.systems.config.experiment import Experiment
from smtflow.systems.steps.step import File
from smtflow.systems.training.data import Corpora, config_error

NEURAL = "neural"


def plan(corpora: Corpora, languages: tuple[str, str], settings: PretrainedSettings) -> File:
    """A final model keeps the tuned one's network, since fine-tuning stops by the dev set."""
    corpora, label = corpora.tuned, Path(settings.model).name.replace(".", "_")
    steps, joiner = corpora.steps, corpora.conventions.joiner
    text = NetworkText(
        **dict(settings.narrowed(Prompting)),
        languages=languages,
        tokenisers=(joiner(languages[0]), joiner(languages[1])),
    )
    model = _fetched(corpora, settings, label)
    label = "-".join([label, *languages])
    if settings.fine_tuning:
        data = corpora.config.data
        sides = zip(*(corpora.cased_bitext(name, languages) for name in data.train), strict=True)
        lacks_case = not all(corpora.spec(name).cased for name in data.train)
        recasers = [recaser.plan(corpora, e) for e in (languages[::-1], languages) if lacks_case]
        model = steps.add(
            "fine_tune",
            label,
            model,
            *(steps.concatenate("cased", side) for side in sides),
            dev=tuple(corpora.side(data.dev, language, "cased") for language in languages),
            recaser=recasers if all(recasers) else [],
            text=text,
            settings=settings.fine_tuning,
            seed=corpora.config.seed,
        )
    return steps.add("convert_pretrained", label, model, text=text)


def _fetched(corpora: Corpora, settings: PretrainedSettings, label: str) -> File:
    spec = FileSpec(path=settings.model)
    if not settings.revision and (folder := spec.find(corpora.data_dir)) and folder.is_dir():
        return corpora.steps.add("fetch_pretrained", label, folder=corpora.file(spec))
    if not settings.revision:
        remedy = "Correct the path, or give the `revision` of this model on the hub: a commit's id."
        raise config_error(
            f"the model {settings.model!r} is no folder, and has no revision", remedy
        )
    name, revision = settings.model, settings.revision
    return corpora.steps.add("fetch_pretrained", label, name=name, revision=revision)


def check_extra(config: Experiment, methods: Collection[str] = ()) -> None:
    """Refuses before the first job what would fail for want of smtflow[neural].

    `methods` are those of `--sdm`. An image may have the extra, but the conda environment has not.
    """
    from smtflow.stages.neural.extra import require_extra

    for name, system in config.systems.items():
        scorers = [each.kind for each in system.rescoring.scorers if system.rescore]
        if NEURAL in (system.decoder, *scorers):
            require_extra(f"systems.{name}")
            if "conda" in methods and "apptainer" not in methods:
                problem = f"systems.{name} needs PyTorch, which the conda environment lacks"
                raise config_error(problem, "Run it without `--sdm conda`.")
