"""Training a pretrained translator further, within a time budget. A stopped run resumes."""

import json
import logging
import math
import random
import time
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

import torch
from safetensors import SafetensorError, safe_open
from safetensors.torch import save_file
from torch.nn.utils.rnn import pad_sequence

from smtflow.base.config.neural import FineTuningSettings
from smtflow.base.errors import InputError
from smtflow.base.io.files import atomic_output
from smtflow.base.running.memory import keep_freed_memory
from smtflow.stages.neural.convert import SAFELY
from smtflow.stages.neural.examples import Example, Examples, Pair
from smtflow.stages.neural.network import batches_by_length
from smtflow.stages.neural.pieces import opening, transformers

logger = logging.getLogger(__name__)

_PAIRS_AT_ONCE, _DEV_PAIRS = 1500, 300
_WARM_UP = 0.04
"""The share of the run in which the learning rate rises. Then it falls to zero."""
_IGNORED = -100


@dataclass
class Progress:
    fingerprint: str
    """Tells the inputs and settings. The checkpoint of any other run is ignored."""
    seconds: float = 0
    updates: int = 0
    pairs: int = 0
    position: tuple[int, int] = (0, 0)
    """The next chunk of pairs, counted over all epochs, and the next batch in it."""
    dev_losses: list[float] = field(default_factory=list)
    """The first is that of the pretrained model."""


