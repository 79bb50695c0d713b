"""Windows, tables and assertions that several test modules use."""

import _thread
import gc
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from scipy import stats

import lecturekit as lk

ROOT = Path(__file__).parents[1]
SQUARE = lk.Window.rectangle((0, 1), (0, 1))
HOLED = lk.Window.polygon(
    [(0, 0), (1.2, 0.1), (1.1, 0.9), (0.6, 0.7), (0.1, 1.1)],
    holes=[[(0.3, 0.3), (0.6, 0.25), (0.5, 0.5)]],
)
ISLANDS = lk.Window.from_shapely(
    shapely.MultiPolygon(
        [shapely.box(0, 0, 0.6, 1), shapely.Polygon([(0.7, 0), (1.3, 0.2), (0.75, 0.9)])]
    )
)
WINDOWS = {"square": SQUARE, "holed": HOLED, "islands": ISLANDS}

# Every Monte Carlo assertion fails a correct result with a probability of about 1e-5.
Z_LIMIT, P_LIMIT = 4.5, 1e-5


def reference(name):
    return pd.read_csv(ROOT / "tests" / "reference" / f"{name}.csv")


def uniform_pattern(n, window=SQUARE, seed=0):
    return lk.PointPattern(window.sample(n, rng=seed), window)


def assert_mean(sample, expected):
    """Independent rows have this mean, within their standard error."""
    sample = np.asarray(sample, float)
    error = sample.std(axis=0, ddof=1) / np.sqrt(len(sample))
    assert np.all(np.abs(sample.mean(axis=0) - expected) <= Z_LIMIT * error + 1e-12), (
        sample.mean(axis=0),
        expected,
        error,
    )


def assert_chain_mean(draws, expected, batches=50):
    """A trace has this mean, judged by batch means, which owe nothing to the library."""
    draws = np.asarray(draws, float)
    means = draws[: len(draws) // batches * batches].reshape(batches, -1).mean(axis=1)
    t = (means.mean() - expected) / (means.std(ddof=1) / np.sqrt(batches))
    assert 2 * stats.t.sf(abs(t), batches - 1) > P_LIMIT, (means.mean(), expected, t)


def assert_counts(counts, probabilities):
    """Independent draws fall into classes with these probabilities; rare classes are pooled."""
    counts = np.ravel(counts)
    expected = np.ravel(probabilities) / np.sum(probabilities) * counts.sum()
    rare = expected < 10
    if expected[rare].sum() > 0:
        counts, expected = (np.r_[v[~rare], v[rare].sum()] for v in (counts, expected))
    else:
        assert counts[rare].sum() == 0
        counts, expected = counts[~rare], expected[~rare]
    assert stats.chisquare(counts, expected).pvalue > P_LIMIT


def assert_rate(hits, trials, probability):
    assert stats.binomtest(int(hits), trials, probability).pvalue > P_LIMIT, (hits, trials)


@contextmanager
def interrupt_after(seconds):
    """Press the stop button.

    Python drops an interrupt that lands in a callback of the garbage collector, and hypothesis
    installs one, so the collector rests meanwhile.
    """
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    timer = threading.Timer(seconds, _thread.interrupt_main)
    gc.disable()
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        gc.enable()
        signal.signal(signal.SIGINT, before)


def run_python(code, **options):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()
