from typing import Annotated

import numpy
from numpy.typing import NDArray


def best_instructions() -> int: ...

def multiply(a: Annotated[NDArray[numpy.float32], dict(shape=(None, None), order='C', device='cpu', writable=False)], b: Annotated[NDArray[numpy.float32], dict(shape=(None, None), order='C', device='cpu', writable=False)], transposed: str, result: Annotated[NDArray[numpy.float32], dict(shape=(None, None), order='C', device='cpu', writable=False)], adds: bool, instructions: int, int8: bool = False, repeats: int = 1) -> None: ...
