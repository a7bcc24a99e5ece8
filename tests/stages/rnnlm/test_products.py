"""The network's matrix products against NumPy's, at sizes around the edges of tiles and panels."""

from itertools import product

import numpy as np
import pytest
from numpy._core._multiarray_umath import __cpu_features__

from smtflow import _native
from smtflow.stages.rnnlm.network import connect_blas


@pytest.mark.parametrize("transposed", ["", "a", "b"])
@pytest.mark.parametrize("adds", [False, True])
def test_products_are_exact_on_small_integers(transposed, adds):
    connect_blas()
    random = np.random.default_rng(1)
    for rows, depth, columns in product(
        (1, 11, 15, *range(16, 22)), (3, 16, 17, 64, 150, 264), (1, 16, 17, 47, 63, 64, 100)
    ):
        a, b, result = (
            random.integers(-9, 10, shape).astype(np.float32)
            for shape in ((rows, depth), (depth, columns), (rows + 1, columns))
        )
        expected = result.copy()
        expected[:rows] = a @ b + adds * result[:rows]
        left = a.T.copy() if transposed == "a" else a
        right = b.T.copy() if transposed == "b" else b
        _native.rnnlm.multiply(left, right, transposed, result[:rows], adds)
        assert np.array_equal(result, expected), (rows, depth, columns)


@pytest.mark.skipif(not __cpu_features__.get("AVX512F"), reason="needs AVX-512, to compare with")
@pytest.mark.parametrize("transposed", ["", "a", "b"])
@pytest.mark.parametrize("adds", [False, True])
def test_avx2_and_avx512_round_alike(transposed, adds):
    random = np.random.default_rng(1)
    for rows, depth, columns in product((11, 16, 21, 70), (16, 65, 300), (1, 17, 64, 100)):
        a = random.normal(size=(depth, rows) if transposed == "a" else (rows, depth))
        b = random.normal(size=(columns, depth) if transposed == "b" else (depth, columns))
        wide = random.normal(size=(rows, columns)).astype(np.float32)
        factors, narrow = (a.astype(np.float32), b.astype(np.float32), transposed), wide.copy()
        _native.rnnlm.multiply(*factors, wide, adds)
        _native.rnnlm.multiply(*factors, narrow, adds, narrow=True)
        assert np.array_equal(wide, narrow), (rows, depth, columns)
