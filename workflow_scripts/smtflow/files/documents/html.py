"""A whole HTML page, or any other XML, with the attributes that hold text."""

import html
import re

from smtflow.base.codes import locale_of
from smtflow.files.documents.document import TextDocument
from smtflow.files.documents.passages import split_tokens
from smtflow.files.documents.plain import message
from smtflow.files.documents.tags import Token, tokens_of
from smtflow.files.reading.languages import is_variant_of

_ATTRIBUTE = re.compile(r"""(\s)([\w:-]++)(\s*=\s*)("[^"]*"|'[^']*'|[^\s"'>]+)""")
_SHOWN = ("alt", "title", "placeholder", "aria-label", "aria-description", "label", "summary")


class Html(TextDocument):
    declares_encoding, on_unencodable = True, "xmlcharrefreplace"
    lines_apart = False

    def read(self, text: str) -> str:
        tokens, kept_until = tokens_of(text), -1
        for at, token in enumerate(tokens):
            if token.name and token.kind != "end" and at > kept_until:
                values = {m[2].lower(): m[4].strip("\"'") for m in _ATTRIBUTE.finditer(token.raw)}
                code = values.get("lang") or values.get("xml:lang")
                is_root = token.name == "html" or not any(
                    each.name for each in tokens[: min(at, 9)]
                )
                if code and not is_root and not self._is_source(code):
                    token.is_translated = token.kind == "empty"
                elif token.is_translated:
                    self._with_slots(token, values)
                if not token.is_translated:
                    kept_until = token.partner or at
        return "".join(
            part if isinstance(part, str) else self.unit_slot(part, part.escape)
            for part in split_tokens(tokens, self.lines_apart)
        )

    def _is_source(self, code: str) -> bool:
        return is_variant_of(
            *(re.split("[-_]", each)[0] for each in (code, self.file.source_language))
        )

    def _with_slots(self, token: Token, values: dict[str, str]) -> None:
        shown, target = set(_SHOWN), self.file.target_language.replace("_", "-")
        if token.name == "input" and values.get("type", "").lower() in (
            "submit",
            "button",
            "reset",
        ):
            shown.add("value")
        kind = values.get("name") or values.get("property") or ""
        if token.name == "meta" and re.fullmatch(r"(\w+:)?(description|title|keywords)", kind):
            shown.add("content")
        locale = locale_of(target)
        direction = locale.text_direction if locale else "ltr"

        def replaced(match: re.Match[str]) -> str:
            name, start = match[2].lower(), "".join(match.groups()[:3])
            if name in ("lang", "xml:lang"):
                return f'{start}"{target}"'
            if name == "dir" and token.name == "html":
                return f'{start}"{direction}"'
            value = html.unescape(match[4][1:-1] if match[4][0] in "\"'" else match[4])
            if name not in shown or token.name == "link" or not (unit := message(value)).has_words:
                return match[0]
            self.add(unit)
            return start + self.slot(lambda: f'"{_quoted(unit.written())}"')

        token.raw = _ATTRIBUTE.sub(replaced, token.raw)
        if token.name == "html" and direction == "rtl" and "dir" not in values:
            token.raw = f'{token.raw[:-1]} dir="rtl">'


def _quoted(text: str) -> str:
    return html.escape(text, quote=False).replace('"', "&quot;")
