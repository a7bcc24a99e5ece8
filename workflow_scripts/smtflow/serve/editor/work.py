"""One document in the editor. Only the user's edits are stored, and all else is translated anew."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from smtflow.files.documents.unit import Unit
from smtflow.runtime.documents import fill
from smtflow.runtime.memory.exact import as_written
from smtflow.runtime.results import Match
from smtflow.runtime.translator import Pause, Translator
from smtflow.serve.editor.markers import Markers, without_markers
from smtflow.serve.shelf import Shelf, Stored
from smtflow.serve.uploads import opened

_LEAST_SHOWN_MATCH = 0.5
_ALTERNATIVES, _EXAMPLES = 6, 8

Json = dict[str, Any]


class Work:
    def __init__(self, shelf: Shelf, address: str, stored: Stored) -> None:
        self._shelf, self._address, self.stored = shelf, address, stored
        self.units = opened(stored).units
        self._markers = [Markers(unit.source) for unit in self.units]

    def _edits(self) -> dict[int, tuple[str, bool]]:
        """An edit finds its segment by its source, should a later release count them otherwise."""
        edits, strays, sources = {}, {}, [each.text for each in self._markers]
        for number, (source, text, is_confirmed) in self._shelf.edits(self._address).items():
            if sources[number : number + 1] == [source]:
                edits[number] = text, is_confirmed
            else:
                strays[source] = text, is_confirmed
        return {at: strays[e] for at, e in enumerate(sources) if e in strays} | edits

    def segments(self) -> list[Json]:
        rows: list[Json] = [{"source": e.text, "context": e.source.context} for e in self._markers]
        for number, (text, is_confirmed) in self._edits().items():
            problems = self._markers[number].problems(text)
            rows[number] |= {"text": text, "confirmed": is_confirmed, "problems": problems}
        return rows

    def drafts(self, translator: Translator, numbers: Sequence[int], pause: Pause) -> list[Json]:
        sources = [self.units[number].source for number in numbers]
        drafts = []
        for number, (target, best) in zip(
            numbers, translator.reviewed_segments(sources, 1, pause), strict=True
        ):
            unit, markers = self.units[number], self._markers[number]
            is_message = unit.source.verbatim is not None
            text = replace(unit, target=target).written() if is_message else markers.shown(target)
            plain = without_markers(markers.text)
            drafts.append(
                {
                    "number": number,
                    "draft": text,
                    "confidence": best.confidence,
                    "unknown": best.unknown_words,
                    "doubtful": best.doubtful_words,
                    "match": _described(best.match, plain),
                    "terms": translator.terms_in(plain),
                }
            )
        return drafts

    def edit(self, number: int, text: str, is_confirmed: bool, learner: Translator | None) -> Json:
        """The model learns a confirmed translation, unless that is broken."""
        markers = self._markers[number]
        problems = markers.problems(text)
        self._shelf.edit(self._address, number, markers.text, text, is_confirmed)
        is_learnt = bool(learner and is_confirmed and not problems)
        if learner and is_learnt:
            pair = as_written(markers.source), as_written(markers.parsed(text))
            learner.learn(*pair, context=markers.source.context, origin=self.stored.name)
        return {"problems": problems, "learnt": is_learnt}

    def completion(self, translator: Translator, number: int, prefix: str) -> str:
        return translator.complete(*map(without_markers, (self._markers[number].text, prefix)))

    def about(self, translator: Translator, number: int, word: str) -> Json:
        """Finds what a word of the translation stands for, its alternatives, and its evidence."""
        line, phrase = " ".join(without_markers(self._markers[number].text).split()), ""
        if translator.finds_links:
            ((best,),) = translator.nbest([line])
            if found := re.search(rf"(?i)(?<!\w){re.escape(word)}(?!\w)", best.text):
                phrase = best.source_of(line, *found.span())
        others = translator.nbest([phrase], 2 * _ALTERNATIVES, links=False)[0] if phrase else []
        texts = {each.text.casefold(): each.text for each in reversed(others)}
        texts.pop(word.casefold(), None)
        pairs = []
        if translator.has_memory:
            pairs = translator.concordance(phrase, word, _EXAMPLES)
            pairs = pairs or translator.concordance(phrase, "", _EXAMPLES)
        alternatives = [*reversed(texts.values())][:_ALTERNATIVES]
        return {"source": phrase, "alternatives": alternatives, "pairs": list(map(vars, pairs))}

    def problems(self) -> list[Json]:
        rows = enumerate(self.segments())
        return [
            {"number": at, "problems": row["problems"]} for at, row in rows if row.get("problems")
        ]

    def written(self, translator: Translator, pause: Pause) -> bytes:
        """Writing uses a document up, so this opens it again."""
        document, edits, rest = opened(self.stored), self._edits(), list[Unit]()
        for number, unit in enumerate(document.units):
            text, is_confirmed = edits.get(number, ("", False))
            if text.strip():
                markers = Markers(unit.source)
                is_approved = is_confirmed and not markers.problems(text)
                unit.target = replace(markers.parsed(text), is_approved=is_approved)
            else:
                rest.append(unit)
        fill(rest, partial(translator.translate_segments, pause=pause))
        return document.write()


def _described(match: Match | None, source: str) -> Json | None:
    """`changes` turns the match's source into ours, as pieces that are the same, old or new."""
    if match is None or match.similarity < _LEAST_SHOWN_MATCH:
        return None
    old, new = (re.findall(r"\w+|\s+|.", text) for text in (match.source, source))
    changes = []
    for kind, first, last, start, end in difflib.SequenceMatcher(None, old, new).get_opcodes():
        pieces = {"old": old[first:last], "new": new[start:end]}
        for name, words in ({"same": pieces["new"]} if kind == "equal" else pieces).items():
            changes += [[name, "".join(words)]] * bool(words)
    return vars(match) | {"changes": changes}
