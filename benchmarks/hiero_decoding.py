"""The decoding comparison of hiero.py: all decoders on one grammar, LM and set of weights.

Loading does not count. The peers load the rules that the input needs, extracted and pruned
beforehand. Our decoder extracts those same rules on the clock.
"""

import argparse
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import chart_common as common
from measure import SMTFLOW, Cost, measure, measure_loaded, speed_up

from smtflow import _native
from smtflow.base.config.chart import HieroSearchSettings
from smtflow.base.formats.nbest import read_nbest
from smtflow.base.io.files import count_lines, read_lines, split_tokens, write_lines
from smtflow.stages.decode.hiero import HieroDecoder
from smtflow.stages.engines.moses.ini import INI, Configuration
from smtflow.stages.engines.moses.table import TABLE, TableDescription
from smtflow.stages.engines.moses.text import unescape

MOSES_GAP = "[X][X]"
GLUE_SPAN = 1000
# Moses prints six digits.
SCORE_TOLERANCE = 0.002


@dataclass(frozen=True)
class Run:
    loading: Cost
    cost: Cost
    texts: list[str]
    scores: list[float]

    def describe(self, references: Sequence[str]) -> str:
        quality = common.describe(self.texts, self.scores, references)
        return f"{self.cost}, after {self.loading.wall_seconds:.1f} s of loading; {quality}"

    def compare(self, peer: "Run") -> str:
        gains = [a - b for a, b in zip(self.scores, peer.scores, strict=True)]
        better, worse = (sum(sign * gain > SCORE_TOLERANCE for gain in gains) for sign in (1, -1))
        return (
            f"{speed_up(self.cost, peer.cost)}; model score {sum(gains):+.2f}, "
            f"{better} sentences better and {worse} worse"
        )


