"""The tokens that stand in for rare and unseen words.

On the lowercased side a stand-in tells how likely the spelling makes a capital, and on the cased
side whether there is one. So the decoder weighs spelling against context. Both keep the word's last
letters, which often mark its inflection.
"""

from bisect import bisect

_LEVELS = (0.03, 0.1, 0.25, 0.5, 0.75, 0.9, 0.97)
_ENDING_LETTERS = 1
CAPITAL = "UC:"
_SMALL = "LC:"


def has_case(word: str) -> bool:
    return word[:1].islower()


def source_stand_in(word: str, capital_probability: float) -> str:
    return f"RW:{bisect(_LEVELS, capital_probability)}:{word[-_ENDING_LETTERS:]}"


def target_stand_in(word: str, capital: bool) -> str:
    return (CAPITAL if capital else _SMALL) + word[-_ENDING_LETTERS:]
