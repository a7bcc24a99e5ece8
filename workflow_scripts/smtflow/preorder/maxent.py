"""A maximum-entropy model of the permutations of one number of children (ILLC equation 2)."""

import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from smtflow.config.preorder import TreeSettings

MIN_FEATURE_COUNT = 5
MIN_PERMUTATION_COUNT = 5
_MAX_STEPS = 100

ChildOrder = tuple[int, ...]


@dataclass
class Examples:
    """Nodes as the numbers of their features, of which each has equally many."""

    numbers: dict[str, int] = field(default_factory=dict)
    rows: list[list[int]] = field(default_factory=list)
    orders: list[ChildOrder] = field(default_factory=list)

    def add(self, features: list[str], order: ChildOrder) -> None:
        numbers = self.numbers
        self.rows.append([numbers.setdefault(feature, len(numbers)) for feature in features])
        self.orders.append(order)


class MaxEnt:
    """`weights` has a row for each feature and a last for the intercepts, and a column for each
    of `orders`. The unchanged order is not among them: it has the weight 0 throughout."""

    def __init__(
        self, features: list[str], orders: list[ChildOrder], weights: NDArray[np.float32]
    ) -> None:
        self.features = features
        self.orders = orders
        self.weights = weights
        self._numbers = {feature: number for number, feature in enumerate(features)}
        self._padded = np.vstack([weights[:-1], np.zeros_like(weights[-1])])

    def log_odds(self, nodes: Sequence[list[str]]) -> NDArray[np.float32]:
        """For each node's features and each order, ln P(order) - ln P(unchanged order)."""
        unknown = len(self.features)
        number = self._numbers.get
        rows = np.array([[number(feature, unknown) for feature in node] for node in nodes])
        return self._padded[rows].sum(axis=1) + self.weights[-1]


def fit(examples: Examples, settings: TreeSettings) -> MaxEnt | None:
    """None where the children are hardly ever permuted. Rare permutations count as unchanged."""
    from scipy.sparse import csr_matrix
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.linear_model import LogisticRegression
    from threadpoolctl import threadpool_limits

    counts = Counter(order for order in examples.orders if list(order) != sorted(order))
    common = counts.most_common(settings.permutations)
    orders = [order for order, count in common if count >= MIN_PERMUTATION_COUNT]
    if not orders:
        return None
    classes = {order: number for number, order in enumerate(orders, 1)}
    # One node without features keeps its order, so that this class is never missing.
    labels = [*(classes.get(order, 0) for order in examples.orders), 0]

    columns = np.fromiter(chain.from_iterable(examples.rows), np.int32)
    starts = [*range(0, len(columns) + 1, len(examples.rows[0])), len(columns)]
    frequent = np.flatnonzero(np.bincount(columns) >= MIN_FEATURE_COUNT)
    if len(frequent) == 0:
        return None
    matrix = csr_matrix((np.ones(len(columns)), columns, starts))[:, frequent]

    model = LogisticRegression(C=1 / settings.regularisation, max_iter=_MAX_STEPS)
    # The sums of a threaded BLAS would depend on the machine's number of cores.
    with warnings.catch_warnings(), threadpool_limits(1):
        warnings.simplefilter("ignore", ConvergenceWarning)
        model.fit(matrix, labels)
    weights = np.vstack([model.coef_.T, model.intercept_])
    if len(orders) > 1:  # For two classes, scikit-learn gives the log odds already.
        weights = weights[:, 1:] - weights[:, :1]
    names = list(examples.numbers)
    return MaxEnt([names[number] for number in frequent], orders, weights.astype(np.float32))
