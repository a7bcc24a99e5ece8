"""A real Moses, where SMTFLOW_MOSES names one, and a small corpus of awkward tokens."""

import os
import random

import pytest

from smtflow.base.config.engines import Installation
from smtflow.base.io.files import write_lines
from smtflow.stages.engines.programs import Programs

MOSES = os.environ.get("SMTFLOW_MOSES", "")
needs_moses = pytest.mark.skipif(not MOSES, reason="needs SMTFLOW_MOSES, the folder of a Moses")

SPECIAL = [
    *("|", "|||", "a|b", "[word]", "[X]", "[X][X]", "[", "(", ")", "<s>", "</s>", "<unk>", "\\<s>"),
    *("&amp;", "&#124;", "&", "@@", "▁a", "😀", "„", "“", "'", '"', "<seg", "<wall/>", "#", "a="),
    *("{{", "}}", "*EPS*", "\x0c", "a\0b", "a\u2028b", "a\xa0b"),
]
"""Each translates as itself."""
UNSEEN = ["x|y", "<b>", "[Y]", "&lt;", "||||", "<dlt", "\x0b"]


def programs():
    return Programs("moses", Installation(folder=MOSES))


def sentence_pair(generator):
    """Source words `qN` become `wN` or `vN`; a verb `kN` moves to the front; `de` has no link."""
    source = [
        generator.choice(SPECIAL) if generator.random() < 0.4 else f"q{generator.randrange(12)}"
        for _ in range(generator.randint(1, 5))
    ]
    if generator.random() < 0.2:
        source.insert(generator.randrange(len(source)), "de")
    order = [position for position, word in enumerate(source) if word != "de"]
    if generator.random() < 0.5:
        order.insert(0, len(source))
        source.append(f"k{generator.randrange(3)}")
    spelt = [generator.choice("wwv") + word[1:] if word[0] == "q" else word for word in source]
    links = (f"{position}-{place}" for place, position in enumerate(order))
    return " ".join(source), " ".join(spelt[position] for position in order), " ".join(links)


def sources(count, seed=2):
    generator = random.Random(seed)
    return [sentence_pair(generator)[0] for _ in range(count)]


def write_corpus(folder, count=300):
    generator = random.Random(1)
    pairs = [sentence_pair(generator) for _ in range(count)]
    pairs += [(word, word, "0-0") for word in SPECIAL] + [("", "", ""), ("q1", "w1", "")]
    files = tuple(folder / name for name in ("source text", "target text", "word links"))
    for path, lines in zip(files, zip(*pairs, strict=True), strict=True):
        write_lines(path, lines)
    return files
