"""Alignment error rate (Och and Ney, 2003)."""

import re
from collections import deque
from pathlib import Path

from smtflow.base.errors import InputError
from smtflow.base.io.files import read_lines

LINK = re.compile(r"(\d{1,9})([-?pP])(\d{1,9})")

Links = set[tuple[int, int]]


def _parse(line: str, path: Path, number: int) -> tuple[Links, Links]:
    """The sure links, and all links."""
    sure, possible = set(), set()
    for item in line.removeprefix("\ufeff").split():
        match = LINK.fullmatch(item)
        if not match:
            remedy = "Write sure links as 0-1 and possible ones as 0?1, counting from 0."
            raise InputError(f"{item[:40]!r} is not a link", remedy, path, number)
        link = (int(match[1]), int(match[3]))
        possible.add(link)
        if match[2] == "-":
            sure.add(link)
    return sure, possible


def alignment_error_rate(alignment: Path, gold: Path, invert: bool = False) -> dict[str, float]:
    """Score the last lines of `alignment`, as many as `gold` has. `invert` swaps gold's sides."""
    references = [_parse(line, gold, number) for number, line in enumerate(read_lines(gold), 1)]
    lines = deque(enumerate(read_lines(alignment), 1), maxlen=len(references))
    if len(lines) < len(references):
        problem = f"has {len(lines)} lines, but {gold} has {len(references)}"
        raise InputError(problem, "Append the gold sentences to the corpus.", alignment)
    found = sure_total = sure_found = possible_found = 0
    for (number, line), (sure, possible) in zip(lines, references, strict=True):
        links = _parse(line, alignment, number)[1]
        if invert:
            links = {(target, source) for source, target in links}
        found += len(links)
        sure_total += len(sure)
        sure_found += len(links & sure)
        possible_found += len(links & possible)
    if not sure_total:
        raise InputError("holds no sure link", "Write sure links as 0-1.", gold)
    return {
        "precision": 100 * possible_found / max(found, 1),
        "recall": 100 * sure_found / sure_total,
        "aer": 100 - 100 * (sure_found + possible_found) / (found + sure_total),
    }
