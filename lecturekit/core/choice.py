"""Drawing one of a few options inside a kernel."""

import math

from lecturekit.core.jit import tight
from lecturekit.core.types import Floats


@tight
def choose(logs: Floats, old: int, temperature: float, u: float) -> int:
    """By the weights exp(logs / temperature), or at 0 the best, with ties going to `old`.

    `u` is uniform, and `logs` is overwritten.
    """
    best = old
    for k in range(len(logs)):
        best = k if logs[k] > logs[best] else best
    if temperature == 0:
        return best if logs[best] > logs[old] + 1e-9 else old
    total, top = 0.0, logs[best]
    for k in range(len(logs)):
        total += math.exp((logs[k] - top) / temperature)
        logs[k] = total
    chosen = 0
    for k in range(len(logs) - 1):
        chosen += u * total >= logs[k]
    return chosen
