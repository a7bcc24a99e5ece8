from collections.abc import Callable, Sequence
import os
from typing import Annotated

import numpy
from numpy.typing import NDArray


def explain_bus_errors(arg: str, /) -> None: ...

def write_model(arg0: str | os.PathLike, arg1: str, arg2: int, arg3: Sequence[tuple[str, bytes]], /) -> None: ...

class Workspace:
    def __init__(self, folder: str | os.PathLike, limit_bytes: int, plan: Callable[[int], int]) -> None: ...

    @property
    def spilled_bytes(self) -> int: ...

class ModelReader:
    def __init__(self, arg0: str | os.PathLike, arg1: str, arg2: int, /) -> None: ...

    @property
    def version(self) -> int: ...

    def bytes(self, arg: str, /) -> Annotated[NDArray[numpy.uint8], dict(writable=False)]: ...
