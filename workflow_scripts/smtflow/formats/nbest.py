"""N-best lists."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class NBestList:
    """One sentence's translations, best first."""

    texts: list[str]
    features: NDArray[np.float32]
    """One row for each text."""
    scores: NDArray[np.float32]
    """The features times the weights."""
