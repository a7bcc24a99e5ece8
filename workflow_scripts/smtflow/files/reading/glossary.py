"""Reading a glossary: source terms and their translations, in any format of a parallel corpus."""

import logging
from pathlib import Path

from smtflow.base.errors import InputError
from smtflow.files.reading.readers import Source, read_terms

logger = logging.getLogger(__name__)

LONGEST_TERM = 200


def read_glossary(path: Path, languages: tuple[str, str]) -> dict[str, str]:
    """A term that has no translation yet is left out. In a table, `#` starts a comment."""
    terms: dict[str, str] = {}
    lines: dict[str, int | None] = {}
    unfinished = 0
    for number, (source, target) in read_terms(Source(path, str(path), languages)):
        if not (source and target):
            unfinished += bool(source or target)
            continue
        if max(len(source), len(target)) > LONGEST_TERM:
            problem = f"has a term of over {LONGEST_TERM} characters"
            raise InputError(problem, "Shorten or remove it.", path, number)
        # A term base may have one word for several concepts. The first is taken.
        if terms.setdefault(source, target) != target and number:
            problem = f"translates {source!r} otherwise than line {lines[source]}"
            raise InputError(problem, "Keep one of the two.", path, number)
        lines.setdefault(source, number)
    if unfinished and not terms:
        remedy = "Write the source term, a tab and its translation."
        raise InputError("has no two terms on any line", remedy, path)
    rest = f", and left out {unfinished:,} without a translation" if unfinished else ""
    logger.info("%s: read %s term%s%s", path, f"{len(terms):,}", "s" * (len(terms) != 1), rest)
    return terms
