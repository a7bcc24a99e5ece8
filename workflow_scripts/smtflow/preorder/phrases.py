"""The source phrases of a phrase table, for the ITG parser's membership feature."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from smtflow.errors import InputError
from smtflow.text.decoding import read_user_lines
from smtflow.text.files import read_lines, split_tokens
from smtflow.text.tokenise import unescape_moses

LONGEST_PHRASE = 7


def read_source_phrases(table: Path, text: Path) -> Iterator[str]:
    """Only those that the training text repeats: others would give away their sentence's links."""
    wanted = _repeated_phrases(text)
    for number, line in enumerate(read_user_lines(table), 1):
        source, *others = line.split(" ||| ", 2)
        if len(others) < 2:
            raise InputError(
                "is not 'source ||| target ||| scores'",
                "Give a phrase table in Moses's text format.",
                table,
                number,
            )
        phrase = unescape_moses(source) if "&" in source and source not in wanted else source
        if phrase in wanted:
            wanted.remove(phrase)
            yield phrase


def _repeated_phrases(text: Path) -> set[str]:
    repeated: set[str] = set()
    for length in range(1, LONGEST_PHRASE + 1):
        counts = Counter(
            " ".join(words[start : start + length])
            for words in map(split_tokens, read_lines(text))
            for start in range(len(words) - length + 1)
        )
        repeated.update(phrase for phrase, count in counts.items() if count > 1)
    return repeated
