from collections.abc import Sequence

import numpy
from numpy.typing import NDArray


def expected_sub_losses(arg0: Sequence[str], shares: Sequence[float] = []) -> NDArray[numpy.float64]: ...

class ConfusionNetworks:
    def __init__(self, arg0: Sequence[Sequence[str]], arg1: Sequence[Sequence[float]], arg2: int, /) -> None: ...

    def best(self, arg0: Sequence[float], arg1: int, /) -> object: ...
