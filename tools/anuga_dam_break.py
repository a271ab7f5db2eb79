"""ANUGA's side of bench_anuga.py, which runs this in ANUGA's own environment: CASE_JSON ALGORITHM MODE DEPTHS.npy"""

import json
import sys
import time

import anuga
import numpy as np

case = json.loads(sys.argv[1])
squares = case["cells"] // 2  # each of four triangles
domain = anuga.rectangular_cross_domain(squares, squares, len1=case["width"], len2=case["width"])
domain.set_flow_algorithm(sys.argv[2])
domain.set_store(False)
domain.g = case["gravity"]
domain.set_quantity("elevation", 0.0)
domain.set_quantity("friction", 0.0)
x = domain.centroid_coordinates[:, 0]
domain.set_quantity(
    "stage", np.where(x < case["width"] / 2, case["upstream"], case["downstream"]), location="centroids"
)
domain.set_boundary(dict.fromkeys(("left", "right", "top", "bottom"), anuga.Reflective_boundary(domain)))
domain.set_compute_mode(sys.argv[3])
anuga.set_omp_num_threads(case["threads"], verbose=False)

start = time.perf_counter()
for _ in domain.evolve(yieldstep=case["end"], finaltime=case["end"]):
    pass
seconds = time.perf_counter() - start
np.save(sys.argv[4], [x, domain.quantities["stage"].centroid_values])
print(json.dumps({"loop_seconds": seconds, "cells": len(x)}))
