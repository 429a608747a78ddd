"""Reads a least-distance program and some states as JSON, and prints DAQP's mean solve time and its inputs."""
import json
import sys

import daqp
import numpy as np

NO_BOUND = 1e30
given = json.load(sys.stdin)
M, D, C, E = (np.array(given[key], dtype=float) for key in "MDCE")
points = np.array([[*state, 1] for state in given["states"]])
size = C.shape[1]

# Rows that face each other become one row with two sides.
joint = np.hstack([M, D[:, :-1]])
uppers, lowers = [], []
for i, row in enumerate(joint):
    facing = [k for k, j in enumerate(uppers) if lowers[k] is None and np.allclose(joint[j], -row, 1e-10, 1e-12)]
    if facing:
        lowers[facing[0]] = i
    else:
        uppers.append(i)
        lowers.append(None)
rows = M[uppers]
upper = points @ D[uppers].T
lower = np.array([np.full(len(points), -NO_BOUND) if i is None else -points @ D[i] for i in lowers]).T


def solve_all(T, simple):
    """In the variables T v, of which the rows `simple` are bounds."""
    order = simple + [k for k in range(len(rows)) if k not in simple]
    inverse = np.linalg.inv(T)
    H, A = inverse.T @ inverse, np.ascontiguousarray(rows[order[len(simple):]] @ inverse)
    seconds, inputs = np.full(len(points), np.inf), []
    for _ in range(given["passes"]):
        inputs = []
        for k, point in enumerate(points):
            sense = np.zeros(len(rows), dtype=np.intc)
            z, _, flag, info = daqp.solve(H, np.zeros(size), A, upper[k, order], lower[k, order], sense)
            seconds[k] = min(seconds[k], info["solve_time"])
            inputs.append((C @ inverse @ z + E @ point).tolist() if flag == 1 else None)
    return {"nanoseconds": 1e9 * seconds.mean(), "inputs": inputs}


answers = [solve_all(np.eye(size), [])]
simple = []
for k in range(len(rows)):
    if len(simple) < size and np.linalg.svd(rows[simple + [k]], compute_uv=False)[-1] > 1e-3:
        simple.append(k)
if len(simple) == size:
    answers.append(solve_all(rows[simple], simple))
json.dump(min(answers, key=lambda own: (own["inputs"].count(None), own["nanoseconds"])), sys.stdout)
