"""From the decoders' lowercased tokens to ordinary text."""

from collections.abc import Sequence
from pathlib import Path

from smtflow.recase.capitals import initial_positions
from smtflow.recase.recaser import Recaser
from smtflow.text.files import split_tokens
from smtflow.text.tokenise import detokenise, lowercase


class Finisher:
    def __init__(self, language: str, recaser: Path | None) -> None:
        """Without a recaser the text stays lowercased."""
        self._language = language
        self._recaser = Recaser(recaser) if recaser else None

    def finish(
        self, lines: Sequence[str], sources: Sequence[str] | None = None, threads: int = 1
    ) -> list[str]:
        """`sources` are the tokenised source lines with their case."""
        if self._recaser:
            lines = self._recaser.recase(lines, threads)
            if sources is not None:
                pairs = zip(lines, sources, strict=True)
                lines = [copy_names(line, source, self._recaser) for line, source in pairs]
        return [detokenise(line, self._language) for line in lines]


def copy_names(line: str, source: str, recaser: Recaser) -> str:
    """A word that the recaser could only guess at takes the capitals that the source gave it."""
    words = split_tokens(source)
    initial = set(initial_positions(words))
    names = {
        lowercase(word): word
        for position, word in enumerate(words)
        if any(map(str.isupper, word[1:] if position in initial else word))
        and not recaser.knows(lowercase(word))
    }
    return " ".join(names.get(lowercase(token), token) for token in split_tokens(line))
