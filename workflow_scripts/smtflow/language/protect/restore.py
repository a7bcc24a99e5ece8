"""Putting back what the placeholders of a translation stand for."""

import re
from collections import defaultdict

from smtflow.language.constraints import PLACEHOLDER
from smtflow.language.protect.lines import Kept
from smtflow.language.segments import Code, Segment

_WITH_SPACES = re.compile(rf"( ?)({PLACEHOLDER.pattern})( ?)")


def unmask(text: str, kept: list[Kept]) -> str:
    """Puts the spans back into text whose order and spaces are still the source's."""

    def original(match: re.Match[str]) -> str:
        number = int(match[0][1:-1])
        return kept[number].text if number < len(kept) else match[0]

    return PLACEHOLDER.sub(original, text)


def restored(text: str, kept: list[Kept]) -> Segment:
    """Tags and `%s` take their places in the source's order, so pairs stay nested."""
    found = [int(token[1:-1]) for token in PLACEHOLDER.findall(text)]
    waiting = defaultdict(list)
    for number in sorted((each for each in found if each < len(kept)), reverse=True):
        waiting[kept[number].series].append(number)
    parts: list[str] = []
    codes: list[Code] = []
    end = 0
    for match, number in zip(_WITH_SPACES.finditer(text), found, strict=True):
        if number >= len(kept):
            continue
        series = kept[number].series
        item = kept[waiting[series].pop() if series else number]
        parts.append(text[end : match.start()])
        if item.joins_left:  # The space before it may be the one after the last placeholder.
            parts[-2:] = ["".join(parts[-2:]).rstrip(" ")]
        parts += ["" if item.joins_left else match[1], item.text]
        parts.append("" if item.joins_right else match[3])
        codes += item.codes
        end = match.end()
    return Segment("".join(parts) + text[end:], codes)


def codes_in(masked: str, kept: list[Kept]) -> tuple[Code, ...]:
    return tuple(
        code for each in PLACEHOLDER.findall(masked) for code in kept[int(each[1:-1])].codes
    )
