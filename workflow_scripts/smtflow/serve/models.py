"""The served models, by the languages that a client names."""

from collections import defaultdict
from collections.abc import Sequence

from starlette.exceptions import HTTPException

from smtflow.base.codes import base_language, subtags
from smtflow.base.errors import InputError
from smtflow.files.reading.languages import name_in_english
from smtflow.runtime.translator import Translator

_TELLING_CHARACTERS = 2000


class Models:
    def __init__(self, translators: Sequence[Translator]) -> None:
        self.first = translators[0]
        self._by_pair: dict[tuple[str, str], Translator] = {}
        for translator in translators:
            pair = translator.source_language, translator.target_language
            if self._by_pair.setdefault(pair, translator) is not translator:
                problem = f"two of the models translate {'-'.join(pair)}"
                raise InputError(problem, "Serve one of them on another --port.")

    def languages(self) -> list[dict[str, object]]:
        targets: dict[str, list[str]] = defaultdict(list)
        for source, target in self._by_pair:
            targets[source].append(target)
        codes = dict.fromkeys(code for pair in self._by_pair for code in pair)
        return [
            {"code": code, "name": name_in_english(code), "targets": targets[code]}
            for code in codes
        ]

    def sources(self, target: str | None = None) -> list[str]:
        pairs = list(self._by_pair)
        if target is not None:
            code = _match(target, [each for _, each in pairs])
            pairs = [pair for pair in pairs if pair[1] == code]
        return list(dict.fromkeys(source for source, _ in pairs))

    def find(self, source: str, target: str) -> Translator:
        codes = [code for pair in self._by_pair for code in pair]
        if translator := self._by_pair.get((_match(source, codes), _match(target, codes))):
            return translator
        raise HTTPException(400, f"{target} is not available as a target language from {source}")


def _match(code: str, served: Sequence[str]) -> str:
    """`fra` and `fr-CA` find `fr`, unless a model has that very code."""
    parts = subtags(code.lower())
    exact = [each for each in served if subtags(each.lower()) == parts]
    alike = [each for each in served if len(code) < 20 and _is_alike(each, parts[0])]
    if not exact + alike:
        raise HTTPException(400, f"{code[:40]} is not supported")
    return (exact + alike)[0]


def _is_alike(code: str, language: str) -> bool:
    return len(language) in (2, 3) and base_language(code) == base_language(language)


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
