"""Source tokens that say what their translation must hold; native/hypergraph/input.hpp obeys them.

`12⟦12¦twelve⟧` is the word `12` with two alternatives. A placeholder such as `⟪0⟫` is a word that
no model knows, and so comes out as it went in.
"""

import re
from collections.abc import Callable, Iterable

RESERVED = "⟦⟧⟪⟫¦⎵"
PLACEHOLDER = re.compile(r"⟪\d{1,9}⟫")
_CONSTRAINED = re.compile(r"([^\s()⟦]+)⟦([^\s⟧]*)⟧")


def placeholder(number: int) -> str:
    return f"⟪{number}⟫"


def constrained(source: str, alternatives: Iterable[str]) -> str:
    """Either may be several tokens. The first alternative is used where the model has none."""
    return f"{source}⟦{'¦'.join(dict.fromkeys(alternatives))}⟧".replace(" ", "⎵")


def without_constraints(line: str) -> str:
    """The line may hold tokens, a tree or a forest."""
    return _CONSTRAINED.sub(r"\1", line) if "⟦" in line else line


def replace_constraints(line: str, replace: Callable[[str, str], str]) -> str:
    """`replace` is given each constrained word and its first alternative."""
    return _CONSTRAINED.sub(
        lambda match: replace(match[1], match[2].partition("¦")[0].replace("⎵", " ")), line
    )
