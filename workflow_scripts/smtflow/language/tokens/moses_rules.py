"""All that smtflow takes from sacremoses.

For speed, two things here go beyond its documented interface. tests/text/test_moses_rules.py fails
if a release of the library changes either.
"""

from functools import cache
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from typing import Any


@cache
def tokeniser(language: str) -> Any:
    from sacremoses import MosesTokenizer

    rules = MosesTokenizer(language)
    # The library builds these sets of many thousand letters anew on every call.
    lower, letters = frozenset(rules.IsLower), frozenset(rules.IsAlpha)
    rules.islower = lower.issuperset
    rules.isanyalpha = lambda text: not letters.isdisjoint(text)
    return rules


@cache
def detokeniser(language: str) -> Any:
    from sacremoses import MosesDetokenizer

    return MosesDetokenizer(language)


@cache
def abbreviations(language: str, before_number: bool = True) -> frozenset[str] | None:
    """The library's own list, loaded without the rest of it. None if it has none, or it lies
    elsewhere. Some words, such as `No`, are abbreviations only before a number."""
    package = find_spec("sacremoses")
    places = package.submodule_search_locations if package else None
    spec = PathFinder.find_spec("_data_nonbreaking_prefixes", places or [])
    if spec is None or spec.loader is None:
        return None
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    text = getattr(module, "NONBREAKING_PREFIXES", {}).get(f"nonbreaking_prefix.{language}")
    if text is None:
        return None
    entries = (words for words in map(str.split, text.splitlines()) if words)
    return frozenset(words[0] for words in entries if before_number or len(words) == 1)
