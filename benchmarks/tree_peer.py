"""The parts of tree.py that run our step and Travatar's in turn."""

import argparse
import gzip
import math
import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import chart_common as common
from measure import SMTFLOW, Cost, measure

from smtflow.base.config.chart import TreeExtractSettings, TreeSearchSettings
from smtflow.base.config.engines import Installation
from smtflow.base.formats.egret import format_egret, read_egret
from smtflow.base.formats.forests import Forest, format_forest, parse_forest
from smtflow.base.formats.nbest import read_nbest
from smtflow.base.formats.trees import escape, format_tree, read_trees
from smtflow.base.io.files import count_lines, read_lines, write_json, write_lines
from smtflow.stages.decode.tree import TreeDecoder
from smtflow.stages.engines.programs import Programs
from smtflow.stages.engines.travatar.decoder import TravatarDecoder
from smtflow.stages.engines.travatar.language_model import convert_language_model
from smtflow.stages.engines.travatar.table import source_runs
from smtflow.stages.engines.travatar.train import binarization, extractor_options, train

# In Travatar's names and units; near what tuning reaches on TED talks. `unk` counts the nodes that
# Travatar glues and the words that it passes through.
WEIGHTS = {"egfp": 0.09, "fgep": 0.12, "egfl": 0.02, "fgel": 0.09, "lfreq": 0.0, "p": 0.01}
WEIGHTS |= {"w": 0.22, "lm": 0.35, "parse": 0.05, "unk": -1.0}
LONGEST_RUN = 20


def program(options: argparse.Namespace, name: str) -> str:
    return Programs("travatar", Installation(folder=str(options.travatar))).path(name)


def ratios(theirs: Cost, ours: Cost) -> str:
    wall, cpu = theirs.wall_seconds / ours.wall_seconds, theirs.cpu_seconds / ours.cpu_seconds
    return f"ours is {wall:.1f}x as fast in wall time, {cpu:.1f}x in CPU time"


def compare_extraction(
    options: argparse.Namespace, files: Sequence[Path], ours: Cost, rules: Path
) -> Path:
    """Times train-travatar.pl from trees to a table, and returns that table, imported."""
    settings = TreeExtractSettings.parse(options.extraction)
    table, imported = options.work / "travatar-table", rules.with_suffix(".travatar.bin")
    # The script passes its paths to a shell, so it gets plain relative ones.
    with tempfile.TemporaryDirectory(dir=options.work) as name:
        folder = Path(name)
        write_lines(
            folder / "trees", (format_tree(t, heads=False) or "()" for t in read_trees(files[0]))
        )
        for link, path in (("target", files[1]), ("links", files[2]), ("build", options.travatar)):
            (folder / link).symlink_to(path.resolve())
        inside = ["sh", "-c", 'cd "$0" && exec "$@"', folder]
        script = [program(options, "script/train/train-travatar.pl"), *extractor_options(settings)]
        script += ["-work_dir", "work", "-travatar_dir", "build", "-no_lm", "true"]
        script += ["-src_file", "trees", "-trg_file", "target", "-align_file", "links"]
        script += ["-smooth", "none" if settings.smoothing == "none" else "kn"]
        script += ["-nbest_rules", settings.rule_limit, "-threads", options.threads]
        theirs = measure([*inside, *script])
        with gzip.open(folder / "work/model/rule-table.gz") as packed, table.open("wb") as file:
            shutil.copyfileobj(packed, file)
    print(f"train-travatar.pl: {theirs}; {count_lines(table)} rules; {ratios(theirs, ours)}")
    measure(
        [*SMTFLOW, "import-tree-rules", table, "-o", imported, "--settings", options.extraction]
    )
    return imported


def own_system(options: argparse.Namespace, files: Sequence[Path], lm: Path) -> TravatarDecoder:
    """Travatar's decoder with the rules of Travatar's training, as the engine runs them."""
    place, folder = Installation(folder=str(options.travatar)), options.work / "travatar-system"
    settings = TreeExtractSettings.parse(options.extraction)
    train(files[0], files[1], files[2], folder, place, settings, options.threads)
    converted = options.work / "lm.travatar"
    convert_language_model(lm, converted, place)
    return TravatarDecoder(folder, [converted], {}, place)


def our_weights(feature_names: Sequence[str]) -> dict[str, float]:
    """They give a derivation Travatar's score. Our glue and passed words also count as rules."""
    theirs = WEIGHTS
    return dict.fromkeys(feature_names, 0.0) | {
        "phrase_direct": theirs["egfp"],
        "phrase_inverse": theirs["fgep"],
        "lexical_direct": theirs["egfl"],
        "lexical_inverse": theirs["fgel"],
        "log_count": theirs["lfreq"],
        "phrase_penalty": theirs["p"],
        "word_penalty": -theirs["w"],
        "glue": theirs["unk"] - theirs["p"],
        "unknown_word": (theirs["p"] + theirs["w"] - theirs["unk"]) / 100,
        "parse": theirs["parse"],
        "lm0": theirs["lm"] / math.log(10),
    }


def best_parse_score(forest: Forest) -> float:
    inside = [-math.inf] * len(forest.nodes)
    for head, score, tails in forest.edges:
        inside[head] = max(inside[head], score + sum(inside[tail] for tail in tails))
    return inside[-1]


