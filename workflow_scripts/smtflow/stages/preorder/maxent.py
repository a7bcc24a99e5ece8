"""A maximum-entropy model of the permutations of one number of children (ILLC equation 2)."""

import warnings
from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from smtflow.base.config.preorder import TreeSettings
from smtflow.base.formats.model_file import checked, require

MIN_FEATURE_COUNT = 5
MIN_PERMUTATION_COUNT = 10
_MAX_STEPS = 50


@dataclass(frozen=True)
class MaxEnt:
    features: NDArray[np.uint64]
    """Sorted hashes."""
    orders: NDArray[np.int32]
    """A row for each order of the children but the unchanged one, whose weights are all 0."""
    weights: NDArray[np.float32]
    """A row for each feature and a last one of intercepts; a column for each order."""

    def check(self, children: int) -> None:
        """Raises ValueError unless the arrays fit each other, and nodes with so many children."""
        features, orders = checked(self.features, np.uint64), checked(self.orders, np.int32, 2)
        require(len(features) > 0 and len(orders) > 0 and orders.shape[1] == children)
        require((np.sort(orders) == np.arange(children)).all())
        require(checked(self.weights, np.float32, 2).shape == (len(features) + 1, len(orders)))

    def log_odds(self, nodes: NDArray[np.uint64]) -> NDArray[np.float32]:
        """Computes ln P(order) - ln P(unchanged order) for each node's features and each order."""
        rows = np.searchsorted(self.features[:-1], nodes)
        is_known = self.features[rows] == nodes
        return (self.weights[rows] * is_known[..., None]).sum(axis=1) + self.weights[-1]


def fit(
    nodes: NDArray[np.uint64], orders: NDArray[np.int32], settings: TreeSettings
) -> MaxEnt | None:
    """None where the children are hardly ever permuted. Nodes with a rare permutation are left
    out, since they say nothing for the unchanged order."""
    from scipy.sparse import csr_matrix
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.linear_model import LogisticRegression
    from threadpoolctl import threadpool_limits

    is_changed = (orders != np.arange(orders.shape[1])).any(axis=1)
    common = Counter(map(tuple, orders[is_changed].tolist())).most_common(settings.permutations)
    classes = np.array([order for order, count in common if count >= MIN_PERMUTATION_COUNT])
    if len(classes) == 0:
        return None
    # A last node, without features, keeps its order, so that this class is never missing.
    labels = np.zeros(len(nodes) + 1, int)
    for label, order in enumerate(classes, 1):
        labels[:-1][(orders == order).all(axis=1)] = label
    kept = (labels[:-1] > 0) | ~is_changed
    nodes, labels = nodes[kept], np.append(labels[:-1][kept], 0)

    features, columns, counts = np.unique(nodes.ravel(), return_inverse=True, return_counts=True)
    frequent = np.flatnonzero(counts >= MIN_FEATURE_COUNT)
    starts = np.append(np.arange(0, nodes.size + 1, nodes.shape[1]), nodes.size)
    matrix = csr_matrix((np.ones(nodes.size), columns, starts))[:, frequent]

    model = LogisticRegression(C=1 / settings.regularisation, max_iter=_MAX_STEPS)
    # The sums of a threaded BLAS would depend on the machine's number of cores.
    with warnings.catch_warnings(), threadpool_limits(1):
        warnings.simplefilter("ignore", ConvergenceWarning)
        model.fit(matrix, labels)
    weights = np.vstack([model.coef_.T, model.intercept_])
    if len(classes) > 1:  # For two classes, scikit-learn gives the log odds already.
        weights = weights[:, 1:] - weights[:, :1]
    return MaxEnt(features[frequent], classes.astype(np.int32), weights.astype(np.float32))
