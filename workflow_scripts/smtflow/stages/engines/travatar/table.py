"""A trained model's folder, from which the rules that an input can use are quickly picked.

Travatar parses its whole table into memory at each start. The folder holds

    rule-table      Travatar's text table, as its scripts wrote it
    travatar.ini    its configuration, without language models and weights
    index.bin       a model file of the kind "travatar-index", version 1

A *run* is a stretch of a rule's source words between variables. For the N source sides of the
table, the index has `offsets`, the N + 1 bytes at which their lines start and end; `runs`, the
CRC-32 of each of their runs, with spaces between words; and `first_runs`, where each side's runs
start. A side without words has one empty run. `longest_run` is in words.
"""

import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from zlib import crc32

import numpy as np

from smtflow.base.errors import InputError
from smtflow.base.formats.model_file import read_model, write_model

RULES = "rule-table"
CONFIGURATION = "travatar.ini"
INDEX = "index.bin"

_KIND, _VERSION = "travatar-index", 1
_ARRAYS = ("offsets", "first_runs", "runs")
_SEPARATOR = b" ||| "
_LEAF = re.compile(rb' (?:"([^ ]+)"|x\d+:[^ ]+)(?= [^(])')
_HASH_MASK = (1 << 24) - 1  # A collision only keeps a needless rule.


def source_runs(source: bytes) -> list[bytes]:
    """The runs of a source side such as `VP ( VBD ( "saw" ) x0:NP )`."""
    marked = b" ".join(word or b"\n" for word in _LEAF.findall(source))
    return [run for part in marked.split(b"\n") if (run := part.strip(b" "))] or [b""]


def write_index(folder: Path) -> dict[str, int]:
    """Returns the numbers of rules, source sides and instances. Raises ValueError on damage."""
    offsets, first_runs, runs = array("q"), array("q"), array("I")
    rules = instances = position = longest_run = 0
    prefix = b"\n\n"
    with (folder / RULES).open("rb") as file:
        for line in file:
            if not line.startswith(prefix):
                source, _, _, counts, _ = line.split(_SEPARATOR)
                prefix = source + _SEPARATOR
                _, source_count, _ = counts.split()
                instances += int(source_count)
                offsets.append(position)
                first_runs.append(len(runs))
                for run in source_runs(source):
                    runs.append(crc32(run))
                    longest_run = max(longest_run, run.count(b" ") + 1)
            rules += 1
            position += len(line)
    offsets.append(position)
    arrays = dict(zip(_ARRAYS, map(np.asarray, (offsets, first_runs, runs)), strict=True))
    write_model(folder / INDEX, _KIND, _VERSION, {"longest_run": longest_run}, arrays)
    return {"rules": rules, "fragments": len(first_runs), "rule_instances": instances}


class RuleTable:
    def __init__(self, folder: Path) -> None:
        remedy = "Give a whole folder that `smtflow travatar train` wrote."
        for name in (RULES, CONFIGURATION, INDEX):
            if not (folder / name).is_file():
                raise InputError(f"is no Travatar model, for it lacks {name}", remedy, folder)
        self.folder = folder
        self._index = read_model(folder / INDEX, _KIND, _VERSION)
        if (folder / RULES).stat().st_size != self._index.arrays["offsets"][-1]:
            raise InputError("is not of the size that its index has", remedy, folder / RULES)

    def write_rules_for(self, sentences: Iterable[Sequence[str]], output: Path) -> None:
        """Write the rules all of whose runs occur in the sentences, given as escaped words."""
        offsets, first_runs, runs = map(self._index.arrays.__getitem__, _ARRAYS)
        occurs = np.zeros(_HASH_MASK + 1, bool)
        occurs[np.fromiter(map(crc32, self._stretches(sentences)), np.uint32) & _HASH_MASK] = True
        kept = np.logical_and.reduceat(occurs[runs & _HASH_MASK], first_runs)
        # Neighbours that are both kept are copied as one.
        borders = offsets[np.flatnonzero(np.diff(kept, prepend=False, append=False))]
        with (self.folder / RULES).open("rb") as table, output.open("wb") as file:
            for start, end in borders.reshape(-1, 2).tolist():
                table.seek(start)
                file.write(table.read(end - start))

    def _stretches(self, sentences: Iterable[Sequence[str]]) -> Iterator[bytes]:
        yield b""
        longest = self._index.metadata["longest_run"]
        for words in sentences:
            for start in range(len(words)):
                for end in range(start + 1, min(start + longest, len(words)) + 1):
                    yield " ".join(words[start:end]).encode()
