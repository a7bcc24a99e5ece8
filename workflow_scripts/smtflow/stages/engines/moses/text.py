"""Text on its way to Moses and back; native/phrase/moses_escapes.hpp lists the entities."""

from smtflow import _native


def escape(line: str) -> str:
    """Tokens that Moses takes for neither factors, fields, nonterminals, XML nor LM markers."""
    return _native.moses.escape(line)


def unescape(line: str) -> str:
    return _native.moses.unescape(line)
