from collections.abc import Sequence
import os

import smtflow._native.lm
import smtflow._native.phrase
import smtflow._native.support


class FeatureFunction:
    @property
    def serves_charts(self) -> bool: ...

    def add_to(self, arg: smtflow._native.phrase.Model, /) -> None: ...

def ngrams(arg0: smtflow._native.lm.LanguageModel, arg1: Sequence[tuple[str, int]], /) -> FeatureFunction: ...

def operations(arg0: smtflow._native.lm.LanguageModel, arg1: Sequence[tuple[str, int]], arg2: Sequence[tuple[str, int]], /) -> FeatureFunction: ...

def write_operations(arg0: str | os.PathLike, arg1: str | os.PathLike, arg2: str | os.PathLike, arg3: Sequence[tuple[str, int]], arg4: Sequence[tuple[str, int]], arg5: smtflow._native.support.Workspace, arg6: int, arg7: str | os.PathLike, /) -> None: ...
