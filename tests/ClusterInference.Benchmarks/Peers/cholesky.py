"""Prints the median seconds of SciPy's Cholesky on the benchmark matrix, and its log determinant."""
import statistics
import timeit

import numpy as np
from scipy.linalg import cholesky

index = np.arange(1640)
matrix = np.asfortranarray(1 / (1 + np.abs(index[:, None] - index) / 50))


def work():
    return 2 * np.log(np.diag(cholesky(matrix, lower=True, check_finite=False))).sum()


answer = work()
print(statistics.median(timeit.repeat(work, number=1, repeat=51)), repr(float(answer)))
