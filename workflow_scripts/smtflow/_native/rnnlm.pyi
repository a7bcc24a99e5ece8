from collections.abc import Sequence
from typing import Annotated

import numpy
from numpy.typing import NDArray


class Scorer:
    def __init__(self, weights: dict, class_offsets: Annotated[NDArray[numpy.uint32], dict(shape=(None,), order='C', device='cpu', writable=False)], words: Sequence[str], int8: bool = False) -> None: ...

    def score(self, arg0: Sequence[str], arg1: bool, arg2: int, /) -> tuple[NDArray[numpy.uint32], NDArray[numpy.float32]]: ...

    def score_in_context(self, arg0: Annotated[NDArray[numpy.uint32], dict(shape=(None,), order='C', device='cpu', writable=False)], arg1: Annotated[NDArray[numpy.uint32], dict(shape=(None, None), order='C', device='cpu', writable=False)], /) -> NDArray[numpy.float32]: ...

class Trainer:
    def __init__(self, arg0: dict, arg1: dict, arg2: dict, arg3: Annotated[NDArray[numpy.uint32], dict(shape=(None,), order='C', device='cpu', writable=False)], arg4: int, arg5: int, arg6: float, arg7: bool, arg8: int, arg9: int, arg10: int, /) -> None: ...

    def learn(self, arg0: Annotated[NDArray[numpy.uint32], dict(shape=(None, None), order='C', device='cpu', writable=False)], arg1: Annotated[NDArray[numpy.uint32], dict(shape=(None, None, None), order='C', device='cpu', writable=False)], arg2: float, arg3: float, arg4: float, arg5: float, arg6: int, /) -> float: ...
