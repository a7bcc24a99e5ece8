"""What the rest of a run will cost, guessed from the size of its corpora.

The rates are from config/europarl.yaml on an AMD EPYC. Expect them to be right within a factor of
two, and further off for settings far from that config's.
"""

import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

from smtflow.plan import resources
from smtflow.plan.experiment import Plan
from smtflow.plan.graph import needed_jobs
from smtflow.plan.kinds import KINDS
from smtflow.plan.steps import PART, Step, Steps

_LONG_RUN_SECONDS = 600
_COMPRESSION = {".gz": 3, ".tgz": 3, ".zip": 3, ".bz2": 4, ".xz": 4}
_MB_PER_LINE = 160e-6
_MB_PER_WORD = 6e-6
_TEST_SET_MB = 0.3  # Of one that is not downloaded yet.


@dataclass(frozen=True)
class Rate:
    """For each megabyte of a step's input."""

    output: float = 0
    seconds: float = 0
    temporary: float = 0
    """Disk space beyond the output's, while the step runs."""


_COPY = Rate(1, 0.01)
_RATES = {
    "read_corpus": Rate(1, 0.2),
    "gather_corpus": Rate(0.5, 0.01),
    "clean": Rate(1, 0.045),
    "cut_lines": _COPY,
    "protect": Rate(1, 3),
    "concatenate": _COPY,
    "gather": _COPY,
    "shard": _COPY,
    "sample_text": _COPY,
    "choose_pairs": _COPY,
    "score_pool": Rate(0.03, 0.1),
    "train_segmenter": Rate(0, 0.1),
    "segment": Rate(1, 0.1),
    "align_direction": Rate(0.4, 0.2, 1),
    "symmetrise": Rate(0.55, 0.03),
    "read_treebank": Rate(1, 1),
    "word_classes": Rate(0, 0.5),
    "train_parser": Rate(0, 12),
    "parse": Rate(3.5, 4),
    "parse_forests": Rate(3.5, 8),
    "train_preorder": Rate(0, 1),
    "preorder": Rate(1, 1.5),
    "train_lm": Rate(7.5, 0.15, 6),
    "interpolate_lms": Rate(1, 0.03, 1),
    "convert_lm": Rate(0.8, 0.04, 1),
    "train_rnnlm": Rate(0, 3),
    "train_joint": Rate(0, 2),
    "train_feature": Rate(4, 0.2, 4),
    "extract_phrases": Rate(6.7, 0.3, 1),
    "extract_hiero": Rate(5.2, 0.8, 2),
    "extract_tree_rules": Rate(4.5, 0.6, 4),
    "decode": Rate(4),  # An entry of a list is mostly its features.
    "score_nbest": Rate(0.04, 0.04),
    "train_recaser": Rate(3, 0.3, 3),
}
# For one megabyte of sentences: CPU seconds to decode them once.
_DECODING_SECONDS = {"phrase": 50, "hiero": 300, "t2s": 20, "f2s": 40}
_STEP_SECONDS = 0.5


@dataclass(frozen=True)
class Estimate:
    memory_mb: int
    disk_mb: float
    cpu_seconds: float
    unknown_downloads: int


class _Sizes:
    """The megabytes of each file that steps read, as they are or as they will be."""

    def __init__(self, plan: Plan) -> None:
        self._steps, self._is_synthetic = plan.steps, plan.config.data.synthetic
        self._of_each_file: dict[Path, float] = {}

    def read_by(self, step: Step, name: str | None = None) -> float:
        files = step.files_named(name) if name else step.all_files
        return sum(self._of(file.owner, file.path) for file in files)

    def _of(self, owner: Path, path: Path) -> float:
        owner = self._steps.first_outputs.get(owner, owner)
        if owner in self._of_each_file:
            return self._of_each_file[owner]
        return resources.megabytes([path]) * _COMPRESSION.get(path.suffix, 1)

    def used_by(self, step: Step) -> float:
        """Of its input, what a step works on."""
        values, total = step.values, self.read_by(step)
        settings: Any = values.get("settings")
        if step.kind == "read_corpus" and not total:
            is_test_set = not values["for_training"] and not self._is_synthetic
            return settings.megabytes or (_TEST_SET_MB if is_test_set else 0)
        if step.kind in ("protect", "segment", "parse", "parse_forests", "preorder"):
            return self.read_by(step, "text")
        if step.kind == "decode":
            brackets = _RATES["parse"].output if values["decoder"] in ("t2s", "f2s") else 1
            return self.read_by(step, "sentences") / brackets * values["nbest"]
        if step.kind == "score_nbest":
            return self.read_by(step, "lists")
        if step.kind == "choose_pairs":
            share = 0.5 if settings.share is None else settings.share
            return (
                min(total, 2 * settings.count * _MB_PER_LINE) if settings.count else share * total
            )
        if (
            words := values.get("words")
            or values.get("max_words")
            or getattr(settings, "max_words", None)
        ):
            return min(total, words * _MB_PER_WORD)
        if pairs := getattr(settings, "max_pairs", None):
            return min(total, 2 * pairs * _MB_PER_LINE)
        return total

    def note(self, job: Path, step: Step, output_mb: float) -> None:
        """A folder's size is shared among the files in it."""
        files = {
            "read_corpus": lambda: len(step.values["settings"].sides()),
            "clean": lambda: len(step.values["lang"]),
            "cut_lines": lambda: 1,
            "choose_pairs": lambda: 2,
            "shard": lambda: step.values["count"],
        }.get(step.kind, lambda: 1)()
        self._of_each_file[job] = output_mb / files


