"""The figures of a loop, from its matrices alone. Reads a JSON file, and prints one JSON object."""
import json
import sys

import numpy as np
from scipy import linalg

given = json.load(open(sys.argv[1]))
A, B, C = (np.array(given[name]) for name in "ABC")
Ak, Bk, Ck, Dk, Br, Dr = (np.array(given[name], float) for name in ["Ak", "Bk", "Ck", "Dk", "Br", "Dr"])
sensed = np.eye(len(A)) if given["measuresStates"] else C
k, m = len(Ak), B.shape[1]
Ak, Bk, Ck, Br = Ak.reshape(k, k), Bk.reshape(k, len(sensed)), Ck.reshape(m, k), Br.reshape(k, Dr.shape[1])

closed = np.block([[A + B @ Dk @ sensed, B @ Ck], [Bk @ sensed, Ak]])
driven = np.vstack([B @ Dr, Br])
outputs = np.hstack([C, np.zeros((len(C), k))])
controls = np.hstack([Dk @ sensed, Ck])
poles = linalg.eigvals(closed)
assert poles.real.max() < 0
figures = {"damping": (-poles.real / abs(poles)).min()}

# Logarithmic times resolve the start, and even ones the end.
end = 12 / -poles.real.max()
spans = [end * 10.0**-decade for decade in range(7)]
steps = []
for j, output in enumerate(given["tracked"]):
    rest = -linalg.solve(closed, driven[:, j])
    times, states = [], []
    for span in spans:
        x, advance = -rest, linalg.expm(closed * span / 6000)
        for step in range(6001):
            times.append(step * span / 6000)
            states.append(x + rest)
            x = advance @ x
    times, states = np.array(times), np.array(states).T
    final = outputs[output] @ rest
    y = outputs[output] @ states / final
    steps.append({
        "settlingTime": times[abs(y - 1) > 0.02].max(),
        "overshoot": max(0, 100 * (y.max() - 1)),
        "peakControl": abs(controls @ states + Dr[:, [j]]).max(),
        "steadyError": 100 * abs(1 - final),
    })
figures.update({name: max(step[name] for step in steps) for name in steps[0]})


def response(a, b, c, d, frequencies):
    if len(a) == 0:
        return np.array([d + 0j for _ in frequencies])
    t, u = linalg.schur(a, output="complex")
    b, c = u.conj().T @ b, c @ u
    return np.array([c @ linalg.solve_triangular(1j * w * np.eye(len(a)) - t, b) + d for w in frequencies])


w = np.geomspace(abs(poles).min() / 100, abs(poles).max() * 100, 6000)
tracking = abs(response(closed, driven, outputs, 0, np.r_[0, w]))
figures["bandwidth"] = min(
    w[np.argmax(tracking[1:, output, j] < 10**-0.15 * tracking[0, output, j])]
    for j, output in enumerate(given["tracked"])
)
loop = -response(Ak, Bk, Ck, Dk, w) @ response(A, B, sensed, 0, w)
sensitivity = np.linalg.inv(np.eye(m) + loop)
phases = [np.inf]
for i in range(m):
    gain = 1 / sensitivity[:, i, i] - 1
    level = np.log(abs(gain))
    for at in np.nonzero(level[:-1] * level[1:] < 0)[0]:
        crossing = gain[at] + (gain[at + 1] - gain[at]) * level[at] / (level[at] - level[at + 1])
        phases.append(180 - abs(np.degrees(np.angle(crossing))))
figures["phaseMargin"] = min(min(phases), 1e9)
print(json.dumps(figures))
