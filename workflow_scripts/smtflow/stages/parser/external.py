"""Parses from elsewhere: a user's files, or the output of another parser."""

import re
import subprocess
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from smtflow.base.config.parser import ParserCommandSettings
from smtflow.base.errors import InputError, ProgramError
from smtflow.base.formats.egret import read_egret
from smtflow.base.formats.forests import Forest, format_forest, parse_forest, tree_to_forest
from smtflow.base.formats.heads import add_missing_heads
from smtflow.base.formats.trees import Tree, escape, flat_tree, format_tree, parse_tree
from smtflow.base.io.decoding import decode_lines
from smtflow.base.io.files import split_tokens
from smtflow.language.constraints import without_constraints
from smtflow.stages.parser.forms import lookup_forms
from smtflow.stages.parser.parse import Parse
from smtflow.stages.treebank.penn import simplify, split_trees

_FOREST_LINE = re.compile(r"[^\t]+\t[0-9]+,[0-9]+,")
_BRACKET_NAMES = {"-lsb-": "(", "-lcb-": "(", "-rsb-": ")", "-rcb-": ")", "`": "'"}
_INPUT_FILE = "{input}"
_LAST_MESSAGES = 5

_Analysis = Tree | Forest | None


def import_parses(
    lines: Sequence[str], origin: Path, sentences: Sequence[str], counts: Counter[str]
) -> Iterator[Parse]:
    """Convert Penn trees, Egret forests or our own forests, and check them against `sentences`.

    Empty sentences may be left out. A failed parse gets a flat tree, and is counted.
    """
    counts.update(sentences=0, empty=0, fallbacks=0)
    tokens = [split_tokens(sentence) for sentence in sentences]
    filled = sum(map(bool, tokens))
    count = sum(1 for _ in _analyses(lines, origin, len(tokens), filled))
    if count not in (len(tokens), filled):
        raise InputError(
            f"has {count} parses for {len(tokens)} sentences",
            "Give one parse for each line of the text, and (()) for one that failed.",
            origin,
        )
    analyses = _analyses(lines, origin, len(tokens), filled)
    for number, words in enumerate(tokens, 1):
        analysis = next(analyses) if words or count == len(tokens) else None
        if analysis is not None:
            _check_words(analysis, words, origin, number)
        counts.update(sentences=1, empty=not words, fallbacks=bool(words) and analysis is None)
        yield _to_parse(analysis, words)


class CommandParser:
    """Another parser, run as a program. It is given neither empty nor overlong sentences."""

    def __init__(self, settings: ParserCommandSettings) -> None:
        self._settings = settings
        self.counts: Counter[str] = Counter(sentences=0, empty=0, fallbacks=0)

    def parse(self, lines: Iterable[str], *, forests: bool = False) -> list[str]:
        return [parse.forest if forests else parse.tree for parse in self.stream(lines)]

    def stream(self, lines: Iterable[str]) -> Iterator[Parse]:
        sentences = [split_tokens(line) for line in lines]
        limit = self._settings.max_length
        sent = [" ".join(words) for words in sentences if 0 < len(words) <= limit]
        parses = self._run(sent) if sent else iter(())
        for words in sentences:
            if 0 < len(words) <= limit:
                yield next(parses)
            else:
                self.counts.update(sentences=1, empty=not words, fallbacks=bool(words))
                yield _to_parse(None, words)

    def _run(self, sentences: list[str]) -> Iterator[Parse]:
        program = self._settings.command[0]
        done = self._execute(sentences)
        messages = done.stderr.decode(errors="replace").strip().splitlines()[-_LAST_MESSAGES:]
        last_words = "\n  ".join([" Its last messages:", *messages]) if messages else ""
        if done.returncode != 0:
            ending = "signal" if done.returncode < 0 else "exit status"
            raise ProgramError(
                f"failed with {ending} {abs(done.returncode)}",
                f"Check the parser's `command`.{last_words}",
                program,
            )
        origin = f"the output of {program}"
        try:
            lines = list(decode_lines(done.stdout, origin))
            yield from import_parses(lines, Path(origin), sentences, self.counts)
        except InputError as error:
            raise ProgramError(
                error.problem, error.remedy + last_words, error.path, error.line
            ) from None

    def _execute(self, sentences: list[str]) -> subprocess.CompletedProcess[bytes]:
        text = without_constraints("".join(f"{sentence}\n" for sentence in sentences))
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "sentences.txt"
            path.write_bytes((escape(text) if self._settings.escape_brackets else text).encode())
            command = [part.replace(_INPUT_FILE, str(path)) for part in self._settings.command]
            with path.open("rb") as file:
                try:
                    return subprocess.run(command, stdin=file, capture_output=True)
                except OSError as error:
                    raise ProgramError(
                        f"cannot be started ({error.strerror})",
                        "Check the parser's `command`: the program, then each argument.",
                        command[0],
                    ) from None


def _analyses(lines: Sequence[str], origin: Path, total: int, filled: int) -> Iterator[_Analysis]:
    first = next((line for line in lines if line.strip()), "")
    if _FOREST_LINE.match(first):
        return (parse_forest(line, origin, number) for number, line in enumerate(lines, 1))
    if first.startswith("sentence"):
        return read_egret(lines, origin)
    # Only where each tree has its line can an empty line stand for a failed parse.
    is_one_a_line = len(lines) in (total, filled) and all(
        line.count("(") == line.count(")") for line in lines
    )
    texts = enumerate(lines, 1) if is_one_a_line else split_trees(lines)
    trees = (parse_tree(text, origin, number) for number, text in texts)
    return (tree and simplify(tree) for tree in trees)


def _comparable(word: str) -> str:
    form = lookup_forms(word.replace("\\", ""))
    return _BRACKET_NAMES.get(form, form)


def _check_words(analysis: Tree | Forest, words: list[str], origin: Path, number: int) -> None:
    """Parsers respell quotes and brackets, so only differences beyond that are faults."""
    leaves = analysis.words if isinstance(analysis, Forest) else analysis.words()
    if len(leaves) != len(words):
        problem = f"has {len(leaves)} words, but the text has {len(words)}"
    else:
        pairs = (pair for pair in zip(leaves, words, strict=True) if pair[0] != pair[1])
        wrong = next((pair for pair in pairs if _comparable(pair[0]) != _comparable(pair[1])), None)
        if wrong is None:
            return
        problem = f"has {wrong[0]!r} where the text has {wrong[1]!r}"
    raise InputError(
        f"the parse of sentence {number} {problem}",
        "Parse the tokenised text line for line, with the parser's own tokeniser turned off.",
        origin,
    )


def _to_parse(analysis: _Analysis, words: list[str]) -> Parse:
    if not words:
        return Parse("", "")
    if isinstance(analysis, Forest):
        forest = replace(analysis, words=words)
        tree = add_missing_heads(forest.best_tree())
    else:
        tree = analysis or flat_tree(words)
        for leaf, word in zip(tree.preterminals(), words, strict=True):
            leaf.word = word
        forest = tree_to_forest(tree)
    return Parse(format_tree(tree), format_forest(forest))
