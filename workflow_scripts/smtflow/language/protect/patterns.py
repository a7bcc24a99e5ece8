"""The patterns of the text that is protected. Where two start at one place, the earlier wins."""

from functools import cache, reduce

import regex

from smtflow.language.constraints import RESERVED
from smtflow.language.protect.numbers import NUMBER, SPACED_NUMBER
from smtflow.language.segments import STAND_IN
from smtflow.language.tokens.spacing import MARKS, UNSPACED

LETTER = rf"[\w--[{UNSPACED}]]"
"""What a word is made of, where it would run into a span. Chinese needs no space there."""
_START, _END = rf"(?<!{LETTER})", rf"(?!{LETTER})"
_NOT_IN_ADDRESS = r"""\s<>"“”„«»\u3000-\u303f\uff00-\uff65"""
_IN_RUN = rf"[^\s{UNSPACED}\u3000-\u303f\uff00-\uff65]"
_NAME = rf"(?:{LETTER}|-)++"

_ATTRIBUTE = r"""\s++[\w:.@-]++(?:\s*=\s*(?:"[^"]{0,2000}"|'[^']{0,2000}'|[^\s"'<>]+))?"""
_HTML_TAG = rf"</?[A-Za-z0-9][\w:.-]*+(?:{_ATTRIBUTE})*+\s*/?>"
_HTML_COMMENT = r"<!--.{0,1000}?-->"
_MARKDOWN_EMPHASIS = r"\*\*+|~~"
_MARKDOWN_LINK = r"!?\[(?=[^\[\]]*+\]\()|\](?P<link>\((?:[^\s()]|(?&link))*+\))"

_WEB_ADDRESS = rf"{_START}(?:[A-Za-z][A-Za-z0-9+]{{1,15}}://|www\.|mailto:)[^{_NOT_IN_ADDRESS}]++"
_SUBTITLE_STYLE = r"\{\\[^{}]{1,200}\}"
_USFM_MARKER = (
    r"(?<!\S)\\(?:[cv] \d[\w-]*+|(?![nNt]\b)\+?[a-z]{1,4}\d?(?= |$))|\\\+?[a-z]{1,4}\d?\*"
)

# C's conversions, and those of strftime, which look the same.
_CONVERSION = (
    r"[-+#0_^']{0,3}(?:\d++|\*)?(?:\.(?:\d++|\*))?(?:hh?|ll?|[LzjtqEO])?(?:[A-Za-z@]|<PRI\w++>)"
)
_PER_CENT = r"(?<=\d )%[a-z]{3}(?<!ll[dux])"  # As in `10 %ige`.
_UNNUMBERED_ARGUMENT = rf"(?<![\d%])(?!{_PER_CENT})%{_CONVERSION}|\{{(?:[:!][^{{}}\s]{{1,20}})?\}}"
_NAMED_ARGUMENT = (
    rf"%(?:\d+\$|\([\w.]+\)){_CONVERSION}|%[A-Z][A-Z_]{{2,}}+\d?%?|%[A-Za-z_]{{3,}}+\d?%"
)
_QT_ARGUMENT = r"(?<!\d)%L?[1-9](?![\d.,]?\d|[a-z](?![a-z]))"
_TEMPLATE_FIELD = (
    r"\{\{[^{}]*+\}\}|[$%#]?\{ ?[^{}\s\\]++ ?\}|\$t?\([\w.:-]++\)|\[X\d++X\]|\$[A-Za-z_]\w*+\$"
)
_SHELL_VARIABLE = rf"{_START}\$[A-Za-z_]{LETTER}*+"
_ICU_FORMAT = r"\{ *\w++ *, *(?:number|date|time|spellout|ordinal|duration) *(?:,[^{}]*+)?\}"
_IN_BRACES = reduce(lambda inner, _: rf"(?:[^{{}}]++|\{{{inner}\}})*+", range(7), r"[^{}]*+")
ICU_CHOICE = rf"\{{\s*\w++\s*,\s*(?:plural|selectordinal|select)\s*,{_IN_BRACES}\}}"

_EMOTICON = r"(?<!\S)(?:[:;=][-^']?[()DPpOo/|*\]\[]\)*+|<3++|\^_?\^|[xX]D|D:|-_-)(?![^\s.,!?])"
_SHORTCODE = r"(?<![\w:]):[a-z+][a-z0-9_+-]{0,40}+:(?!\w)"

