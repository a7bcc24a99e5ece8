"""Rule extraction and scoring: the steps of train-travatar.pl, run one by one.

That script joins them with pipes, and so overlooks the failure of all but the last of each chain.
"""

import logging
import os
import subprocess
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from smtflow.base.config.chart import TreeExtractSettings
from smtflow.base.config.engines import Installation
from smtflow.base.errors import InputError
from smtflow.base.io.files import atomic_output, count_lines, read_lines, remove, write_lines
from smtflow.stages.engines import travatar
from smtflow.stages.engines.programs import Programs
from smtflow.stages.engines.travatar import table
from smtflow.stages.engines.travatar.corpus import write_corpus

logger = logging.getLogger(__name__)

# The scripts order features, and choose among equally frequent alignments, as Perl's hashes do.
_PERL = {"PERL_HASH_SEED": "0", "PERL_PERTURB_KEYS": "0"}

# The extractor ends well even if it could not write. The rule of a last pair, whose word escaping
# never gives, shows that it wrote all.
_LAST_PAIR = {"trees": "(END %end)", "target": "%end", "links": "0-0"}
_LAST_RULE = b'END ( "%end" ) ||| "%end" ||| 1 ||| 0-0\n'


def train(
    trees: Path,
    target: Path,
    links: Path,
    output: Path,
    installation: Installation,
    settings: TreeExtractSettings,
    threads: int = 1,
    memory_mb: int = 4000,
) -> dict[str, int]:
    """Write the folder that table.py describes. Returns what was counted."""
    travatar.check_settings(settings, {})
    programs = Programs("travatar", installation)
    programs.require(travatar.TRAINING_PROGRAMS)
    _require_replaceable(output)
    with atomic_output(output) as folder:
        work = folder / "work"
        work.mkdir(parents=True)
        counts = write_corpus(trees, target, links, work)
        counts |= _Training(programs, work, settings, threads, memory_mb).run(folder)
        configuration = ["[tm_file]", table.RULES, "", "[binarize]", binarization(settings)]
        write_lines(folder / table.CONFIGURATION, configuration)
        remove(work)
        remove(output)
    return counts


def binarization(settings: TreeExtractSettings) -> str:
    return settings.binarize + ("rp" if settings.raise_punctuation else "")


def extractor_options(settings: TreeExtractSettings) -> list[object]:
    """forest-extractor and train-travatar.pl both know them by these names."""
    return [
        *("-binarize", binarization(settings), "-compose", settings.compose),
        *("-attach", "exhaustive" if settings.attach else "top", "-attach_len", settings.attach),
        *("-nonterm_len", settings.max_gaps, "-term_len", settings.max_words),
    ]


def _require_replaceable(output: Path) -> None:
    ours = {table.RULES, table.CONFIGURATION, table.INDEX}
    if output.is_dir() and any(path.name not in ours for path in output.iterdir()):
        raise InputError("holds other files than a model's", "Name a new folder.", output)


@dataclass(frozen=True)
class _Training:
    programs: Programs
    work: Path
    settings: TreeExtractSettings
    threads: int
    memory_mb: int

    def run(self, folder: Path) -> dict[str, int]:
        lexicons = ["source-given-target", "target-given-source"]
        self._call(travatar.ALIGN_TO_LEX, ["source", "target", "links", *lexicons])
        instances = self._extract()
        self._call(travatar.REVERSE, [], "direct.instances", "inverse.instances")
        with ThreadPoolExecutor(self._jobs) as pool:
            for job in [pool.submit(self._score_direct), pool.submit(self._score_inverse)]:
                job.result()
        options = [f"--smooth={self._smoothing()}", f"--top-n={self.settings.rule_limit}"]
        arguments = ["--fof-file=counts-of-counts", *options, "direct", "inverse"]
        messages = self._call(travatar.COMBINE, arguments, stdout=table.RULES)
        (self.work / table.RULES).rename(folder / table.RULES)
        try:
            counts = table.write_index(folder)
        except ValueError:
            raise self.programs.failure(
                travatar.COMBINE, "wrote a damaged rule", messages
            ) from None
        if counts["rule_instances"] != instances:
            problem = f"accounts for {counts['rule_instances']} of {instances} extracted rules"
            raise self.programs.failure(travatar.COMBINE, problem, messages)
        return counts

    @property
    def _jobs(self) -> int:
        return min(2, self.threads)

    def _extract(self) -> int:
        for name, line in _LAST_PAIR.items():
            with (self.work / name).open("ab") as file:
                file.write(f"{line}\n".encode())
        arguments = [*extractor_options(self.settings), *_LAST_PAIR]
        messages = self._call("forest-extractor", arguments, stdout="direct.instances")
        with (self.work / "direct.instances").open("r+b") as instances:
            end = instances.seek(max(0, instances.seek(0, os.SEEK_END) - len(_LAST_RULE)))
            if instances.read() != _LAST_RULE:
                problem = "did not write the rules of all pairs"
                raise self.programs.failure("forest-extractor", problem, messages)
            instances.truncate(end)
        if end == 0:
            remedy = "Check the alignment, or raise `max_words` and `max_gaps`."
            raise InputError("found no rule in the corpus", remedy, "forest-extractor")
        return count_lines(self.work / "direct.instances")

    def _score_direct(self) -> None:
        options = ["--lex-prob-file=target-given-source", "--cond-prefix=egf", "--joint"]
        self._score("direct.instances", [*options, "--fof-file=counts-of-counts"], "direct")
        self._sort("direct")

    def _score_inverse(self) -> None:
        options = ["--lex-prob-file=source-given-target", "--cond-prefix=fge"]
        self._score("inverse.instances", options, "inverse.scored")
        self._call(travatar.REVERSE, [], "inverse.scored", "inverse")
        remove(self.work / "inverse.scored")
        self._sort("inverse")

    def _score(self, instances: str, options: Sequence[str], output: str) -> None:
        self._sort(instances)
        self._call(travatar.SCORE, options, instances, output)
        remove(self.work / instances)

    def _smoothing(self) -> str:
        """The discounts need rules seen once, twice, thrice and more often, or the script dies."""
        if self.settings.smoothing == "none":
            return "none"
        counts_of_counts = list(read_lines(self.work / "counts-of-counts"))
        if len(counts_of_counts) > 4 and all(counts_of_counts[1:4]):
            return "kn"
        logger.warning("the corpus is too small for Kneser-Ney discounts; rules are not smoothed")
        return "none"

    def _call(
        self,
        program: str,
        arguments: Sequence[object],
        stdin: str | None = None,
        stdout: str | None = None,
    ) -> str:
        return self.programs.run(
            program,
            arguments,
            folder=self.work,
            stdin=self.work / stdin if stdin else None,
            stdout=self.work / stdout if stdout else None,
            environment=_PERL,
        )

    def _sort(self, name: str) -> None:
        memory = f"{max(1, self.memory_mb // (2 * self._jobs))}M"  # The scripts need the rest.
        options = ["-S", memory, f"--parallel={self.threads // self._jobs}", "-T", "."]
        done = subprocess.run(
            ["sort", *options, "-o", name, name],
            cwd=self.work,
            env=os.environ | {"LC_ALL": "C"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            check=False,
        )
        if done.returncode:
            messages = done.stderr.decode(errors="replace").strip()
            raise self.programs.failure("sort", f"failed with status {done.returncode}", messages)
