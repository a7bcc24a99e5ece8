"""The spelling under which the parser looks a word up. Trees keep the words as they came."""

import re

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
_VARIANT = re.compile(f"(?<![^ ])(?:{'|'.join(map(re.escape, _SPELLINGS))})(?![^ ])")


def lookup_forms(line: str) -> str:
    """Lowercase, with one kind of dash, quote and bracket. The number of tokens stays."""
    return _VARIANT.sub(lambda match: _SPELLINGS[match[0]], line.lower())
