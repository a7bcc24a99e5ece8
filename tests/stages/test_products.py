"""The networks' matrix products, with every instruction set that this processor has."""

from itertools import product

import numpy as np
import pytest

from smtflow import _native

AVX2 = 1
INSTRUCTIONS = range(_native.neural.best_instructions() + 1)


def multiplied(a, b, transposed, old, adds, instructions, int8=False):
    """The result has one more row than the product, which must stay as it was."""
    left = a.T.copy() if transposed == "a" else a
    right = b.T.copy() if transposed == "b" else b
    result = old.copy()
    _native.neural.multiply(left, right, transposed, result[:-1], adds, instructions, int8)
    assert np.array_equal(result[-1], old[-1])
    return result[:-1]


def factors(draw):
    for rows, depth, columns in product(
        (1, 11, 15, *range(16, 22), 800), (3, 16, 17, 64, 150, 264), (1, 16, 17, 47, 63, 64, 100)
    ):
        shapes = (rows, depth), (depth, columns), (rows + 1, columns)
        yield [draw(size=shape).astype(np.float32) for shape in shapes]


@pytest.mark.parametrize("instructions", INSTRUCTIONS)
@pytest.mark.parametrize("transposed", ["", "a", "b"])
@pytest.mark.parametrize("adds", [False, True])
def test_products_of_whole_numbers_are_exact(instructions, transposed, adds):
    random = np.random.default_rng(1)
    for a, b, old in factors(lambda size: random.integers(-9, 10, size)):
        result = multiplied(a, b, transposed, old, adds, instructions)
        assert np.array_equal(result, a @ b + adds * old[:-1]), (a.shape, b.shape)


@pytest.mark.skipif(len(INSTRUCTIONS) <= AVX2 + 1, reason="needs AVX-512, to compare with")
@pytest.mark.parametrize("transposed", ["", "a", "b"])
@pytest.mark.parametrize("adds", [False, True])
def test_avx2_and_avx512_round_alike(transposed, adds):
    for a, b, old in factors(np.random.default_rng(1).normal):
        narrow, wide = (multiplied(a, b, transposed, old, adds, each) for each in (AVX2, AVX2 + 1))
        assert np.array_equal(wide, narrow), (a.shape, b.shape)


@pytest.mark.parametrize("transposed", ["", "b"])
@pytest.mark.parametrize("adds", [False, True])
def test_integer_products_are_near_the_true_ones_and_equal_on_every_processor(transposed, adds):
    for a, b, old in factors(np.random.default_rng(1).normal):
        a[0], b[:, 0] = 0, 0
        first, *others = (
            multiplied(a, b, transposed, old, adds, each, int8=True) for each in INSTRUCTIONS
        )
        error = np.abs(first - (a @ b + adds * old[:-1]))
        assert error.max() < 0.1 * len(b) ** 0.5 and (error.max() > 1e-4 or min(first.shape) == 1)
        assert all(np.array_equal(first, other) for other in others), (a.shape, b.shape)
