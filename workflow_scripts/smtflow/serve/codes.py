"""Language codes as web clients write them, and which of the served ones each may stand for."""

import re
from dataclasses import dataclass

from babel import localedata
from babel.core import get_global

from smtflow.base.codes import base_language, subtags

# LibreTranslate's own older codes.
_ALIASES = {"zt": "zh-Hant", "pb": "pt-BR"}
_CODE = re.compile(r"[A-Za-z]\w{0,30}(-\w{1,8}){0,4}", re.ASCII)


@dataclass(frozen=True)
class Tag:
    language: str
    script: str = ""
    rest: tuple[str, ...] = ()
    """Its region, and anything after that."""

    @classmethod
    def of(cls, code: str) -> "Tag":
        if not _CODE.fullmatch(code := _ALIASES.get(code.lower(), code)):
            return cls("")
        _, *rest = subtags(code)
        script = rest.pop(0).title() if rest and len(rest[0]) == 4 and rest[0].isalpha() else ""
        return cls(
            base_language(code), script, tuple(e.upper() if len(e) == 2 else e for e in rest)
        )

    def __str__(self) -> str:
        """A script is left out where the language is hardly written in another."""
        is_plain = self.script == Tag(self.language).likely_script
        is_plain &= not localedata.exists(f"{self.language}_{self.script}")
        return "-".join(filter(None, [self.language, self.script * (not is_plain), *self.rest]))

    @property
    def likely_script(self) -> str:
        likely = get_global("likely_subtags")
        full = likely.get("_".join([self.language, *self.rest[:1]])) or likely.get(self.language)
        return self.script or (subtags(full)[1] if full else "")

    def fit(self, served: "Tag", is_latin: bool = False) -> int:
        """Gives 0 if the served language will not do, and more the better it does.

        A bare language takes any script. A served code without one means its usual script, unless
        the model's text `is_latin`.
        """
        script = served.script or "Latn" * is_latin or served.likely_script
        if not self.language or self.language != served.language:
            return 0
        is_written_alike = script in (self.likely_script, "")
        if not is_written_alike and (self.script or (self.rest and not is_latin)):
            return 0
        return 1 + 4 * is_written_alike + 2 * (self.rest == served.rest) + (not served.rest)
