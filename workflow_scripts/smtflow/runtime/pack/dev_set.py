"""The dev set by which a packed model is judged and tuned again."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count, takewhile
from pathlib import Path

from smtflow.base.config.corpora import side_name
from smtflow.base.config.model import DEV_SET
from smtflow.base.config.tuning import TuningSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.model_folder import ModelFolder
from smtflow.files.reading.readers import read_sentences
from smtflow.runtime.translator import Translator
from smtflow.stages.evaluate.scores import bleu_metric

# The weights start near their optimum.
_TUNING = TuningSettings(iterations=3, patience=2)


@dataclass(frozen=True)
class DevSet:
    source: list[str]
    references: list[list[str]]
    """Each is one whole translation. Both are raw text."""

    @classmethod
    def read(cls, model: ModelFolder, source: Path, references: Sequence[Path]) -> "DevSet":
        lines = list(read_sentences(source, model.manifest.source_language))
        if not any(lines):
            raise InputError("holds no text", "Give the dev set's source side.", source)
        streams = []
        for path in references:
            streams.append(list(read_sentences(path, model.manifest.target_language)))
            if len(streams[-1]) != len(lines):
                problem = f"has {len(streams[-1])} lines, but {source} has {len(lines)}"
                raise InputError(problem, "Give files that match line for line.", path)
        return cls(lines, streams)

    @classmethod
    def stored_in(cls, model: ModelFolder) -> "DevSet | None":
        if DEV_SET not in model.manifest.files:
            return None
        folder, manifest = model / DEV_SET, model.manifest
        further = (folder / side_name("raw", manifest.target_language, n) for n in count(2))
        references = [folder / side_name("raw", manifest.target_language)]
        references += takewhile(Path.exists, further)
        return cls.read(model, folder / side_name("raw", manifest.source_language), references)

    def is_learnt_by(self, model: ModelFolder) -> bool:
        """Tuning on such a set would trust long phrases, and so harm new text."""
        own = self.stored_in(model) if model.manifest.has_learnt_dev_set else None
        learnt = set(own.source if own else ())
        return 2 * sum(line in learnt for line in self.source) > len(self.source)

    def bleu(self, translator: Translator, threads: int) -> float:
        """Cased, as in scores.tsv."""
        translations = translator.without_memory().translate(self.source, threads)
        metric = bleu_metric(translator.target_language)
        return metric.corpus_score(translations, self.references).score

    def tuned_weights(self, translator: Translator, member: int, threads: int) -> dict[str, float]:
        short = translator.text.tuning_rows(self.source, self.references)
        system = translator.members[member]
        if not short:
            return system.weights
        return system.tune([row[0] for row in short], [row[1:] for row in short], _TUNING, threads)
