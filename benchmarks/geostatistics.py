"""Kriging, variograms and fields, beside gstat, PyKrige and fields."""

from functools import partial

import numpy as np

import lecturekit as lk
from benchmarks.measure import Figure, Ratio, best_time, in_r, in_turns, need_module, peak_megabytes
from lecturekit.core.types import Floats

MODEL = lk.geostat.Exponential(1.0, 0.1, nugget=0.1)
_TABLE = "d <- data.frame(x=xy[,1], y=xy[,2], z=z)"


def _survey(samples: int, places: int) -> tuple[Floats, Floats, Floats]:
    rng = np.random.default_rng(1)
    xy = rng.random((samples, 2))
    return xy, np.sin(9 * xy).sum(axis=1) + rng.normal(0, 0.3, samples), rng.random((places, 2))


def kriging_local() -> Ratio:
    work = "Kriging, 32 neighbors, 100,000 samples and places"
    return _local(work, 100_000, MODEL, "vgm(1, 'Exp', 0.1, 0.1)")


def kriging_matern() -> Ratio:
    model = lk.geostat.Matern(1, 0.1, 0.1, smoothness=1.2)
    work = "The same for 20,000, with a Matérn smoothness of 1.2"
    return _local(work, 20_000, model, "vgm(1, 'Mat', 0.1, 0.1, kappa=1.2)")


def _local(work: str, n: int, model: lk.geostat.Covariance, vgm: str) -> Ratio:
    xy, z, at = _survey(n, n)
    setup = f"{_TABLE}; g <- data.frame(x=at[,1], y=at[,2])"
    call = f"krige(z ~ 1, ~ x + y, d, g, model={vgm}, nmax=32, debug.level=0)"
    answer = "result$var1.pred, result$var1.var"
    theirs, expected = in_r("gstat", setup, call, answer, 2, xy=xy, z=z, at=at)
    ours, found = best_time(
        lambda: lk.geostat.krige(xy, z, model, at, neighbors=32, progress=False)
    )
    # gstat ranks neighbors in single precision, so a few places get another 32nd one.
    same = np.isclose(np.r_[found.prediction, found.variance], expected, rtol=1e-7, atol=1e-9)
    assert same.mean() > 0.9999, "the maps differ"
    return Ratio(work, "gstat krige", ours, theirs, 8)


def kriging_global() -> Ratio:
    need_module("pykrige")
    from pykrige.ok import OrdinaryKriging

    xy, z, at = _survey(2000, 10_000)

    def peer(backend: str) -> Floats:
        parameters = {"psill": 1.0, "range": 0.3, "nugget": 0.1}
        kriging = OrdinaryKriging(xy[:, 0], xy[:, 1], z, "exponential", parameters)
        return np.array(kriging.execute("points", at[:, 0], at[:, 1], backend=backend))

    backend = min(("vectorized", "C"), key=lambda name: best_time(partial(peer, name), 1)[0])
    (ours, found), (theirs, expected) = in_turns(
        lambda: lk.geostat.krige(xy, z, MODEL, at, progress=False), partial(peer, backend)
    )
    np.testing.assert_allclose([found.prediction, found.variance], expected, atol=1e-8)
    return Ratio("Global kriging, 2,000 samples to 10,000 places", "PyKrige", ours, theirs, 3)


def kriging_million_memory() -> Figure:
    code = (
        "from benchmarks.geostatistics import MODEL, _survey, lk;"
        "xy, z, at = _survey(10**6, 10**6); lk.geostat.krige(xy, z, MODEL, at, neighbors=32)"
    )
    what = "Peak memory, a million samples to a million places"
    return Figure(what, peak_megabytes(code), "MB", 1000)


def variogram() -> Ratio:
    xy, z, _ = _survey(20_000, 0)
    call, answer = "variogram(z ~ 1, ~ x + y, d)", "result$gamma"
    theirs, expected = in_r("gstat", _TABLE, call, answer, 2, xy=xy, z=z)
    ours, found = best_time(lambda: lk.geostat.variogram(xy, z, progress=False))
    np.testing.assert_allclose(found.semivariance, expected, rtol=1e-4)  # its third is 0.33333
    return Ratio("Variogram of 20,000 samples", "gstat variogram", ours, theirs, 10)


def gaussian_field() -> Ratio:
    model, window = lk.geostat.Exponential(1.0, 0.05), lk.Window.rectangle((0, 1), (0, 1))
    setup = "g <- (1:512 - 0.5) / 512"
    embedding = "circulantEmbeddingSetup(list(x=g, y=g), Covariance='Exponential', aRange=0.05)"
    theirs, rough = in_r(
        "fields", setup, f"circulantEmbedding({embedding})", "mean(diff(result)^2)/2", 3
    )
    ours, field = best_time(lambda: model.simulate(window.grid((512, 512))))
    # A mean of 260,000 nearly independent squares has a relative error of 0.3%.
    both = [rough[0], float((field.diff("x") ** 2).mean()) / 2]
    np.testing.assert_allclose(both, model.semivariance(1 / 512), rtol=0.02)
    return Ratio("One field on 512 x 512", "fields circulantEmbedding", ours, theirs, 8)


ROWS = [
    kriging_local,
    kriging_matern,
    kriging_global,
    kriging_million_memory,
    variogram,
    gaussian_field,
]