def write_usable_rules(table: Path, forests: Sequence[Forest], output: Path) -> int:
    """Only the rules whose words occur in the input, so that Travatar loads no more."""
    occurring = {b""}
    for forest in forests:
        words = [escape(word).encode() for word in forest.words]
        for start in range(len(words)):
            occurring.update(b" ".join(words[start : start + n + 1]) for n in range(LONGEST_RUN))
    last, is_usable = b"", False
    with table.open("rb") as rules, output.open("wb") as file:
        for rule in rules:
            if (source := rule.partition(b" ||| ")[0]) != last:
                last, is_usable = source, occurring.issuperset(source_runs(source))
            if is_usable:
                file.write(rule)
    return count_lines(output)


@dataclass(frozen=True)
class Run:
    whole: Cost
    loading: Cost
    """The cost of the same command with no input."""
    texts: list[str]
    scores: list[float]

    @property
    def search(self) -> Cost:
        return Cost(
            self.whole.wall_seconds - self.loading.wall_seconds,
            self.whole.cpu_seconds - self.loading.cpu_seconds,
            self.whole.peak_megabytes,
        )


@dataclass(frozen=True)
class Decoding:
    """Both decoders on one text table, language model, set of weights and set of forests.

    Ours backs off to nothing, but may glue at any node, and Travatar only where no rule matches.
    """

    options: argparse.Namespace
    folder: Path
    language_model: Path

    def compare(self, table: Path, test: tuple[Sequence[str], Sequence[str]]) -> None:
        offsets = self._prepare(table, test[0])
        ours = {pops: self._run_ours(pops, offsets) for pops in self.options.pop_limits}
        for pops, run in ours.items():
            self._print(f"ours, pop limit {pops}", run, test[1])
        for choice in self.options.travatar_searches:
            theirs = self._run_travatar(*choice.split(":"))
            self._print(f"Travatar, {choice}", theirs, test[1])
            for pops, run in ours.items():
                gains = [a - b for a, b in zip(run.scores, theirs.scores, strict=True)]
                higher, lower = (sum(sign * gain > 0.002 for gain in gains) for sign in (1, -1))
                print(
                    f"    at pop limit {pops} and without loading, "
                    f"{ratios(theirs.search, run.search)}; "
                    f"it scores {higher} sentences higher and {lower} lower; "
                    f"{common.significance(run.texts, theirs.texts, test[1])}"
                )

    @staticmethod
    def _print(name: str, run: Run, references: Sequence[str]) -> None:
        loading = f"loading takes {run.loading.cpu_seconds:.1f} s CPU"
        print(
            f"{name}: {run.whole} ({loading}); {common.describe(run.texts, run.scores, references)}"
        )

    def _prepare(self, table: Path, lines: Sequence[str]) -> list[float]:
        """Returns what each sentence's best parse adds to Travatar's score, and not to ours."""
        folder, options = self.folder, self.options
        blocks = (format_egret(parse_forest(line), number) for number, line in enumerate(lines, 1))
        write_lines(folder / "egret", (line for block in blocks for line in block))
        forests = [forest for forest in read_egret(read_lines(folder / "egret")) if forest]
        write_lines(folder / "forests", map(format_forest, forests))
        write_lines(folder / "empty", [])
        rules = write_usable_rules(table, forests, folder / "table")
        print(f"decoding {len(forests)} forests with the {rules} rules that they can use")
        settings = ["--settings", options.extraction]
        measure(
            [*SMTFLOW, "import-tree-rules", folder / "table", "-o", folder / "rules", *settings]
        )
        names = TreeDecoder(folder / "rules", [self.language_model]).feature_names
        write_json(folder / "weights", our_weights(names))
        if not self._kenlm.exists():
            arpa = self._kenlm.with_suffix(".arpa")
            measure([*SMTFLOW, "lm", "convert", self.language_model, "-o", arpa])
            measure([program(options, "src/kenlm/lm/build_binary"), "-i", arpa, self._kenlm])
            arpa.unlink()
        return [WEIGHTS["parse"] * best_parse_score(forest) for forest in forests]

    @property
    def _kenlm(self) -> Path:
        return self.folder / f"{self.language_model.stem}.kenlm"

    def _run_ours(self, pops: int, offsets: Sequence[float]) -> Run:
        folder = self.folder
        search = TreeSearchSettings.parse(self.options.search, pop_limit=pops, back_off=False)
        flags = ["--decoder", "f2s", "--lm", self.language_model, "--weights", folder / "weights"]
        flags += ["--search", search.model_dump_json(), "--threads", self.options.threads]
        flags += ["-o", folder / "nbest", "--nbest", 1]
        loading, whole = (
            measure([*SMTFLOW, "decode", folder / "rules", folder / name, *flags])
            for name in ("empty", "forests")
        )
        lists = list(read_nbest(folder / "nbest"))
        scores = [
            float(best.scores[0]) + offset for best, offset in zip(lists, offsets, strict=True)
        ]
        return Run(whole, loading, [best.texts[0] for best in lists], scores)

    def _run_travatar(self, search: str, pops: str) -> Run:
        folder, settings = self.folder, TreeExtractSettings.parse(self.options.extraction)
        command = ["sh", "-c", 'cd "$0" && exec "$@"', folder, program(self.options, "travatar")]
        command += ["-config_file", "empty", "-tm_file", "table", "-lm_file", self._kenlm.name]
        command += ["-in_format", "egret", "-binarize", binarization(settings)]
        command += ["-search", search, "-pop_limit", pops, "-threads", self.options.threads]
        command += ["-weight_vals", " ".join(f"{name}={value}" for name, value in WEIGHTS.items())]
        loading, whole = (
            measure([*command, "-nbest_out", "nbest"], stdin=folder / name)
            for name in ("empty", "egret")
        )
        rows = [line.split(" ||| ") for line in read_lines(folder / "nbest")]
        return Run(whole, loading, [row[1] for row in rows], [float(row[2]) for row in rows])
