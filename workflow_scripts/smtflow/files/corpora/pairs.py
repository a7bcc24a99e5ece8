"""A corpus's pairs as a translation memory keeps them: as written, with context and file."""

from collections.abc import Iterator, Sequence
from pathlib import Path, PurePath

from smtflow.base.config.corpora import CorpusSpec
from smtflow.files.corpora.corpus import sources_of
from smtflow.files.corpora.origins import name_of
from smtflow.files.memory.store import Pair
from smtflow.files.reading.readers import read_rows, read_with_contexts


def pairs_of(
    spec: CorpusSpec, paths: Sequence[Path], languages: tuple[str, str], for_training: bool = True
) -> Iterator[Pair]:
    """It leaves out untranslated pairs, and the folders of a file's name, which may be private."""
    first, second = map(spec.sides().index, languages)
    sources = [source for source, _ in sources_of(spec, paths, for_training)]
    names = [PurePath(name_of(file)).name for file in spec.all_files()]
    if spec.file:
        pairs = (
            Pair(row[first], row[second], context, name)
            for source, name in zip(sources, names, strict=True)
            for row, context in read_with_contexts(source)
        )
    else:
        rows = zip(read_rows(sources[first]), read_rows(sources[second]), strict=False)
        pairs = (Pair(source, target, "", names[first]) for (source,), (target,) in rows)
    return (pair for pair in pairs if pair.source.strip() and pair.target.strip())
