"""Small aligned corpora, and phrase tables as dictionaries."""

from smtflow.base.config.phrase import PhraseTableSettings
from smtflow.base.io.files import read_lines, write_lines
from smtflow.stages.phrases.extract import extract_phrases
from smtflow.stages.phrases.moses import export_tables


def random_corpus(rng, size, source_words="abcde", target_words="vwxyz", longest=7):
    corpus = []
    for _ in range(size):
        source = rng.choices(source_words, k=rng.randint(1, longest))
        target = rng.choices(target_words, k=rng.randint(1, longest))
        links = {(f, rng.randrange(len(target))) for f in range(len(source)) if rng.random() < 0.7}
        links.add((rng.randrange(len(source)), rng.randrange(len(target))))
        corpus.append((source, target, sorted(links)))
    return corpus


def write_corpus(folder, corpus):
    paths = [folder / name for name in ("source", "target", "links")]
    write_lines(paths[0], (" ".join(source) for source, _, _ in corpus))
    write_lines(paths[1], (" ".join(target) for _, target, _ in corpus))
    write_lines(paths[2], (" ".join(f"{f}-{e}" for f, e in links) for _, _, links in corpus))
    return paths


def train_table(folder, corpus, **settings):
    table = folder / "table.bin"
    extract_phrases(*write_corpus(folder, corpus), table, PhraseTableSettings(**settings))
    return table


def read_table(table, reorders=True):
    """From (source words, target words) to the pair's probabilities, reordering ones last."""
    paths = [table.with_suffix(".phrases"), table.with_suffix(".reorderings")][: 1 + reorders]
    export_tables(table, *paths)
    scores = {}
    for path in paths:
        for line in read_lines(path):
            source, target, values = (field.split() for field in line.split("|||")[:3])
            scores.setdefault((tuple(source), tuple(target)), []).extend(map(float, values))
    return scores
