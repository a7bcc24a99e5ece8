from collections.abc import Callable, Sequence
import os
from typing import Annotated

import numpy
from numpy.typing import NDArray


def explain_bus_errors(arg: str, /) -> None: ...

PACKED: int = 65536

def quantise(arg0: Annotated[NDArray[numpy.float32], dict(shape=(None,), order='C', device='cpu', writable=False)], arg1: int, /) -> bytes: ...

def write_model(arg0: str | os.PathLike, arg1: str, arg2: int, arg3: Sequence[tuple[str, Annotated[NDArray, dict(order='C', writable=False)]]], /) -> None: ...

class Workspace:
    def __init__(self, folder: str | os.PathLike, limit_bytes: int, plan: Callable[[int], int]) -> None: ...

    @property
    def spilled_bytes(self) -> int: ...

class ModelReader:
    def __init__(self, arg0: str | os.PathLike, arg1: str, arg2: int, /) -> None: ...

    @property
    def version(self) -> int: ...

    @property
    def is_packed(self) -> bool: ...

    @property
    def names(self) -> list[str]: ...

    def bytes(self, arg: str, /) -> Annotated[NDArray[numpy.uint8], dict(writable=False)]: ...