_MAIL_ADDRESS = rf"(?<!{LETTER}|[.+-])(?:{LETTER}|[.+-])++@{_NAME}(?:\.{_NAME})++"
_CODE_IN_BACKTICKS = rf"`[^`\s][^`]{{0,200}}`{_END}(?<=(?:^|[\s(])`[^`]+`)"
_TEMPLATE_TAG = r"\{%[^{}]*%\}"
_ESCAPE = r"%%|&#?\w++;"
_ADDED_ACCELERATOR = r"\([_&~][A-Za-z0-9]\)"
_CITATION = r"\[(?:[A-Z](?:,\d)?|\d++)\]"
_WINDOWS_PATH = rf"{_START}(?:[A-Za-z]:|\\)\\[^{_NOT_IN_ADDRESS}]*[\w\\]"
_UNIX_PATH = (
    rf"""(?<![^\s("'„“«])(?:~|\.\.?)?(?:/\.?{_NAME}(?:\.{_NAME})*+)++/?"""
    r"(?<=(?:/\S*|[~.])/\S*|\.\w+)"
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
_OUR_OWN_MARKS = rf"⟪[sd]?\d+⟫|[{RESERVED}{MARKS}␛]++|\|\|++|@@++|▁++|{STAND_IN}"

_TIME_OR_RATIO = r"\d++(?::\d++)++(?:[,.]\d{3})?(?: --> \d++(?::\d++)++[,.]\d++)?"
_VERSION = r"(?<!\w)v?\d++\.\d++(?:\.(?:\d++|x\b))++(?!,\d)"
_DATE = r"\d{1,4}/\d{1,4}(?:/\d{1,4})?|\d{1,4}-\d\d?-\d{1,4}"
_TELEPHONE = (
    r"(?<!\w)(?:\+\d{1,3}|\(0?\d{2,4}\)|0\d{2,4})(?:[ /-]\(?\d++\)?\d*+){2,}"
    r"|(?<!\w)0\d{2,4}[ /]\d{5,}"
)

_SIGNED_NUMBER = rf"(?<![^\s(])[-−+±](?:{SPACED_NUMBER}(?!\d)|{NUMBER.pattern})(?!-)"
_GROUPED_NUMBER = rf"(?<![\w.,]){SPACED_NUMBER}(?!\d)"
_INCHES = rf"""(?<![\w.,]){NUMBER.pattern}["″](?!\w)"""

_KINDS = {
    "tag": [
        _HTML_TAG, _HTML_COMMENT, _MARKDOWN_EMPHASIS, _MARKDOWN_LINK, _SUBTITLE_STYLE, _USFM_MARKER,
        _ADDED_ACCELERATOR,
    ],
    "address": [_WEB_ADDRESS],
    "break": [r"(?:\\r)?\\[nt]"],
    "wall": [r"\\[Nh]", _EMOTICON, _SHORTCODE, _EMOJI],
    "named": [_NAMED_ARGUMENT, _QT_ARGUMENT],
    "printf": [_UNNUMBERED_ARGUMENT],
    "field": [ICU_CHOICE, _ICU_FORMAT, _TEMPLATE_FIELD, _SHELL_VARIABLE],
    "literal": [
        _MAIL_ADDRESS, _CODE_IN_BACKTICKS, _TEMPLATE_TAG, _ESCAPE, _CITATION, _WINDOWS_PATH,
        _UNIX_PATH, _FILE_OR_SITE, _HANDLE_OR_OPTION,
    ],
    "snake": [_SNAKE_CASE],
    "symbol": [_LANGUAGE_OR_SUFFIX, _UNIT_SYMBOL, _OUR_OWN_MARKS],
    "whole": [rf"(?<![\d.,:/-])(?:{_TIME_OR_RATIO}|{_VERSION}|{_DATE}|{_TELEPHONE})"],
    "amount": [_SIGNED_NUMBER, _GROUPED_NUMBER],
    "inches": [_INCHES],
}  # fmt: skip

ENDLESS_RUN = regex.compile(rf"(?<!{_IN_RUN}){_IN_RUN}{{300,}}+")
"""It is protected whole. So no pattern ever scans far from one place, and time stays linear."""


@cache
def span_pattern() -> regex.Pattern[str]:
    """The name of the group that matches is the span's kind."""
    kinds = (f"(?P<{kind}>{'|'.join(patterns)})" for kind, patterns in _KINDS.items())
    return regex.compile("|".join(kinds), regex.V1)
