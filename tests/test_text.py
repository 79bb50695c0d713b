"""A user's words are shown as typed: never as markup, mathematics or a formula."""

from html.parser import HTMLParser

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib.text import Text

import lecturekit as lk
from lecturekit.course._verdict import SOLVED, Verdict

WORDS = ["<b>bold</b>", "$x$", "=1+1", r"$\nonsense{$ &amp; \$"]
XY = np.random.default_rng(1).random((30, 2))


def window(word):
    return lk.Window.rectangle((0, 1), (0, 1), unit=word)


def pattern(marks=None, unit=None):
    return lk.PointPattern(XY, window(unit), marks)


def fit(word):
    return lk.points.fit_poisson(pattern(), covariates={word: lambda x, y: x}, shape=(8, 8))


def trace(word):
    kernel = lk.mcmc.MetropolisHastings(lambda x: -x * x, lk.mcmc.RandomWalk(1))
    return lk.mcmc.run(kernel.chain(0.0, statistics=lambda x: {word: x, "b": -x}, rng=1), 5)


def image(name=None, **attrs):
    return xr.DataArray(XY, {"y": np.arange(30), "x": [0, 1]}, name=name, attrs=attrs)


def remarked(word):
    found = fit("slope")
    return lk.Fit(model=None, estimate=found.estimate, covariance=found.covariance, method=word)


REPRS = {
    "window's unit": window,
    "pattern's unit": lambda word: pattern(unit=word),
    "column": lambda word: pattern({word: XY[:, 0]}),
    "covariate": fit,
    "method": remarked,
    "verdict's message": lambda word: Verdict("a/b", SOLVED, word),
    "verdict's exercise": lambda word: Verdict(word, SOLVED),
}
PLOTS = {
    "title": lambda word: lk.plot(pattern(), title=word),
    "window's unit": lambda word: lk.plot(window(word)),
    "numeric column": lambda word: lk.plot(pattern({word: XY[:, 0]})),
    "column of types": lambda word: lk.plot(pattern({word: ["a", "b"] * 15})),
    "type": lambda word: lk.plot(pattern({"type": [word, "b"] * 15})),
    "table": lambda word: lk.plot(pd.DataFrame({"x": XY[:, 0], "y": XY[:, 1], word: XY[:, 0]})),
    "summary's unit": lambda word: lk.plot(lk.points.k_function(pattern(unit=word))),
    "summary's label": lambda word: lk.plot(lk.points.k_function(pattern()), label=word),
    "cross summary": lambda word: lk.plot(
        lk.points.cross_k_function(pattern({"type": [word, "b"] * 15}, word), word, "b")
    ),
    "envelope's unit": lambda word: lk.plot(
        lk.points.envelope(pattern(unit=word), simulations=19, rng=1)
    ),
    "map's unit": lambda word: lk.plot(
        lk.points.kernel_intensity(pattern(unit=word), 0.2, shape=(8, 8))
    ),
    "image's name": lambda word: lk.plot(image(word)),
    "image's unit": lambda word: lk.plot(image("height", units=word)),
    "covariate": lambda word: lk.plot(fit(word)),
    "statistic": lambda word: lk.plot(trace(word)),
    "statistics on one Axes": lambda word: lk.plot(trace(word), plt.gca()),
    "name of curves": lambda word: lk.plot(trace("a").assign_attrs(long_name=word), plt.gca()),
    "curve's label": lambda word: lk.plot(trace("a").a, label=word),
    "variogram's label": lambda word: lk.plot(lk.geostat.variogram(XY, XY[:, 0]), label=word),
    "covariance's label": lambda word: lk.plot(lk.geostat.Gaussian(1, 1), label=word),
    "interaction's label": lambda word: lk.plot(lk.gibbs.Strauss(1, 0.5, 1), label=word),
}


@pytest.mark.parametrize("word", WORDS)
@pytest.mark.parametrize("place", REPRS)
def test_html_shows_words_as_typed(place, word):
    pieces, parser = [], HTMLParser()
    parser.handle_data = pieces.append
    parser.feed(REPRS[place](word)._repr_html_())
    assert word in "".join(pieces)
    assert all(piece.count("$") < 2 for piece in pieces)  # MathJax pairs them within one piece


@pytest.mark.parametrize("place", PLOTS)
def test_plots_show_words_as_typed(place):
    word = " ".join(WORDS[:3]) + r" $\nonsense{$"
    try:
        figure = PLOTS[place](word).figure
        figure.draw_without_rendering()
        texts = [text._preprocess_math(text.get_text()) for text in figure.findobj(Text)]
    finally:
        plt.close("all")
    assert any(word in shown for shown, _ in texts)
    assert not any(is_math for shown, is_math in texts if "bold" in shown)
