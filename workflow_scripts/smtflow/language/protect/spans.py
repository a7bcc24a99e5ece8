"""The stretches of raw text that pass byte for byte: addresses, placeholders, tags and the like."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

import regex

from smtflow.language.constraints import PLACEHOLDER, WALL, placeholder
from smtflow.language.protect.lines import Kept
from smtflow.language.protect.numbers import Numbers
from smtflow.language.protect.patterns import ENDLESS_RUN, LETTER, span_pattern
from smtflow.language.segments import STAND_IN, Code

TAGS, PRINTF = "tags", "printf"
"""The two series whose spans keep their order."""
STRING, NUMBER = "s", "d"
"""The roles of a message's arguments."""
NAME = "name"
BREAK = "break"
"""The role of an escaped line end or tab, at which one text ends and another starts."""

Found = tuple[int, int, Kept]

_ORDINARY = regex.compile(r"""(?:[\p{L}\p{M} ,!?()"'„“”‘’«»¿¡–—]|[.:;](?: |$)|-(?!-))*+""")
_JOINT = regex.compile(rf"(?<={LETTER}|⟫)(?=⟪)|(?<=⟫)(?={LETTER})", regex.V1)
_CODE = regex.compile(f"{STAND_IN}|{PLACEHOLDER.pattern}")
_COUNTS = re.compile(r"^%.*(?:[diufgxX]|PRI\w+>)$|^\{(?:#|\w+ *, *number)|count|num\b")
_AROUND_ARGUMENTS = {
    "''",
    '""',
    "‘’",
    "“”",
    "„“",
    "„”",
    "‚‘",
    "«»",
    "»«",
    "`'",
    "<>",
    "()",
    "[]",
    "「」",
}
_AFFIX = re.compile(r"[A-Za-z]{1,3}(?![^\W\d])")
_NEARBY = 400


def mask(
    text: str, numbers: Numbers | None, kept: list[Kept], codes: Iterator[Code] | None = None
) -> str:
    """Puts a placeholder in the text for each such stretch, which joins `kept`.

    `codes` are those of the text's stand-ins. Without `numbers`, nothing but they is protected.
    """
    if numbers is None:
        found = ((each.start(), each.end(), Kept(each[0])) for each in _CODE.finditer(text))
    else:
        found = (each for each in find(text, numbers) if codes or each[2].text != STAND_IN)
    return mask_found(text, found, kept, codes)


def mask_found(
    text: str, found: Iterable[Found], kept: list[Kept], codes: Iterator[Code] | None = None
) -> str:
    """Spans of one kind that touch each other become one."""
    parts: list[str] = []
    end = 0
    for start, stop, span in found:
        if own := tuple(islice(codes or (), span.text.count(STAND_IN))):
            if span.text == STAND_IN:
                (code,) = own
                span = Kept(
                    STAND_IN, code.series, code.joins_left, code.joins_right, own, code.role
                )
            span = replace(span, codes=own)
        last = kept[-1] if parts and start == end and len(kept[-1].text) < _NEARBY else None
        if last and (span.series, span.role) == (last.series, last.role):
            both, own = last.text + span.text, last.codes + span.codes
            kept[-1] = replace(last, text=both, codes=own, joins_right=span.joins_right)
        else:
            parts += [text[end:start], placeholder(len(kept))]
            kept.append(span)
        end = stop
    return "".join(parts) + text[end:]


def set_apart(masked: str) -> str:
    """Puts spaces round placeholders, so that no tokeniser marks a word as joined to one."""
    return _JOINT.sub(" ", masked) if "⟪" in masked else masked


def is_free(text: str, start: int, end: int) -> bool:
    """Whether no span holds this place, other than a number or a word with an underscore."""
    first = max(0, start - _NEARBY)
    for match in span_pattern().finditer(text[first : end + _NEARBY]):
        if first + match.start() < end and start < first + match.end():
            is_weak = any(match[kind] for kind in ("snake", "whole", "amount", "symbol"))
            if not is_weak:
                return False
    return True


def find(text: str, numbers: Numbers | None) -> Iterator[Found]:
    """Without `numbers`, amounts stay as they are written."""
    end = 0
    for run in ENDLESS_RUN.finditer(text):
        yield from _find(text, end, run.start(), numbers)
        yield run.start(), run.end(), Kept(run[0])
        end = run.end()
    if end or not _ORDINARY.fullmatch(text) or "D:" in text:
        yield from _find(text, end, len(text), numbers)


def _find(text: str, position: int, end: int, numbers: Numbers | None) -> Iterator[Found]:
    taken, quotes_from, quotes = position, position, 0
    while match := span_pattern().search(text, position, end):
        start, position = match.span()
        span = Kept(match[0])
        if match["inches"]:
            # A number before a quote is in inches, unless the quote closes a quotation.
            quotes += sum(map(text[quotes_from:start].count, '"„“”'))
            quotes_from = position if quotes % 2 == 0 else start
            if quotes % 2:
                position -= 1
                continue
        if match["address"]:
            span = Kept(_without_final_punctuation(match[0]))
            position = start + len(span.text)
        elif match["tag"] or match["break"] or match[0] in (r"\N", r"\h"):
            role = BREAK if match["break"] else WALL if match["wall"] else ""
            span = Kept(match[0], TAGS, *_sides(text, start, position, bool(role)), role=role)
        elif match["wall"]:
            span = Kept(match[0], role=WALL)
        elif match["named"] or match["printf"] or match["field"]:
            start, position, span = _argument(text, match, taken, end)
        elif numbers and (match["amount"] or match["inches"]):
            span = Kept(numbers.convert(match[0]))
        elif numbers and match["whole"] and numbers.is_number(match[0]):
            continue
        taken = position
        yield start, position, span


def _argument(text: str, match: regex.Match[str], first: int, last: int) -> Found:
    """The span takes in an affix as in `%dth`, and the quotes or brackets that hold only it."""
    start, end = match.span()
    if affix := _AFFIX.match(text, end, last):
        end = affix.end()
    while first < start and end < last and text[start - 1] + text[end] in _AROUND_ARGUMENTS:
        start, end = start - 1, end + 1
    if start - 2 >= first and (text[start - 2 : start], text[end : end + 2]) == ("« ", " »"):
        start, end = start - 2, end + 2
    neighbours = text[start - 1 : start], text[end : end + 1]
    left, right = (each.isalnum() or each == "%" for each in neighbours)
    series, role = PRINTF * bool(match["printf"]), NUMBER if _COUNTS.search(match[0]) else STRING
    return start, end, Kept(text[start:end], series, left, right, role=role)


def bare_argument(text: str) -> str:
    """An argument's span without the quotes, brackets or affix that it took in."""
    found = (each for each in span_pattern().finditer(text.strip("<>")))
    return next((e[0] for e in found if e["named"] or e["printf"] or e["field"]), text)


def _sides(text: str, start: int, end: int, is_tight: bool) -> tuple[bool, bool]:
    left, right = text[start - 1 : start].strip(), text[end : end + 1].strip()
    return (bool(left), bool(right)) if is_tight else (joins(left, right), joins(right, left))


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
