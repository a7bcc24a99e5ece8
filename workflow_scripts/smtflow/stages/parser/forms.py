"""The spelling under which the parser looks a word up. Trees keep the words as they came."""

import re

from smtflow.language.constraints import without_constraints
from smtflow.language.tokens.spacing import JOIN

_SPELLINGS = {
    **dict.fromkeys(("-", "–", "—"), "--"),
    **dict.fromkeys(("„", "“", "”", "«", "»", "``", "''", "&quot;"), '"'),
    **dict.fromkeys(("‚", "‘", "’", "&apos;"), "'"),
    **dict.fromkeys(("[", "{", "&#91;", "-lrb-"), "("),
    **dict.fromkeys(("]", "}", "&#93;", "-rrb-"), ")"),
    "…": "...",
    "&amp;": "&",
    "&lt;": "<",
    "&gt;": ">",
    "&#124;": "|",
}
_MARK = re.compile(f"{JOIN}(?=[^ {JOIN}])|(?<=[^ {JOIN}]){JOIN}")
_VARIANT = re.compile(f"(?<![^ ])(?:{'|'.join(map(re.escape, _SPELLINGS))})(?![^ ])")


def lookup_forms(line: str) -> str:
    """Lowercase, with one kind of dash, quote and bracket. The number of tokens stays."""
    line = _MARK.sub("", without_constraints(line))
    return _VARIANT.sub(lambda match: _SPELLINGS[match[0]], line.lower())