class Comparison:
    """The tables stay in the work folder, and are used again."""

    def __init__(self, options: argparse.Namespace, model: Path, lines: Sequence[str]) -> None:
        self._options, self._model, self._lines = options, model, lines
        self._lm = options.lm or common.language_model(options, "en")
        self._search = HieroSearchSettings.parse(options.search)
        self._weights = HieroDecoder(model, [self._lm]).default_weights
        limits = f"{self._search.max_span}-{self._search.sample_size}-{self._search.rule_limit}"
        name = f"{model.stem}.{options.test_set}-{len(lines)}.{limits}"
        self._folder: Path = options.work.resolve() / name
        write_lines(self._folder / "input", lines)
        write_lines(self._folder / "empty", [])
        (self._folder / "lm").unlink(missing_ok=True)
        (self._folder / "lm").symlink_to(common.kenlm_model(options).resolve())
        if not (self._folder / TABLE).exists():
            self._export()

    def run(self, references: Sequence[str]) -> None:
        options = self._options
        print(f"{len(self._lines)} sentences, {count_lines(self._folder / TABLE)} rules")
        ours = {pops: self._ours(pops) for pops in options.pop_limits or [self._search.pop_limit]}
        for pops, run in ours.items():
            print(f"smtflow:{pops}: {run.describe(references)}", flush=True)
        for peer in options.peers:
            program, pop_limit = peer.split(":")
            decode = self._travatar if program.startswith("travatar") else self._moses
            theirs = decode(program, int(pop_limit))
            print(f"{peer}: {theirs.describe(references)}")
            for pops, run in ours.items():
                print(f"  smtflow:{pops} is {run.compare(theirs)}", flush=True)
                print(f"    {common.significance(run.texts, theirs.texts, references)}")

    def _export(self) -> None:
        """The bench corpus is escaped already, so the export's escapes are undone."""
        limits = {"max_span", "sample_size", "rule_limit", "batch_words"}
        escaped = self._folder / "escaped"
        settings = self._search.model_dump(include=limits)
        _native.moses.export_rules(self._model, list(self._lines), escaped, **settings, threads=1)
        write_lines(self._folder / TABLE, map(unescape, read_lines(escaped)))
        escaped.unlink()

    def _ours(self, pop_limit: int) -> Run:
        search = self._search.model_copy(update={"pop_limit": pop_limit})
        flags = ["--decoder", "hiero", "--lm", self._lm, "--search", search.model_dump_json()]
        flags += ["--threads", self._options.threads, "--nbest", 1, "-o", self._folder / "nbest"]
        # The first run brings the files into memory.
        _, loading, whole = (
            measure([*SMTFLOW, "decode", self._model, self._folder / name, *flags])
            for name in ("empty", "empty", "input")
        )
        lists = list(read_nbest(self._folder / "nbest"))
        texts, scores = [best.texts[0] for best in lists], [float(best.scores[0]) for best in lists]
        return Run(loading, whole - loading, texts, scores)

    def _moses(self, program: str, pop_limit: int) -> Run:
        search = self._search.model_copy(update={"pop_limit": pop_limit})
        features = _native.moses.rule_feature_names()
        config = Configuration(TableDescription(decoder="hiero"), ["lm"], search, features)
        config.write(self._folder, self._weights)
        command = [self._options.moses.resolve() / "bin" / program, "-f", INI, "-v", 0]
        command += ["-output-hypo-score", "-threads", self._options.threads]
        loading, cost, answers = self._measure(command)
        offsets = zip(config.feature_names, config.offsets, strict=True)
        excess = sum(self._weights[name] * offset for name, offset in offsets)
        rows = [answer.partition(" ") for answer in answers]
        texts, scores = [row[2].strip() for row in rows], [float(row[0]) - excess for row in rows]
        return Run(loading, cost, texts, scores)

    def _travatar(self, program: str, pop_limit: int) -> Run:
        folder, weights = self._folder, self._weights
        if not (folder / "travatar-table").exists():
            write_lines(folder / "travatar-table", self._travatar_rules())
        # Our decoder also glues the first piece, to the start of the sentence.
        glue = [f"{side} @ S ||| {side} @ S ||| glue=1" for side in ("x0:X", "x0:X x1:S")]
        write_lines(folder / "travatar-glue", glue)
        rule = weights["phrase_penalty"]
        values = {
            "rule": 1,
            "glue": rule + weights["glue"],
            "unk": rule - weights["word_penalty"] - 100 * weights["unknown_word"],
            "lm": weights["lm0"] * math.log(10),
        }
        flags = {
            "config_file": "empty",
            "in_format": "word",
            "binarize": "none",
            "tm_storage": "fsm",
            "tm_file": "travatar-table travatar-glue",
            "hiero_span_limit": f"{self._search.max_span} {GLUE_SPAN}",
            "lm_file": "lm",
            "weight_vals": " ".join(f"{name}={value}" for name, value in values.items()),
            "search": "cp" if program == "travatar-cp" else "inc",
            "pop_limit": pop_limit,
            "threads": self._options.threads,
            "nbest_out": "travatar-nbest",
            "buffer": "false",
            "debug": 0,
        }
        command = [self._options.travatar.resolve() / "src" / "bin" / "travatar"]
        command += [part for flag, value in flags.items() for part in (f"-{flag}", value)]
        loading, cost, texts = self._measure(command)
        scores = [float(line.split(" ||| ")[2]) for line in read_lines(folder / "travatar-nbest")]
        return Run(loading, cost, texts, scores[1:])

    def _travatar_rules(self) -> Iterator[str]:
        """Each has one feature, its weighted score."""
        weights = [self._weights[name] for name in _native.moses.rule_feature_names()]
        for line in read_lines(self._folder / TABLE):
            source, target, scores, links = map(split_tokens, line.split("|||")[:4])
            words = sum(word != MOSES_GAP for word in target[:-1])
            score = self._weights["phrase_penalty"] - words * self._weights["word_penalty"]
            score += sum(w * math.log(float(s)) for w, s in zip(weights, scores, strict=True))
            sides = [[f'"{word}"' for word in side[:-1]] for side in (source, target)]
            for gap, link in enumerate(links):
                for side, position in zip(sides, link.split("-"), strict=True):
                    side[int(position)] = f"x{gap}:X"
            yield f"{' '.join(sides[0])} @ X ||| {' '.join(sides[1])} @ X ||| rule={score:.6f}"

    def _measure(self, command: Sequence[object]) -> tuple[Cost, Cost, list[str]]:
        return measure_loaded(command, self._lines, self._folder / "log", self._folder)
