"""Translates long lines and documents of many shapes at two lengths. Time should grow linearly."""

import argparse
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import smtflow
from smtflow.base.errors import InputError

SENTENCE = "Das Haus ist alt, und wir gehen heute nach Hause. "
# Each is repeated up to the length.
LINES = [
    SENTENCE, "haus ", "3 haus ", "a", "1", "1,", "1 ", "1.", "1:", "12 € ", "%s ", "%s", "% ", "{",
    "{a} ", "{a, plural, one {haus} other {haus}} ", "{a, plural, one {", "(", "( ", "(haus) ",
    ") ", '" ', '"haus" ', "„haus ", "<", "<b>", "<b>haus</b> ", "<a b ", "<!-- ", "[", "[a](",
    "[haus](b) ", "**haus** ", "`", "` ", "a/", "/a ", "a.", "a@", "a_", "_haus ", "& ", "&amp; ",
    "\\n", "haus\\n", "\\v 1 haus ", "haus\t", " ", ". ", "... ", "- ", "> ", "Haus > ", "😆",
    ":-) ", "\u0301", "\u200b", "HAUS ", "Herr Koch ", "Lehrer*innen ", "19:30 Uhr ", "王", "Ж ",
    "www.a.de ", "⟪0⟫ ", "||| ", "the man ", "haus-",
]  # fmt: skip
DOCUMENTS = {
    ".html": [
        "<b>haus</b> ", "<b>haus ", "<i><b>", "<p>haus", "haus\n", "<a>haus</a>", "<img> haus ",
        "1<sup>2</sup> haus ", "&nbsp;haus", "<", '<p title="haus">', "haus <!-- -->",
    ],
    ".md": ["*haus* ", "*haus ", "[", "[haus](a) ", "> ", "haus und\n", "| haus ", "`a` ", "$"],
    ".txt": ["das alte haus und\n", "\n", " ", "haus  ", "- haus\n"],
    ".usfm": ["\\v 1 haus ", "\\wj haus ", "\\f haus ", "\\q1 haus ", "\\w haus\\w* ", "\\p |"],
    ".srt": ["1\n00:00:01,000 --> 00:00:02,000\n<i>haus</i> und\n\n"],
}  # fmt: skip
MOST = 15


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    try:  # noqa: SIM105
        work()
    except InputError:  # A refusal must be as quick.
        pass
    return time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path, help="from German")
    parser.add_argument("--length", type=int, default=10_000, help="the shorter one, in characters")
    options = parser.parse_args()
    translator, lengths = smtflow.load(options.model), (options.length, 10 * options.length)
    ratios = []

    def compare(name: str, work: Callable[[int], object]) -> None:
        work(100)
        short, long = (min(seconds(partial(work, size)) for _ in range(2)) for size in lengths)
        # Below 10 ms, the clock's noise would decide.
        ratios.append(long / max(short, 0.01))
        print(f"{name:50} {short:6.2f} {long:6.2f} {ratios[-1]:5.1f}", "!" * (ratios[-1] > MOST))

    def line(unit: str, size: int) -> None:
        translator.translate([f"3 a{unit * (size // len(unit))} haus"])

    with tempfile.TemporaryDirectory() as folder:

        def document(ending: str, unit: str, size: int) -> None:
            (path := Path(folder, f"in{ending}")).write_text(unit * (size // len(unit)))
            translator.translate_file(path, Path(folder, "out"))

        for unit in LINES:
            compare(ascii(unit)[:48], partial(line, unit))
        for ending, units in DOCUMENTS.items():
            for unit in units:
                compare(f"{ending} {unit!a}"[:48], partial(document, ending, unit))
    print(f"{len(ratios)} shapes; the largest ratio is {max(ratios):.1f}")


if __name__ == "__main__":
    main()
