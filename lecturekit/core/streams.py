"""Random numbers that depend on the seed alone, not on threads, workers or chunks.

Kernels use a counter-based stream: number ``index`` of the stream ``key`` is a hash of the two
(SplitMix64), so it can be computed in any order, and again.
"""

import numpy as np

from lecturekit.core.jit import kernel
from lecturekit.core.types import Seed


def generator(rng: Seed) -> np.random.Generator:
    """The generator that an ``rng`` argument stands for."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"rng must be a seed (a whole number from 0), a numpy Generator or None, not {rng!r}."
        ) from None


def new_key(rng: Seed) -> np.uint64:
    """Draw the key of a stream."""
    return generator(rng).integers(2**64, dtype=np.uint64)


def child(key: np.uint64, index: int) -> np.random.Generator:
    """The generator of one among many independent repetitions."""
    return np.random.default_rng(np.random.SeedSequence(int(key), spawn_key=(index,)))


@kernel
def bits(key: np.uint64, index: int) -> np.uint64:
    """64 random bits; they also serve as the key of a new stream."""
    z = key + np.uint64(index) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@kernel
def uniform(key: np.uint64, index: int) -> float:
    """A uniform number in [0, 1)."""
    return float(np.int64(bits(key, index) >> np.uint64(11))) * 2.0**-53


@kernel
def normal(key: np.uint64, index: int) -> float:
    """A standard normal number, from the uniform ones at `index` and the next."""
    radius = np.sqrt(-2 * np.log1p(-uniform(key, index)))
    return radius * np.cos(2 * np.pi * uniform(key, index + 1))
