"""The stretches of raw text that pass byte for byte: addresses, placeholders, tags and the like."""

from collections.abc import Iterator
from itertools import islice

import regex

from smtflow.language.constraints import PLACEHOLDER, placeholder
from smtflow.language.protect.lines import Kept
from smtflow.language.protect.numbers import Numbers
from smtflow.language.protect.patterns import LETTER, span_pattern
from smtflow.language.segments import STAND_IN, Code

TAGS = "tags"
_ORDINARY = regex.compile(r"""(?:[\p{L}\p{M} ,;!?()"'„“”‘’«»¿¡–—]|[.:](?: |$)|-(?!-))*+""")
_JOINT = regex.compile(rf"(?<={LETTER}|⟫)(?=⟪)|(?<=⟫)(?={LETTER})", regex.V1)
_CODE = regex.compile(f"{STAND_IN}|{PLACEHOLDER.pattern}")


def mask(
    text: str, numbers: Numbers | None, kept: list[Kept], codes: Iterator[Code] | None = None
) -> str:
    """Puts a placeholder in the text for each such stretch, which joins `kept`.

    `codes` are those of the text's stand-ins. Without `numbers`, nothing but they is protected.
    """
    parts: list[str] = []
    end = 0
    if numbers is None:
        stretches = ((each.start(), each.end(), Kept(each[0])) for each in _CODE.finditer(text))
    else:
        stretches = (each for each in _find(text, numbers) if codes or each[2].text != STAND_IN)
    for start, stop, found in () if _ORDINARY.fullmatch(text) else stretches:
        if own := tuple(islice(codes or (), found.text.count(STAND_IN))):
            like = own[0] if found.text == STAND_IN else found
            found = Kept(found.text, like.series, like.joins_left, like.joins_right, own)
        if parts and start == end and found.series == (last := kept[-1]).series:
            sides = last.joins_left, found.joins_right
            kept[-1] = Kept(last.text + found.text, last.series, *sides, last.codes + found.codes)
        else:
            parts += [text[end:start], placeholder(len(kept))]
            kept.append(found)
        end = stop
    return "".join(parts) + text[end:]


def set_apart(masked: str) -> str:
    """So that no tokeniser marks a word as joined to a placeholder."""
    return _JOINT.sub(" ", masked) if "⟪" in masked else masked


def _find(text: str, numbers: Numbers) -> Iterator[tuple[int, int, Kept]]:
    position = 0
    while match := span_pattern().search(text, position):
        start, position = match.span()
        if match["address"]:
            address = _without_final_punctuation(match[0])
            position = start + len(address)
            yield start, position, Kept(address)
        elif match["tag"]:
            left, right = text[start - 1 : start].strip(), text[position : position + 1].strip()
            sides = joins(left, right), joins(right, left)
            yield start, position, Kept(match[0], TAGS, *sides)
        elif match["amount"]:
            yield start, position, Kept(numbers.convert(match[0]))
        elif not (match["whole"] and numbers.is_number(match[0])):
            yield start, position, Kept(match[0], "printf" if match["printf"] else "")


def joins(neighbour: str, other: str) -> bool:
    """In `word</b>.` the tag joins only the word, since the stop may end up elsewhere."""
    return bool(neighbour) and (neighbour.isalnum() or not other.isalnum())


def _without_final_punctuation(address: str) -> str:
    while True:
        opening = {")": "(", "]": "[", "}": "{"}.get(address[-1])
        is_unmatched = opening and address.count(opening) < address.count(address[-1])
        if not (is_unmatched or address[-1] in ".,;:!?'’‘…"):
            return address
        address = address[:-1]
