"""One direction of word alignment by MGIZA, with the options of Moses's training script."""

import logging
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

from smtflow.base.config.alignment import AlignerSettings
from smtflow.base.config.engines import Installation
from smtflow.base.formats.classes import read_classes
from smtflow.base.io.files import read_lines, read_parallel, split_tokens, write_lines
from smtflow.stages.engines.mgiza import check_settings
from smtflow.stages.engines.mgiza.vocabulary import Vocabulary
from smtflow.stages.engines.programs import Programs

logger = logging.getLogger(__name__)

# MGIZA cuts a pair that exceeds either limit, and aligns what is left as if it were whole.
MAX_WORDS = 100
MAX_TARGET_WORDS_PER_SOURCE_WORD = 9

_HEADER = re.compile(r"# Sentence pair \((\d+)\) source length (\d+) target length (\d+) ")
_TARGETS = re.compile(r"\(\{ ([\d ]*)\}\)")

Pair = tuple[list[str], list[str]]


def align_direction(
    source: Path,
    target: Path,
    output: Path,
    source_classes: Path,
    target_classes: Path,
    installation: Installation,
    settings: AlignerSettings,
    threads: int = 1,
) -> dict[str, int]:
    """Link each target word to at most one source word, and write source-target links.

    A pair that MGIZA cannot take gets an empty line. Returns what was counted.
    """
    check_settings(settings)
    programs = Programs("mgiza", installation)
    programs.require(["snt2cooc", "mgiza"])
    obstacles = [obstacle(*pair) for pair in _read_pairs(source, target)]
    usable, links = obstacles.count(None), []
    if usable:
        with tempfile.TemporaryDirectory(prefix="smtflow-mgiza-") as name:
            _write_corpus(Path(name), source, target, source_classes, target_classes)
            links = _run_mgiza(programs, Path(name), settings, threads, usable)
    remaining = iter(links)
    write_lines(output, ("" if reason else next(remaining) for reason in obstacles))
    left_out = {reason: obstacles.count(reason) for reason in ("empty", "too_long", "lopsided")}
    if beyond := left_out["too_long"] + left_out["lopsided"]:
        logger.warning("%d pairs are too long or too lopsided for MGIZA, and get no links", beyond)
    return {"pairs": len(obstacles), "aligned": usable, **left_out}


def obstacle(source: Sequence[str], target: Sequence[str]) -> str | None:
    """Why MGIZA cannot align the pair, if it cannot."""
    if not (source and target):
        return "empty"
    if max(len(source), len(target)) > MAX_WORDS:
        return "too_long"
    return "lopsided" if len(target) > MAX_TARGET_WORDS_PER_SOURCE_WORD * len(source) else None


def parse_alignments(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Each pair's number, from 1, and its Pharaoh links. Raises ValueError for a damaged pair.

    A pair has three lines: a header, the target words, and the empty word and the source words,
    each followed by its target positions as in `7 ({ 1 3 })`.
    """
    remaining = iter(lines)
    for line in remaining:
        header, _, words = _HEADER.match(line), next(remaining, ""), next(remaining, "")
        if header is None:
            raise ValueError(f"{line[:60]!r} is no header")
        number, source_length, target_length = map(int, header.groups())
        groups = _TARGETS.findall(words)
        links = sorted(
            (int(position) - 1, source)
            for source, positions in enumerate(groups, -1)
            for position in positions.split()
        )
        targets = [target for target, _ in links]
        if len(groups) != source_length + 1 or targets != list(range(target_length)):
            raise ValueError(f"pair {number} is incomplete")
        yield number, " ".join(f"{source}-{target}" for target, source in links if source >= 0)


def _read_pairs(source: Path, target: Path) -> Iterator[Pair]:
    for source_line, target_line in read_parallel(source, target):
        yield split_tokens(source_line), split_tokens(target_line)


def _write_corpus(
    folder: Path, source: Path, target: Path, source_classes: Path, target_classes: Path
) -> None:
    def pairs() -> Iterator[Pair]:
        return (pair for pair in _read_pairs(source, target) if not obstacle(*pair))

    sources, targets = (Vocabulary(pair[side] for pair in pairs()) for side in (0, 1))
    sources.write(folder / "source", read_classes(source_classes))
    targets.write(folder / "target", read_classes(target_classes))
    entries = (("1", sources.encode(pair[0]), targets.encode(pair[1])) for pair in pairs())
    write_lines(folder / "corpus", chain.from_iterable(entries))


def _run_mgiza(
    programs: Programs, folder: Path, settings: AlignerSettings, threads: int, pairs: int
) -> list[str]:
    model1, hmm, model3, model4 = settings.ibm_iterations
    options: dict[str, object] = {"s": "source", "t": "target", "c": "corpus", "o": "out"}
    options |= {"coocurrencefile": "cooccurrences", "ncpus": threads}
    options |= {"m1": model1, "m2": 0, "mh": hmm, "m3": model3, "m4": model4}
    options |= {"p0": 0.999, "nsmooth": 4, "model4smoothfactor": 0.4, "onlyaldumps": 1}
    # The last fertility model always writes its alignment; the HMM does so only among its dumps.
    ends_with_hmm = model3 + model4 == 0
    options |= {"nodumps": 0, "hmmdumpfrequency": hmm} if ends_with_hmm else {"nodumps": 1}
    programs.run("snt2cooc", ["cooccurrences", "source", "target", "corpus"], folder=folder)
    arguments = [part for name, value in options.items() for part in (f"-{name}", value)]
    messages = programs.run("mgiza", arguments, folder=folder)

    # Each thread writes the pairs that it happened to take.
    parts = folder.glob(f"out.Ahmm.{hmm}.part*" if ends_with_hmm else "out.A3.final.part*")
    try:
        found = sorted(entry for part in parts for entry in parse_alignments(read_lines(part)))
    except ValueError as fault:
        raise programs.failure("mgiza", f"wrote a damaged alignment ({fault})", messages) from None
    if [number for number, _ in found] != list(range(1, pairs + 1)):
        problem = f"wrote {len(found)} alignments, not one for each of {pairs} pairs"
        raise programs.failure("mgiza", problem, messages)
    return [links for _, links in found]
