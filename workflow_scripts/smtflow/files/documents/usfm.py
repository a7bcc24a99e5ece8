"""USFM, in which Bibles are written. Each verse, heading and footnote is a unit."""

import re

from smtflow.base.errors import InputError
from smtflow.files.documents.building import Builder
from smtflow.files.documents.document import TextDocument
from smtflow.language.segments import Code

_NOTE = re.compile(r"\\(f|fe|ef|x|ex|fig|rq|va|vp|ca|cat|fm)\s(?:(?!\\\1\s)[\s\S]){0,5000}?\\\1\*")
_MILESTONE = r"\\[\w-]+\s*(?:\|[^\\]*)?\\\*"
_MARKER = re.compile(
    rf"{_NOTE.pattern}|{_MILESTONE}|(?:\|[^\\|]{{0,500}})?\\\+?\w+\*|\\\+?[\w-]+ ?"
)
_NOT_TEXT = re.compile(
    r"\\(?:id|ide|usfm|sts|rem|c|cp|r|mr|sr|ior|toc3|toca3)\b[^\n]*?(?=\\|\n|$)|\\v\s+\S+ ?"
)
# A sentence of poetry runs on over these.
_LINE_OF_POETRY = re.compile(r"\\(?:q[1-4rc]?|qm\d?) ?")
_IN_NOTES = re.compile(r"(\\(?:ft|fq|fqa|fk|fl|fp) )((?:[^\\]|\\\+)+)")


class Usfm(TextDocument):
    def read(self, text: str) -> str:
        if text.strip() and not text.lstrip().startswith("\\"):
            raise InputError(
                "does not start with a marker such as \\id", "Give a USFM file.", self.file.origin
            )
        return self._with_slots(text)

    def _with_slots(self, text: str) -> str:
        parts: list[str] = []
        run: list[str] = []
        position = 0
        while match := _MARKER.search(text, position):
            run.append(text[position : match.start()])
            marker, position = match[0], match.end()
            closer = f"{marker.strip()}*"
            is_inline = (
                marker.endswith("*")
                or closer in text[position : position + 5000].partition("\\v ")[0]
            )
            is_poetry = _LINE_OF_POETRY.fullmatch(marker) and any(map(str.strip, run))
            follows = re.match(r"\s*[^\s\\]", text[position : position + 20])
            if is_inline or (is_poetry and follows and not re.search(r"[.!?]\W*$", run[-1][-9:])):
                run.append(marker)
                continue
            if whole := _NOT_TEXT.match(text, match.start()):
                marker, position = whole[0], whole.end()
            parts += [self._slot_of(run), marker]
            run = []
        return "".join([*parts, self._slot_of([*run, text[position:]])])

    def _slot_of(self, run: list[str]) -> str:
        """`run` has text and a marker in turn."""
        whole = "".join(run)
        if not whole.strip():
            return whole
        before, after = whole[: len(whole) - len(whole.lstrip())], whole[len(whole.rstrip()) :]
        run[0], run[-1] = run[0].lstrip(), run[-1].rstrip() if len(run) > 1 else run[0].strip()
        builder, waiting = Builder(), list[str]()
        for at, part in enumerate(run):
            if at % 2 == 0:
                is_wrapped = at + 1 < len(run) and _LINE_OF_POETRY.fullmatch(run[at + 1])
                _add_text(builder, part.rstrip() if is_wrapped else part)
            elif _LINE_OF_POETRY.fullmatch(part):
                builder.wrap(run[at - 1][len(run[at - 1].rstrip()) :] + part, is_required=True)
            elif _NOTE.match(part):
                builder.point(_IN_NOTES.sub(lambda m: m[1] + self._with_slots(m[2]), part))
            elif waiting and part.endswith(waiting[-1]):
                waiting.pop()
                builder.close(part)
            elif not part.endswith("*") and any(
                each.endswith(f"{part.strip()}*") for each in run[at::2][:200]
            ):
                waiting.append(f"{part.strip()}*")
                builder.open(part, waiting[-1])
            else:
                builder.point(part)
        for _ in waiting:
            builder.close()
        return before + self.unit_slot(builder.unit(), lambda text: text.replace("\\", "")) + after


def _add_text(builder: Builder, text: str) -> None:
    for at, part in enumerate(re.split(r"(~|//|\\)", text)):
        if at % 2 == 0:
            builder.flowing_text(part)
        elif part == "~":  # A no-break space.
            builder.point(part, is_space=True)
        else:
            builder.code(Code(part))
