"""The networks' matrix product beside NumPy's BLAS, on one thread, in GFLOPS.

The shapes are those of a GRU of 256 units: training, scoring a list, and one class's words.
"""

import time
from collections.abc import Callable
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from smtflow import _native

SHAPES = [(32, 256, 768, ""), (128, 256, 768, ""), (20, 256, 150, "b")]
OURS = {"AVX2": (1, False), "AVX-512": (2, False), "int8": (3, True)}
OPERATIONS = 2e10


def gigaflops(work: Callable[[], object], calls: int = 1) -> str:
    start = time.process_time()
    for _ in range(calls):
        work()
    return f"{OPERATIONS / (time.process_time() - start) / 1e9:.0f}"


def main() -> None:
    threadpool_limits(1)
    for rows, depth, columns, transposed in SHAPES:
        a, result = np.ones((rows, depth), np.float32), np.ones((rows, columns), np.float32)
        b = np.ones((columns, depth) if transposed else (depth, columns), np.float32)
        calls = int(OPERATIONS / (2 * rows * depth * columns))
        blas = partial(np.matmul, a, b.T if transposed else b, out=result)
        figures = [f"BLAS {gigaflops(blas, calls)}"]
        multiply = partial(_native.neural.multiply, a, b, transposed, result, False)
        for name, (instructions, int8) in OURS.items():
            if instructions <= _native.neural.best_instructions():
                figures.append(f"{name} {gigaflops(partial(multiply, instructions, int8, calls))}")
        print(f"{rows} x {depth} x {columns}: {', '.join(figures)}")


if __name__ == "__main__":
    main()
