"""Remembering what was made of a word, in bounded memory."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])
_LONGEST_WORD = 64


def cached_by_word(size: int) -> Callable[[_Function], _Function]:
    """`lru_cache` for a function whose first argument is a word, of whatever length."""

    def decorate(function: _Function) -> _Function:
        cached = lru_cache(size)(function)

        @wraps(function)
        def call(word: str, *others: Any) -> Any:
            return (cached if len(word) <= _LONGEST_WORD else function)(word, *others)

        return cast(_Function, call)

    return decorate
