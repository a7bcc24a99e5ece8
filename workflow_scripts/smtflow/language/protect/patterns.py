"""The patterns of the text that is protected. Where two start at one place, the earlier wins."""

from functools import cache

import regex

from smtflow.language.constraints import RESERVED
from smtflow.language.protect.numbers import NUMBER, SPACED_NUMBER
from smtflow.language.segments import STAND_IN
from smtflow.language.tokens.spacing import MARKS, UNSPACED

LETTER = rf"[\w--[{UNSPACED}]]"
"""What a word is made of, where it would run into a span. Chinese needs no space there."""
_START, _END = rf"(?<!{LETTER})", rf"(?!{LETTER})"
_NOT_IN_ADDRESS = r"""\s<>"“”„«»\u3000-\u303f\uff00-\uff65"""
_NAME = rf"(?:{LETTER}|-)++"

_ATTRIBUTE = r"""\s++[\w:.@-]++(?:\s*=\s*(?:"[^"]*"|'[^']*'|[^\s"'<>]+))?"""
_HTML_TAG = rf"</?[A-Za-z0-9][\w:.-]*+(?:{_ATTRIBUTE})*+\s*/?>"
_HTML_COMMENT = r"<!--.{0,1000}?-->"
_MARKDOWN_EMPHASIS = r"\*\*+|~~"
_MARKDOWN_LINK = r"!?\[(?=[^\[\]]*+\]\()|\](?P<link>\((?:[^\s()]|(?&link))*+\))"

_WEB_ADDRESS = rf"{_START}(?:[A-Za-z][A-Za-z0-9+]{{1,15}}://|www\.|mailto:)[^{_NOT_IN_ADDRESS}]++"
_UNNUMBERED_ARGUMENT = r"(?<![\d%])%[-+#0]?\d*+(?:\.\d+)?(?:ll?|h)?[sdifuxXeEgc@r](?![a-z])|\{\}"

_MAIL_ADDRESS = rf"(?<!{LETTER}|[.+-])(?:{LETTER}|[.+-])++@{_NAME}(?:\.{_NAME})++"
_CODE_IN_BACKTICKS = rf"`[^`\s][^`]{{0,200}}`{_END}(?<=(?:^|[\s(])`[^`]+`)"
_NAMED_ARGUMENT = r"%(?:\d+\$|\(\w+\))[-+#0]?\d*+(?:\.\d+)?l{0,2}[A-Za-z@]|%[A-Z_]{2,}%|%%"
_QT_ARGUMENT = r"(?<!\d)%[1-9](?![\d.,]?\d|')"
_TEMPLATE_FIELD = r"\{\{[^{}]*+\}\}|\{%[^{}]*%\}|[$%#]?\{ ?[^{}\s]++ ?\}"
_SHELL_VARIABLE = rf"{_START}\$[A-Za-z_]{LETTER}*+"
_ESCAPE = r"\\[nt]|&#?\w++;"
_CITATION = r"\[(?:[A-Z](?:,\d)?|\d++)\]"
_WINDOWS_PATH = rf"{_START}(?:[A-Za-z]:|\\)\\[^{_NOT_IN_ADDRESS}]*[\w\\]"
_UNIX_PATH = (
    rf"""(?<![^\s("'„“«])(?:~|\.\.?)?(?:/\.?{_NAME}(?:\.{_NAME})*+)++/?"""
    r"(?<=(?:/.*|[~.])/.*|\.\w+)"
)
_FILE_OR_SITE = (
    rf"(?<!{LETTER}|[./-])(?:[A-Za-z0-9_-]++[./])*(?<=[\w-]{{2}}\.)[a-z][a-z0-9]{{1,3}}"
    rf"(?!{LETTER}|-)(?:/[^{_NOT_IN_ADDRESS}]*[\w/=])?"
)
_HANDLE_OR_OPTION = (
    rf"{_START}(?:[@#]|--(?=[a-z]++(?:-[a-z]|=))){LETTER}(?:{LETTER}|[-=](?={LETTER}))*+"
)
_SNAKE_CASE = rf"{_START}(?={LETTER}*_{LETTER}){LETTER}++"
_LANGUAGE_OR_SUFFIX = rf"{_START}[A-Z](?:\+\+|#)|(?<!\S)\.(?:[A-Z]{{2,}}|[a-z]{{2,}}){_END}"
_UNIT_SYMBOL = rf"(?<!\p{{L}})[a-zµ]{{1,2}}(?:[²³]|/[hs]{_END})|°[CF]{_END}"
_EMOJI = r"(?=[\p{Extended_Pictographic}\p{Regional_Indicator}]|[0-9#*]\ufe0f?\u20e3)\X"
_OUR_OWN_MARKS = rf"⟪\d+⟫|[{RESERVED}{MARKS}␛]++|\|\|++|@@++|▁++|{STAND_IN}"

_TIME_OR_RATIO = r"\d++(?::\d++)++(?:[,.]\d{3})?(?: --> \d++(?::\d++)++[,.]\d++)?"
_VERSION = r"(?<!\w)v?\d++\.\d++(?:\.(?:\d++|x\b))++(?!,\d)"
_DATE = r"\d{1,4}/\d{1,4}(?:/\d{1,4})?|\d{1,4}-\d\d?-\d{1,4}"
_TELEPHONE = (
    r"(?<!\w)(?:\+\d{1,3}|\(0?\d{2,4}\)|0\d{2,4})(?:[ /-]\(?\d++\)?\d*+){2,}"
    r"|(?<!\w)0\d{2,4}[ /]\d{5,}"
)

_SIGNED_NUMBER = rf"(?<![^\s(])[-−+±](?:{SPACED_NUMBER}(?!\d)|{NUMBER.pattern})(?!-)"
_GROUPED_NUMBER = rf"(?<![\w.,]){SPACED_NUMBER}(?!\d)"
_INCHES = rf"""(?<=^[^"“„]*\d["″][^"]*|^[^"“„]*)(?<![\w.,]){NUMBER.pattern}["″](?!\w)"""

_KINDS = {
    "tag": [_HTML_TAG, _HTML_COMMENT, _MARKDOWN_EMPHASIS, _MARKDOWN_LINK],
    "address": [_WEB_ADDRESS],
    "printf": [_UNNUMBERED_ARGUMENT],
    "literal": [
        _MAIL_ADDRESS, _CODE_IN_BACKTICKS, _NAMED_ARGUMENT, _QT_ARGUMENT, _TEMPLATE_FIELD,
        _SHELL_VARIABLE, _ESCAPE, _CITATION, _WINDOWS_PATH, _UNIX_PATH, _FILE_OR_SITE,
        _HANDLE_OR_OPTION, _SNAKE_CASE, _LANGUAGE_OR_SUFFIX, _UNIT_SYMBOL, _EMOJI, _OUR_OWN_MARKS,
    ],
    "whole": [rf"(?<![\d.,:/-])(?:{_TIME_OR_RATIO}|{_VERSION}|{_DATE}|{_TELEPHONE})"],
    "amount": [_SIGNED_NUMBER, _GROUPED_NUMBER, _INCHES],
}  # fmt: skip


@cache
def span_pattern() -> regex.Pattern[str]:
    """The name of the group that matches is the span's kind."""
    kinds = (f"(?P<{kind}>{'|'.join(patterns)})" for kind, patterns in _KINDS.items())
    return regex.compile("|".join(kinds), regex.V1)
