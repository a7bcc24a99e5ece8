"""chrF as sentence statistics that add up, for tuning. native/evaluate/chrf.hpp has the columns."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smtflow import _native
from smtflow.language.tokens.spacing import JOIN, SPACE


def chrf_statistics(hypotheses: Sequence[str], references: Sequence[str]) -> NDArray[np.int32]:
    """One row for each tokenised hypothesis of one sentence."""
    texts = (
        [text.replace(JOIN, "").replace(SPACE, "") for text in side]
        for side in (hypotheses, references)
    )
    return _native.evaluate.chrf_statistics(*texts)


def chrf(statistics: NDArray[Any], penalised: bool = False) -> float:
    """Scores summed statistics from 0 to 100. Tuning sees it `penalised` for overlong output."""
    return 100 * _native.evaluate.chrf(statistics.tolist(), penalised)