class FineTuner:
    def __init__(
        self, pretrained: Path, examples: Examples, settings: FineTuningSettings, threads: int
    ) -> None:
        torch.set_num_threads(threads)
        torch.set_flush_denormal(True)
        keep_freed_memory()
        self._device = "cuda" if torch.cuda.is_available() else "cpu"
        with opening(pretrained):
            model = transformers().AutoModelForSeq2SeqLM.from_pretrained(
                pretrained, dtype=torch.float32, **SAFELY
            )
        # The embeddings are a large part of these models, and most are not in a small corpus.
        model.get_input_embeddings().requires_grad_(False)
        model.get_output_embeddings().requires_grad_(False)
        self._model, self._examples, self._settings = model.to(self._device), examples, settings
        self._weights = {
            name: each for name, each in model.named_parameters() if each.requires_grad
        }
        self._optimiser = torch.optim.AdamW(self._weights.values(), weight_decay=0, fused=True)
        self._best = self._copy()
        self._rate = settings.learning_rate or (5e-4 if model.config.model_type == "t5" else 5e-5)
        self.uses_bf16 = _has_bf16(self._device)

    def run(
        self, pairs: Sequence[Pair], dev: Sequence[Pair], seed: int, checkpoint: Path, key: str
    ) -> Progress:
        """Leaves the model with the weights of its best check."""
        settings, progress = self._settings, self._resume(checkpoint, key)
        held_out = self._examples.of(dev[:: math.ceil(len(dev) / _DEV_PAIRS)])
        if not (held_out and self._examples.of(pairs[:: math.ceil(len(pairs) / _DEV_PAIRS)])):
            problem = "the model cannot spell the target language of the pairs"
            raise InputError(problem, "Choose a model that knows its letters.")
        self._examples.dropped, start = 0, time.monotonic() - progress.seconds
        losses = progress.dev_losses = progress.dev_losses or [self._dev_loss(held_out)]
        for epochs, batch in self._batches(pairs, seed, progress):
            if self._is_over(losses):
                break
            progress.seconds = time.monotonic() - start
            done = max(progress.seconds / (60 * settings.minutes), epochs / settings.epochs)
            torch.manual_seed(seed + progress.updates)
            # Dropout is slow on a processor, and nothing is overfitted in the first pass.
            self._model.train(epochs > 1)
            self._update(batch, self._rate * max(0.02, min(done / _WARM_UP, 1 - done)))
            progress.updates, progress.pairs = progress.updates + 1, progress.pairs + len(batch)
            if done >= len(losses) / settings.checks:
                losses.append(self._dev_loss(held_out))
                logger.info("%.2f epochs: dev loss %.4f", epochs, losses[-1])
                self._best = self._copy() if losses[-1] == min(losses) else self._best
                self._save(checkpoint, progress)
                if done >= 1:
                    break
        self._model.load_state_dict(self._best, strict=False)
        return progress

    def save(self, output: Path) -> None:
        with atomic_output(output) as folder:
            self._model.save_pretrained(folder)
            self._examples.pieces.tokenizer.save_pretrained(folder)

    def _is_over(self, losses: list[float]) -> bool:
        since_best = len(losses) - 1 - losses.index(min(losses))
        return since_best >= self._settings.patience or len(losses) > self._settings.checks

    def _batches(
        self, pairs: Sequence[Pair], seed: int, progress: Progress
    ) -> Iterator[tuple[float, list[Example]]]:
        """Yields each batch with the epochs that are done after it.

        Pairs are prepared a chunk at a time, since the budget may end long before the corpus does.
        """
        chunks, (first, skipped) = math.ceil(len(pairs) / _PAIRS_AT_ONCE), progress.position
        order: list[int] = []
        for chunk in count(first):
            epoch, part = divmod(chunk, chunks)
            if part == 0 or not order:
                order = random.Random(f"{seed} {epoch}").sample(range(len(pairs)), len(pairs))
            examples = self._examples.of([pairs[at] for at in order[part::chunks]])
            batches = self._grouped(examples)
            random.Random(f"{seed} {chunk} batches").shuffle(batches)
            for at in range(skipped * (chunk == first), len(batches)):
                progress.position = chunk, at + 1
                yield (chunk + (at + 1) / len(batches)) / chunks, batches[at]

    def _grouped(self, examples: list[Example]) -> list[list[Example]]:
        lengths = [max(map(len, each)) for each in examples]
        batches = batches_by_length(lengths, self._settings.batch_pieces)
        return [[examples[at] for at in batch] for batch in batches]

    def _loss(self, batch: list[Example]) -> Any:
        """The sum over the batch's target pieces."""
        padding = self._model.config.pad_token_id
        source, target = (
            pad_sequence(list(map(torch.tensor, side)), True, filler).to(self._device)
            for side, filler in zip(zip(*batch, strict=True), (padding, _IGNORED), strict=True)
        )
        with torch.autocast(self._device, torch.bfloat16, enabled=self.uses_bf16):
            output = self._model(source, source != padding, labels=target, use_cache=False)
        return output.loss.float() * (target != _IGNORED).sum()

    def _update(self, batch: list[Example], rate: float) -> None:
        (self._loss(batch) / self._settings.batch_pieces).backward()
        torch.nn.utils.clip_grad_norm_(self._weights.values(), 1.0)
        self._optimiser.param_groups[0]["lr"] = rate
        self._optimiser.step()
        self._optimiser.zero_grad()

    def _dev_loss(self, examples: list[Example]) -> float:
        self._model.eval()
        with torch.no_grad():
            total = sum(float(self._loss(batch)) for batch in self._grouped(examples))
        loss = total / sum(len(target) for _, target in examples)
        return loss if math.isfinite(loss) else math.inf

    def _copy(self) -> dict[str, Any]:
        return {name: each.detach().cpu().clone() for name, each in self._weights.items()}

    def _save(self, path: Path, progress: Progress) -> None:
        tensors = {f"best {name}": each for name, each in self._best.items()}
        tensors |= {f"last {name}": each for name, each in self._copy().items()}
        for number, state in self._optimiser.state_dict()["state"].items():
            tensors |= {f"{number} {name}": each.cpu() for name, each in state.items()}
        with atomic_output(path) as partial:
            save_file(tensors, partial, {"progress": json.dumps(asdict(progress))})

    def _resume(self, path: Path, fingerprint: str) -> Progress:
        groups: dict[str, dict[str, Any]] = {}
        try:
            with safe_open(path, "pt") as file:
                progress = Progress(**json.loads(file.metadata()["progress"]))
                for key in file.keys() if progress.fingerprint == fingerprint else ():
                    group, _, name = key.partition(" ")
                    groups.setdefault(group, {})[name] = file.get_tensor(key).clone()
        except (OSError, SafetensorError, ValueError, KeyError, TypeError):
            groups.clear()  # A missing or damaged checkpoint means a fresh start.
        if not groups:
            return Progress(fingerprint)
        self._best = groups.pop("best")
        self._model.load_state_dict(groups.pop("last"), strict=False)
        state = {int(number): own for number, own in groups.items()}
        self._optimiser.load_state_dict(self._optimiser.state_dict() | {"state": state})
        logger.info("resuming after %d updates", progress.updates)
        return progress


def _has_bf16(device: str) -> bool:
    """A processor that only emulates it is slower with it."""
    if device == "cuda":
        return bool(torch.cuda.is_bf16_supported(including_emulation=False))
    abilities = torch.cpu.get_capabilities()
    return any(abilities.get(name) for name in ("avx512_bf16", "amx_bf16", "bf16"))
