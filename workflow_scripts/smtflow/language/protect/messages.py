"""The arguments and accelerators of software messages, which training and translating see alike."""

import html
import re
from collections.abc import Iterable
from html.entities import html5

import regex

from smtflow.language.constraints import PLACEHOLDER
from smtflow.language.protect import spans
from smtflow.language.protect.lines import Kept
from smtflow.language.vocabulary import Vocabulary

_MAY_BE_MESSAGE = re.compile(r"[%{$&_~<\\]|\[X")
_ENTITY = re.compile(r"&(#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|\w{2,31});")
_PAIRED_TAG = re.compile(r"</([\w:-]+)>")
_MARKED_WORD = regex.compile(
    r"(?<![\w~&\\/-])(?P<before>\p{L}[\p{L}'’-]{0,40})?(?P<mark>[_&~])"
    r"(?P<after>\p{L}[\p{L}\p{M}\d]{0,40}|(?<=^_|\s_)\d)(?![\w;=/]|\(\))"
)
# Where a language has no such letter, a label ends in `(&H)` or `(_H)`.
_ADDED_ACCELERATOR = re.compile(r" ?\([_&~][A-Za-z0-9]\)")
_LONGEST_LABEL = 120


def argument_tokens(numbers: Iterable[int], kept: list[Kept]) -> dict[int, str]:
    """Names the arguments among one sentence's spans, such as `⟪s1⟫`.

    Each is ranked among those of its role, by its own name or number, or else by its place. So a
    message and its translation get the same names, in whatever order they have their arguments.
    """
    keys: dict[int, tuple[object, ...]] = {}
    for number in (number for number in numbers if kept[number].is_argument):
        name = re.findall(r"\d+|[^\W\d]+", kept[number].text)
        natural = [(len(part) * part.isdigit(), part) for part in name]
        keys[number] = (0, number) if kept[number].series else (1, *natural)
    names: dict[int, str] = {}
    for role in (spans.STRING, spans.NUMBER):
        own = [number for number in keys if kept[number].role == role]
        ranks = {key: rank for rank, key in enumerate(sorted({keys[each] for each in own}), 1)}
        names |= {number: f"⟪{role}{ranks[keys[number]]}⟫" for number in own}
    return names


def take_accelerator(text: str, vocabulary: Vocabulary | None) -> tuple[str, str]:
    """Returns a label without its accelerator's mark, and that mark with its letter.

    Inside a word, a mark may as well be part of a name such as `user_id`. The vocabulary tells
    which. Training has none, and loses little by taking such a name for a label.
    """
    found = [] if len(text) > _LONGEST_LABEL else list(_MARKED_WORD.finditer(text))
    found = [each for each in found if not _is_abbreviation(each)]
    if len(found) != 1 or not spans.is_free(text, *(match := found[0]).span("mark")):
        return text, ""
    before, after = match["before"] or "", match["after"]
    if text.count("_") > 1 and match["mark"] == "_":
        return text, ""
    if before and not _is_one_word(text, before, after, vocabulary):
        return text, ""
    return text[: match.start("mark")] + text[match.end("mark") :], match["mark"] + after[0]


def _is_abbreviation(match: regex.Match[str]) -> bool:
    """`R&D` and `AT&T` have no accelerator."""
    return bool(match["before"]) and match["mark"] == "&" and match[0].isupper()


def _is_one_word(text: str, before: str, after: str, vocabulary: Vocabulary | None) -> bool:
    if after[0].isupper() and before[-1].islower():
        return False
    is_label = not text[0].islower() and not (text.endswith(".") and not text.endswith(".."))
    if vocabulary is None:
        return is_label
    stem = re.split("['’-]", before)[-1]
    if not stem or vocabulary.knows(stem + after):
        return True
    are_words = min(len(stem), len(after)) > 2 and all(map(vocabulary.knows, (stem, after)))
    is_likely = (stem[0].isupper() and not after[1:].isupper()) or min(len(stem), len(after)) == 1
    return is_label and not are_words and (is_likely or not vocabulary.knows_any(stem, after))


def with_accelerator(text: str, accelerator: str) -> str | None:
    """Marks the same letter if the text has it, best at a word's start, or else the first."""
    mark, letter = accelerator[0], re.escape(accelerator[1])
    for pattern in (rf"\b{letter}", letter, "[a-z]", r"[^\W\d_]"):
        if found := re.search(rf"(?<![⟪\d])(?={pattern})(?!\d+⟫)", text, re.IGNORECASE):
            return text[: found.start()] + mark + text[found.start() :]
    return None


def as_models_see_it(line: str) -> str:
    """Prepares a line of training text as translating prepares its input.

    Entities become their characters. Arguments become their names, and accelerators and pairs of
    tags go.
    """
    if not _MAY_BE_MESSAGE.search(line):
        return line
    for _ in range(2):  # Crawled text is often escaped twice.
        line = _ENTITY.sub(_character, line)
    line, _ = take_accelerator(_ADDED_ACCELERATOR.sub("", line), None)
    kept: list[Kept] = []
    masked, paired = spans.mask_found(line, spans.find(line, None), kept), _PAIRED_TAG.findall(line)
    names = argument_tokens(range(len(kept)), kept)

    def written(match: re.Match[str]) -> str:
        span = kept[number := int(match[0][1:-1])]
        tag = re.match(r"</?([\w:-]+)", span.text)
        is_dropped = span.role == spans.BREAK or (tag and tag[1] in paired)
        return " " * (span.role == spans.BREAK) if is_dropped else names.get(number, span.text)

    return " ".join(spans.set_apart(PLACEHOLDER.sub(written, masked)).split())


def _character(match: re.Match[str]) -> str:
    return html.unescape(match[0]) if match[1][0] == "#" or f"{match[1]};" in html5 else match[0]
