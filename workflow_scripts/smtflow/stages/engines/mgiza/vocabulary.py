"""MGIZA and mkcls see a number in place of each word, so no word needs escaping."""

from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path

from smtflow.base.io.files import write_lines

_FIRST_NUMBER = 2  # 0 is the empty word, and 1 the unknown word.


class Vocabulary:
    def __init__(self, sentences: Iterable[list[str]]) -> None:
        self._counts = Counter(word for sentence in sentences for word in sentence)
        ranked = enumerate(self._counts.most_common(), _FIRST_NUMBER)
        self.numbers = {word: str(number) for number, (word, _) in ranked}

    def encode(self, sentence: list[str]) -> str:
        return " ".join(map(self.numbers.__getitem__, sentence))

    def write(self, path: Path, classes: Mapping[str, int]) -> None:
        """Write the vocabulary file, and the classes beside it, where MGIZA looks for them."""
        numbered = self.numbers.items()
        entries = (f"{number}\t{number}\t{self._counts[word]}" for word, number in numbered)
        write_lines(path, ["1\tUNK\t0", *entries])
        write_lines(
            path.with_name(f"{path.name}.classes"),
            (f"{number}\t{classes[word]}" for word, number in numbered if word in classes),
        )
