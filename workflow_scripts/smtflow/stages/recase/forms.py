"""Cased forms that are known for one sentence, from corrections or from a network's own output."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, pairwise, repeat
from pathlib import Path

from smtflow.base.io.files import read_lines, split_tokens
from smtflow.language.constraints import without_constraints
from smtflow.language.tokens.casing import Casing
from smtflow.stages.recase.capitals import initial_positions
from smtflow.stages.recase.recaser import Recaser

Forms = Mapping[tuple[str, str], str]
"""A word's cased form, by the word before it and itself."""
START, ANYWHERE, IF_UNKNOWN = "\n", " ", ""
"""These stand for the word before: none, any, and any where the recaser could only guess."""


def forms_in(lines: Sequence[str], casing: Casing) -> Forms:
    """Of lines of cased tokens, the first that has a word decides."""
    forms = {}
    for tokens in map(split_tokens, reversed(lines)):
        initial, words = set(initial_positions(tokens)), map(casing.lower, tokens)
        for at, (before, word) in enumerate(pairwise([START, *words])):
            forms[before, word] = tokens[at]
            if at not in initial:
                forms[ANYWHERE, word] = tokens[at]
    return forms


def merged(parts: Iterable[Forms | None]) -> Forms:
    """Where they disagree, the last one decides."""
    return {key: form for part in parts for key, form in (part or {}).items()}


def read_forms(path: Path | None, casing: Casing) -> Iterator[Forms]:
    """Reads the output of `smtflow note-case`. Sentences beyond its end have no forms."""
    lines = read_lines(path) if path else ()
    return chain((forms_in(line.split("\t"), casing) for line in lines), repeat({}))


def with_known_forms(recaser: Recaser | None, casing: Casing, line: str, forms: Forms) -> str:
    if not forms:
        return line
    tokens = split_tokens(line)
    initial, words = set(initial_positions(tokens)), map(casing.lower, tokens)
    for at, (before, word) in enumerate(pairwise([START, *words])):
        form = forms.get((before, word)) or forms.get((ANYWHERE, word))
        if not form and recaser and not recaser.knows(word):
            form = forms.get((IF_UNKNOWN, word))
        if form and not (at in initial and form.islower()):
            tokens[at] = form
    return " ".join(tokens)


def with_case(
    recaser: Recaser | None,
    casing: Casing,
    lists: Iterable[tuple[str, Sequence[str]]],
    forms: Iterable[Forms],
) -> Iterator[tuple[str, list[str]]]:
    """Gives the hypotheses of each cased source the case that they would have as its output."""
    for (source, texts), known in zip(lists, forms, strict=False):
        if recaser:
            texts = recaser.recase(texts, sources=[without_constraints(source)] * len(texts))
        yield source, [with_known_forms(recaser, casing, text, known) for text in texts]