def estimate(plan: Plan) -> Estimate:
    """Of the jobs that are still to run, if all results are wanted."""
    steps, sizes = plan.steps, _Sizes(plan)
    jobs, waiting = needed_jobs(steps, plan.targets), _missing(plan)
    memory, kept, temporary, seconds, unknown = 0, 0.0, 0.0, 0.0, 0
    for job in TopologicalSorter(jobs).static_order():
        step = steps.by_output[job]
        if job not in waiting:
            continue
        used, rate = sizes.used_by(step), _RATES.get(step.kind, Rate())
        if step.kind == "download":
            sizes.note(job, step, sizes.read_by(step))
            continue
        sizes.note(job, step, rate.output * used)
        unknown += step.kind == "read_corpus" and used == 0 and not plan.config.data.synthetic
        # A corpus is kept raw, cased and lowercased.
        written = rate.output * used * (3 if step.kind == "read_corpus" else 1)
        if job.name.startswith(PART) or step.kind == "shard":
            temporary = max(temporary, written + rate.temporary * used)
        else:
            kept, temporary = kept + written, max(temporary, rate.temporary * used)
        seconds += _seconds(step, sizes, rate.seconds * used)
        # The decoders ask for room to cache their models too, but run without it.
        mapped = step.kind in ("tune", "decode", "finish")
        memory = max(memory, KINDS[step.kind].memory_mb.at(0 if mapped else sizes.read_by(step), 1))
    return Estimate(memory, kept + temporary, seconds, unknown)


def _missing(plan: Plan) -> set[Path]:
    """Outputs that are gone count only where something missing needs them."""
    jobs = needed_jobs(plan.steps, plan.targets)
    waiting = [path for path in plan.targets if not path.exists()]
    waiting += [job for job in jobs if not job.exists() and not _is_temporary(plan.steps, job)]
    missing = set()
    while waiting:
        if (job := waiting.pop()) not in missing:
            missing.add(job)
            waiting += [parent for parent in jobs[job] if not parent.exists()]
    return missing


def _is_temporary(steps: Steps, job: Path) -> bool:
    return job.name.startswith(PART) or steps.by_output[job].kind in ("shard", "tokenise_shard")


def _seconds(step: Step, sizes: _Sizes, by_rate: float) -> float:
    settings: Any = step.values.get("settings")
    if step.kind in ("train_rnnlm", "train_joint"):
        by_rate *= settings.epochs * settings.hidden / 128
    elif step.kind in ("tune", "decode"):
        by_rate = _DECODING_SECONDS[step.values["decoder"]] * sizes.read_by(step, "sentences")
        # Hiero spends most of its time on rules, which tuning extracts once.
        rounds = settings.iterations + 1 if settings else 1
        by_rate *= rounds**0.3 if step.values["decoder"] == "hiero" else rounds
    return _STEP_SECONDS + by_rate


def announcement(plan: Plan, however_short: bool = False) -> Iterator[str]:
    """The estimate of a long run, and a warning if its disk is too small."""
    cost = estimate(plan)
    folder = plan.steps.work_dir.absolute()
    folder = next(each for each in (folder, *folder.parents) if each.is_dir())
    free_mb = shutil.disk_usage(folder).free / 2**20
    if however_short or cost.cpu_seconds >= _LONG_RUN_SECONDS or cost.unknown_downloads:
        yield _describe(cost)
    if cost.disk_mb > free_mb:
        yield (
            f"warning: {folder} has {free_mb / 1000:,.1f} GB free, and this run may need "
            f"{cost.disk_mb / 1000:,.1f}. Free some disk space, or set `work_dir`."
        )


def _describe(cost: Estimate) -> str:
    minutes = cost.cpu_seconds / 60
    time = f"{minutes / 60:,.1f} hours" if minutes > 120 else f"{minutes:.0f} minutes"
    text = (
        f"Estimate for all results still missing: {time} of CPU time, "
        f"{cost.disk_mb / 1000:,.1f} GB of disk, and up to {cost.memory_mb / 1000:,.1f} GB of "
        "memory for one job (less with `--resources mem_mb`)."
    )
    if cost.unknown_downloads:
        text += f" It leaves out {cost.unknown_downloads} corpora of unknown size."
    return text
