"""The alignment models of the sil-thot library."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from thot import alignment as thot
from threadpoolctl import threadpool_limits

from smtflow.base.config.alignment import AlignerSettings
from smtflow.base.config.classes import WordClassSettings
from smtflow.base.io.files import read_lines, read_parallel, split_tokens, write_lines
from smtflow.stages.classes.exchange import learn_classes

# As in GIZA++.
IBM4_CLASSES = WordClassSettings(classes=50)

Pair = tuple[list[str], list[str]]


def align_with_thot(
    source: Path, target: Path, output: Path, settings: AlignerSettings, seed: int, threads: int
) -> None:
    pairs = [
        (_protect(source_line), _protect(target_line))
        for source_line, target_line in read_parallel(source, target)
    ]
    # Expected counts are summed in the order that threads finish, so EM is only repeatable on one.
    with threadpool_limits(threads if settings.model == "eflomal" else 1, "openmp"):
        if settings.model == "eflomal":
            lines = _eflomal(pairs, settings, seed)
        else:
            classes = [_word_classes(text, seed, threads) for text in (source, target)]
            lines = _ibm4(pairs, settings, *classes)
        write_lines(output, lines)


def _protect(line: str) -> list[str]:
    """Thot reserves words such as NULL and splits at any white space; hexadecimal has neither."""
    return [token.encode().hex() for token in split_tokens(line)]


def _word_classes(text: Path, seed: int, threads: int) -> dict[str, int]:
    classes = learn_classes(read_lines(text), IBM4_CLASSES, seed, threads)
    return {_protect(word)[0]: number for word, number in classes.items()}


def _add_pairs(model: Any, pairs: list[Pair]) -> list[bool]:
    """Give the model the pairs that it can take, and say which they are."""
    usable = [all(0 < len(side) <= model.max_sentence_length for side in pair) for pair in pairs]
    for pair, use in zip(pairs, usable, strict=True):
        if use:
            model.add_sentence_pair(*pair)
    return usable


def _train(model: Any, iterations: int | None) -> Any:
    model.start_training()
    for _ in range(model.scheduled_iterations if iterations is None else iterations):
        model.train()
    model.end_training()
    return model


def _pharaoh(matrix: Any) -> str:
    sources, targets = matrix.to_numpy().nonzero()
    return " ".join(f"{source}-{target}" for source, target in zip(sources, targets, strict=True))


def _eflomal(pairs: list[Pair], settings: AlignerSettings, seed: int) -> Iterator[str]:
    model = thot.EflomalAlignmentModel()
    model.seed = seed
    model.deterministic = True
    model.num_samplers = settings.samplers
    model.emit_training_alignments = True
    usable = _add_pairs(model, pairs)
    _train(model, None)
    added = 0
    for use in usable:
        yield _pharaoh(model.get_training_alignment(added)[1]) if use else ""
        added += use


def _ibm4(
    pairs: list[Pair],
    settings: AlignerSettings,
    source_classes: dict[str, int],
    target_classes: dict[str, int],
) -> Iterator[str]:
    ibm1, hmm, ibm3, ibm4 = settings.ibm_iterations
    first = thot.Ibm1AlignmentModel()
    usable = _add_pairs(first, pairs)
    for word, number in source_classes.items():
        first.map_src_word_to_word_class(word, str(number))
    for word, number in target_classes.items():
        first.map_trg_word_to_word_class(word, str(number))
    # Each model starts from the tables of the one before.
    model = _train(thot.HmmAlignmentModel(_train(first, ibm1)), hmm)
    model = _train(thot.Ibm3AlignmentModel(model), ibm3)
    model = _train(thot.Ibm4AlignmentModel(model), ibm4)
    for pair, use in zip(pairs, usable, strict=True):
        yield _pharaoh(model.get_best_alignment(*pair)[1]) if use else ""
