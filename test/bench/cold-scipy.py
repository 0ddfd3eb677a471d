"""Times one job of SciPy, the first time that it runs. Arguments: job, MAT-file."""
import json
import sys
import time

import numpy
from scipy import io, linalg

job, given = sys.argv[1], io.loadmat(sys.argv[2])
A, B, C = (given[name] for name in "ABC")
started = time.perf_counter()
if job == "care":
    linalg.solve_continuous_are(A, B, C.T @ C, numpy.eye(B.shape[1]))
else:
    linalg.solve_continuous_lyapunov(A, -B @ B.T)
print(json.dumps({"seconds": time.perf_counter() - started}))
