"""The served models, by the languages that a client names."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from starlette.exceptions import HTTPException

from smtflow.base.codes import base_language
from smtflow.base.errors import InputError
from smtflow.files.reading.languages import name_in_english
from smtflow.runtime.translator import Translator
from smtflow.serve.codes import Tag

_TELLING_CHARACTERS = 2000


@dataclass
class _Served:
    translator: Translator

    def __post_init__(self) -> None:
        self.tags = Tag.of(self.translator.source_language), Tag.of(self.translator.target_language)
        self.codes = str(self.tags[0]), str(self.tags[1])
        self._is_latin = self.translator.text.latin_sides

    def fit(self, side: int, code: str) -> int:
        return Tag.of(code).fit(self.tags[side], self._is_latin[side])


class Models:
    def __init__(self, translators: Sequence[Translator]) -> None:
        self._served = list(map(_Served, translators))
        pairs = [each.codes for each in self._served]
        for pair in (pair for pair in pairs if pairs.count(pair) > 1):
            problem = f"two of the models translate {'-'.join(pair)}"
            raise InputError(problem, "Serve one of them on another --port.")

    @property
    def first(self) -> Translator:
        return self._served[0].translator

    def replace(self, index: int, translator: Translator) -> None:
        """Requests in hand go on with the old one."""
        if (new := _Served(translator)).codes != self._served[index].codes:
            problem = f"now translates {'-'.join(new.codes)}"
            raise InputError(problem, "Restart the server to serve that.", "the model")
        self._served[index] = new

    def languages(self) -> list[dict[str, object]]:
        targets: dict[str, list[str]] = defaultdict(list)
        for each in self._served:
            targets[each.codes[0]].append(each.codes[1])
        return [
            {"code": code, "name": name_in_english(code), "targets": targets[code]}
            for code in self.codes(0, 1)
        ]

    def codes(self, *sides: int) -> list[str]:
        """Side 0 has the source languages, and side 1 the target languages."""
        return list(dict.fromkeys(each.codes[side] for each in self._served for side in sides))

    def sources(self, target: str | None = None) -> list[str]:
        if target is None:
            return self.codes(0)
        self._require(target)
        if sources := [each.codes[0] for each in self._served if each.fit(1, target)]:
            return list(dict.fromkeys(sources))
        raise HTTPException(400, f"{target} is not available as a target language")

    def serves(self, source: str, target: str) -> bool:
        return any(each.fit(0, source) and each.fit(1, target) for each in self._served)

    def find(self, source: str, target: str) -> Translator:
        best = max(self._served, key=lambda each: each.fit(0, source) * each.fit(1, target))
        if best.fit(0, source) and best.fit(1, target):
            return best.translator
        self._require(source)
        self._require(target)
        raise HTTPException(400, f"{target} is not available as a target language from {source}")

    def for_text(self, text: str, source: str, target: str) -> tuple[Translator, dict[str, object]]:
        """Finds the source language if it is `auto`, and then says which it found."""
        detected = detect(text, self.sources(target)) if source.lower() == "auto" else {}
        return self.find(str(detected.get("language", source)), target), detected

    def _require(self, code: str) -> None:
        if not any(each.fit(side, code) for each in self._served for side in (0, 1)):
            raise HTTPException(400, f"{code[:40]!a} is not supported".replace("'", ""))


def detect(text: str, candidates: Sequence[str]) -> dict[str, object]:
    """The likeliest candidate, and its percentage among them.

    One that the identifier does not know stands for all languages that are no candidates.
    """
    if len(candidates) == 1:
        return {"confidence": 100.0, "language": candidates[0]}
    import numpy as np
    from py3langid import langid

    ranked = langid.rank(text[:_TELLING_CHARACTERS].encode(errors="replace").decode())
    scores = {base_language(code): score for code, score in reversed(ranked)}
    known = set(map(base_language, candidates))
    other = max(score for code, score in scores.items() if code not in known)
    logs = np.array([scores.get(base_language(code), other) for code in candidates], float)
    confidence = 100 / np.exp(logs - logs.max()).sum()
    return {"confidence": round(float(confidence), 1), "language": candidates[int(logs.argmax())]}
