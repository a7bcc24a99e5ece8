"""How words are written for the parsers and decoders; native/hypergraph/input.hpp obeys them.

`12⟦12¦twelve⟧` is the word `12`, whose translation must hold one of two alternatives. A placeholder
such as `⟪0⟫` is a word that no model knows, and so comes out as it went in. `⟪s1⟫` and `⟪d1⟫` are a
message's first string and first number argument, which a model may know from its training text.

After `⫶` come a word's roles, as in `(⟦⫶open⟧`. Any role but a zone also makes it come out.
"""

import re
from collections.abc import Callable, Iterable

RESERVED = "⟦⟧⟪⟫¦⎵⫶"
PLACEHOLDER = re.compile(r"⟪\d{1,9}⟫")
ARGUMENT = re.compile(r"⟪[sd]\d{1,9}⟫")

OPEN, CLOSE = "open", "close"
"""The translations of the words between such a pair stay between its own."""
ORDERED = "ordered"
"""These words keep their order among each other."""
WALL = "wall"
"""No word moves across it."""
KEPT = "kept"
"""It may move freely."""
ZONE = "z"
"""With a number, this marks all words whose translations must stay side by side."""

_CONSTRAINED = re.compile(r"(?<![^\s()⟦])([^\s()⟦]+)⟦([^\s⟧]*)⟧")
_CONSTRAINT = re.compile(r"(?<=\S)⟦[^\s⟦⟧]*⟧")
_ROLES = re.compile(r"⫶([^\s⟦⟧⫶]*)⟧")
_ONLY_ZONES = re.compile(rf"⟦⫶{ZONE}\d+(?:,{ZONE}\d+)*⟧$")


def placeholder(number: int) -> str:
    return f"⟪{number}⟫"


def constrained(source: str, alternatives: Iterable[str], roles: Iterable[str] = ()) -> str:
    """An alternative may be several tokens. The first is used where the model has none."""
    inside = "¦".join(dict.fromkeys(alternatives))
    if names := ",".join(roles):
        inside += f"⫶{names}"
    return f"{source}⟦{inside}⟧".replace(" ", "⎵")


def split_constraint(token: str) -> tuple[str, tuple[str, ...]]:
    """Undoes `constrained`, and gives the word and its alternatives."""
    word, bracket, inside = token.rpartition("⟦")
    if not (word and bracket and inside.endswith("⟧")):
        return token, ()
    choices = inside[:-1].partition("⫶")[0].replace("⎵", " ")
    return word.replace("⎵", " "), tuple(filter(None, choices.split("¦")))


def roles_of(token: str) -> list[str]:
    return found[1].split(",") if token.endswith("⟧") and (found := _ROLES.search(token)) else []


def split_zones(token: str) -> tuple[str, str]:
    """Parts a word from its zones, if it has no other constraint and so may be split further."""
    found = _ONLY_ZONES.search(token, 1) if token.endswith("⟧") else None
    return (token[: found.start()], found[0]) if found else (token, "")


def meets_constraints(line: str, translation: str) -> bool:
    """Whether the translation's tokens hold one alternative of each word that has any."""
    text = f" {translation} ".replace(" ", "⎵")
    choices = (match[2].partition("⫶")[0] for match in _CONSTRAINED.finditer(line))
    return all(any(f"⎵{e}⎵" in text for e in own.split("¦")) for own in choices if own)


def settled_words(line: str) -> tuple[set[str], set[str]]:
    """The words that have alternatives, such as a glossary's terms, and those alternatives."""
    pairs = [(e[1], own) for e in _CONSTRAINED.finditer(line) if (own := e[2].partition("⫶")[0])]
    sources = {source for source, _ in pairs}
    return sources, {word for _, own in pairs for word in re.split("[¦⎵]", own)}


def without_constraints(line: str) -> str:
    """The line may hold tokens, a tree or a forest."""
    return _CONSTRAINT.sub("", line) if "⟦" in line else line


def replace_constraints(line: str, replace: Callable[[str, str], str]) -> str:
    """`replace` is given each word that has alternatives, and the first of them. Roles go."""
    line = _ROLES.sub("⟧", line).replace("⟦⟧", "") if "⫶" in line else line
    return _CONSTRAINED.sub(
        lambda match: replace(match[1], match[2].partition("¦")[0].replace("⎵", " ")), line
    )
