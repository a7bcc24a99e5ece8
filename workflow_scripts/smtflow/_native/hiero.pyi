from collections.abc import Sequence
import os

import smtflow._native.features
import smtflow._native.memory
import smtflow._native.support


def train(source: str | os.PathLike, target: str | os.PathLike, alignment: str | os.PathLike, output: str | os.PathLike, max_span: int, max_symbols: int, max_gaps: int, min_gap: int, smoothing: str, threads: int, workspace: smtflow._native.support.Workspace) -> list[tuple[str, int]]: ...

def pack(model: str | os.PathLike, least_count: float, output: str | os.PathLike) -> None: ...

def feature_names() -> list[str]: ...

class ListedRule:
    @property
    def target(self) -> list[tuple[str, int]]: ...

    @property
    def features(self) -> list[float]: ...

class Decoder:
    def __init__(self, model: str | os.PathLike, functions: Sequence[smtflow._native.features.FeatureFunction], pop_limit: int, beam: float, algorithm: str, rule_limit: int, max_span: int, sample_size: int, batch_words: int, workspace: smtflow._native.support.Workspace | None) -> None: ...

    def decode(self, sentences: Sequence[str], weights: Sequence[float], nbest: int, threads: int, links: bool = False, hints: Sequence[smtflow._native.memory.Hints] = []) -> list: ...

    def rules(self, arg: Sequence[str], /) -> list[ListedRule]: ...
