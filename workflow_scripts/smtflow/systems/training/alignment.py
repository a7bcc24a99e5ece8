"""Word alignment by either engine, whole or in shards."""

from dataclasses import dataclass

from smtflow.base.config.alignment import AlignerSettings, AlignmentSettings
from smtflow.base.config.engines import Installation
from smtflow.base.io.compression import SUFFIX
from smtflow.systems.config.system import Alignment
from smtflow.systems.steps.step import File
from smtflow.systems.steps.steps import Steps
from smtflow.systems.training.data import Corpora

LINKS = f"links{SUFFIX}"


@dataclass(frozen=True)
class Aligner:
    steps: Steps
    settings: AlignmentSettings
    seed: int
    shards: int = 1
    mgiza: Installation | None = None

    @classmethod
    def of(cls, corpora: Corpora, settings: Alignment) -> "Aligner":
        config = corpora.config
        mgiza = config.engines.mgiza if settings.engine == "mgiza" else None
        return cls(corpora.steps, settings, config.seed, config.shards.alignment, mgiza)

    def links(self, source: File, target: File) -> File:
        """The two directions are jobs of their own, which the opposite system then shares."""
        directions = (self._direction(source, target), self._direction(target, source))
        settings = {"heuristic": self.settings.heuristic}
        return self.steps.add("symmetrise", LINKS, *directions, settings=settings)

    def _direction(self, source: File, target: File) -> File:
        steps = self.steps
        if self.mgiza:
            rule, options = "align_with_mgiza", self._mgiza_options(source, target)
        else:
            settings = self.settings.narrowed(AlignerSettings)
            rule, options = "align_direction", {"settings": settings, "seed": self.seed}
        job = [rule, source, target, *options.values()]
        shards = [steps.shards("train", side, self.shards, job) for side in (source, target)]
        parts = [steps.add(rule, LINKS, *pair, **options) for pair in zip(*shards, strict=True)]
        return steps.concatenate(LINKS, parts)

    def _mgiza_options(self, source: File, target: File) -> dict[str, object]:
        source_classes, target_classes = (
            self.steps.add("mkcls", "classes", side, installation=self.mgiza)
            for side in (source, target)
        )
        return {
            "source_classes": source_classes,
            "target_classes": target_classes,
            "installation": self.mgiza,
            "settings": AlignerSettings(ibm_iterations=self.settings.ibm_iterations),
        }
