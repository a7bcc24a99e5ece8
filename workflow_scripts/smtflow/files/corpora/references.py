"""Finding the further references that a campaign's file holds."""

from collections.abc import Sequence
from pathlib import Path

from smtflow.base.config.corpora import CorpusSpec
from smtflow.files.reading.readers import Source, count_references


def with_all_references(spec: CorpusSpec, paths: Sequence[Path]) -> tuple[CorpusSpec, list[Path]]:
    """A language that is named once is repeated, or its file is, for each further reference."""
    if spec.columns or spec.more_files or spec.format not in ("auto", "xml"):
        return spec, list(paths)
    files, sides = spec.all_files(), spec.sides()
    counts = []
    for index, language in enumerate(sides):
        at = 0 if spec.file else index
        source = Source(
            paths[at], str(paths[at]), [language], files[at].member, spec.format, spec.encoding
        )
        counts.append(count_references(source, language) if sides.count(language) == 1 else 1)
    if spec.file:
        further = [
            side for side, count in zip(sides, counts, strict=True) for _ in range(count - 1)
        ]
        return spec.model_copy(update={"languages": sides + further}), list(paths)
    repeated = {side: spec.files[side] * count for side, count in zip(sides, counts, strict=True)}
    all_paths = [path for path, count in zip(paths, counts, strict=True) for _ in range(count)]
    return spec.model_copy(update={"files": repeated}), all_paths
