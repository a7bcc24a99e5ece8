from collections.abc import Sequence
import os
from typing import Annotated

import numpy
from numpy.typing import NDArray

import smtflow._native.support


LONGEST_JUMP: int = 12

MOVES: int = 108

def read_linked(arg0: str | os.PathLike, arg1: str | os.PathLike, arg2: str | os.PathLike, arg3: smtflow._native.support.Workspace, arg4: float, arg5: int, arg6: bool, /) -> tuple: ...

class Words:
    def __init__(self, arg: Sequence[str], /) -> None: ...

    def find(self, arg: Sequence[str], /) -> NDArray[numpy.uint32]: ...

    def number(self, arg0: Sequence[str], arg1: Sequence[str], arg2: bool, /) -> tuple: ...

class Hmm:
    def __init__(self, arg0: Annotated[NDArray[numpy.uint64], dict(shape=(None,), order='C', device='cpu', writable=False)], arg1: Annotated[NDArray[numpy.float32], dict(shape=(None,), order='C', device='cpu', writable=False)], arg2: int, arg3: Annotated[NDArray[numpy.float32], dict(shape=(None,), order='C', device='cpu', writable=False)], /) -> None: ...

    def align(self, arg0: Annotated[NDArray[numpy.uint32], dict(shape=(None,), order='C', device='cpu', writable=False)], arg1: Annotated[NDArray[numpy.uint32], dict(shape=(None,), order='C', device='cpu', writable=False)], /) -> tuple: ...
