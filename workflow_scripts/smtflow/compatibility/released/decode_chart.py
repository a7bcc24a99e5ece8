from collections.abc import Sequence
from pathlib import Path
from typing import Any

from smtflow.stages.decode.chart import chart_features


def open_models(paths: Sequence[Path]) -> list[Any]:
    return [feature.native for feature in chart_features(paths, ())]
