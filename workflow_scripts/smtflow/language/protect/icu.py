"""ICU's plural and select arguments, whose branches are messages of their own."""

import re
from collections.abc import Callable, Sequence

from smtflow.language.protect.patterns import ICU_CHOICE

_CHOICE = re.compile(ICU_CHOICE)
_NUMBER_SIGN = "{#}"


def has_branches(line: str) -> bool:
    return "{" in line and bool(_CHOICE.search(line))


def with_translated_branches(
    lines: Sequence[str], translate: Callable[[list[str]], list[str]]
) -> list[str]:
    """Translates only the branches. The whole argument is then protected like any other."""
    split = list(map(_parts, lines))
    branches = iter(translate([branch for parts in split for branch in parts[1::2]]))
    for parts in split:
        parts[1::2] = (_unquoted(next(branches), old) for old in parts[1::2])
    return ["".join(parts).replace(_NUMBER_SIGN, "#") for parts in split]


def _parts(line: str) -> list[str]:
    """Cuts a line into what stays and a branch, in turn."""
    parts, end = [], 0
    for choice in _CHOICE.finditer(line):
        depth, counts = 0, not re.match(r"\{[^,]*,\s*select\s*,", choice[0])
        for brace in re.finditer("[{}]", choice[0]):
            depth += 1 if brace[0] == "{" else -1
            if (brace[0], depth) in (("{", 2), ("}", 1)):
                cut = choice.start() + (brace.end() if depth == 2 else brace.start())
                part, end = line[end:cut], cut
                is_counted = counts and depth == 1 and not has_branches(part)
                parts.append(re.sub("(?<!{)#", _NUMBER_SIGN, part) if is_counted else part)
    return [*parts, line[end:]]


def _unquoted(translation: str, source: str) -> str:
    """In ICU, an apostrophe before a brace would start quoted text."""
    return without_new_quoting(f"{translation}}}", f"{source}}}")[:-1]


def without_new_quoting(translation: str, source: str) -> str:
    return translation if re.search("'[{}]", source) else re.sub("'(?=[{}])", "’", translation)
