"""Cutting a pair of paragraphs into pairs of sentences, where that is safe."""

from collections.abc import Sequence

import regex

_AFTER_TOKENS = regex.compile(
    r"""(?<=(?:^| )\p{Sentence_Terminal}(?: (?:[)\]]|￭["']))?) (?![.!?)\]]|￭)"""
)
_AFTER_TEXT = regex.compile(
    r"""(?<=[\p{Ll}\p{Lo}\p{M}]{2}[)"”“»]?\p{Sentence_Terminal}[)"”“»]?)"""
    r"""(?<!\b\p{Lu}\p{Ll}{0,2}\.) (?=["„“«¿¡]?[\p{Lu}\p{Lo}])|(?<=[。！？])(?=\w)"""
)
_LARGEST_RATIO = 2.0
_SLACK_CHARACTERS = 15


def sentence_pairs(pair: Sequence[str], is_tokenised: bool) -> list[list[str]]:
    """Both sides must have equally many sentences, of matching lengths. Else it stays whole."""
    first, second = ((_AFTER_TOKENS if is_tokenised else _AFTER_TEXT).split(side) for side in pair)
    if len(first) != len(second) or not all(pair):
        return [list(pair)]
    scale = len(pair[1]) / len(pair[0])
    for ours, theirs in zip(first, second, strict=True):
        lengths = len(ours) * scale + _SLACK_CHARACTERS, len(theirs) + _SLACK_CHARACTERS
        if max(lengths) > _LARGEST_RATIO * min(lengths):
            return [list(pair)]
    return list(map(list, zip(first, second, strict=True)))
