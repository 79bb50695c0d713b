import matplotlib.pyplot as plt
import numpy as np
import pytest

import lecturekit as lk
from tests.helpers import HOLED, SQUARE, uniform_pattern


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def color_at(ax, x, y):
    ax.figure.canvas.draw()
    pixels = np.asarray(ax.figure.canvas.buffer_rgba())
    column, up = ax.transData.transform((x, y))
    return pixels[len(pixels) - 1 - int(up), int(column), :3] / 255


def trace():
    return lk.mcmc.run([lk.mrf.Ising(0.2).chain((8, 8), rng=seed) for seed in (1, 2)], 50)


def likelihood_curve():
    sample = np.random.default_rng(1).normal(size=999)
    return lk.mcmc.MonteCarloLikelihood([0], [sample], [0]).curve([-0.5, 0, 0.5])


def ratio_test():
    full, small = (lk.mrf.Autonormal(0, 1, w) for w in ({(0, 1): 0, (1, 0): 0}, {(0, 1): 0}))
    image = full.simulate((9, 9), rng=1)
    return lk.mcmc.likelihood_ratio_test(
        *(lk.mrf.fit(image, m, method="exact") for m in (full, small))
    )


SAMPLES = (meuse := lk.datasets.meuse()), np.log(meuse.zinc)
MODEL = lk.geostat.Spherical(0.6, 900, 0.05)
RESULTS = {
    "window": (lambda: HOLED, "x"),
    "types": (lk.datasets.amacrine, "x (µm)"),
    "sizes": (lk.datasets.longleaf, "x (m)"),
    "empty": (lambda: uniform_pattern(0), "x"),
    "map": (lk.datasets.heather, "x (m)"),
    "grid": (lambda: HOLED.grid((9, 9)), "x"),
    "array": (lambda: np.arange(6.0).reshape(2, 3), "x (column)"),
    "chain": (lambda: lk.mrf.Potts(1, 3).chain((5, 5)), "x (column)"),
    "summary": (lambda: lk.points.k_function(lk.datasets.finpines()), "distance r (m)"),
    "envelope": (lambda: lk.points.envelope(lk.datasets.redwood(), simulations=19), "distance r"),
    "one number": (lambda: lk.points.envelope(uniform_pattern(9), lambda p: p.xy.sum()), "r"),
    "trace": (trace, "draw"),
    "autocorrelation": (lambda: lk.mcmc.autocorrelation(trace()), "lag"),
    "finite chain": (lambda: lk.mcmc.FiniteChain(np.eye(2)), "to state"),
    "distance": (lambda: lk.mcmc.FiniteChain([[0.9, 0.1], [0.2, 0.8]]).total_variation(5), "step"),
    "onsager": (lambda: lk.mrf.onsager([0.1, 0.5]), "beta"),
    "likelihood": (likelihood_curve, "theta"),
    "fit": (
        lambda: lk.mrf.fit(lk.datasets.heather(), lk.mrf.Ising(0)),
        "estimate ± 2 standard errors",
    ),
    "test": (ratio_test, "statistic"),
    "variogram": (lambda: lk.geostat.variogram(*SAMPLES, direction=[0, 90]), "distance"),
    "variogram fit": (
        lambda: lk.geostat.fit_variogram(lk.geostat.variogram(*SAMPLES), MODEL),
        "distance",
    ),
    "table": (lk.datasets.meuse, "x"),
    "cloud": (lambda: lk.geostat.variogram_cloud(*SAMPLES), "distance"),
    "covariance": (lambda: MODEL, "distance"),
    "kriged cells": (lambda: lk.geostat.krige(*SAMPLES, MODEL, lk.datasets.meuse_grid()), "x"),
    "kriged points": (lambda: lk.geostat.krige(*SAMPLES, MODEL, SAMPLES[0]).variance, "x"),
    "check": (
        lambda: lk.geostat.cross_validate(*SAMPLES, MODEL),
        "predicted from the other samples",
    ),
    "image covariance": (lambda: lk.geostat.image_covariance(lk.datasets.heather()), "lag (m)"),
    "intensity": (lambda: lk.points.kernel_intensity(lk.datasets.redwood()), "x"),
    "bandwidth": (lambda: lk.points.choose_bandwidth(lk.datasets.redwood()), "bandwidth"),
    "quadrats": (lambda: lk.points.quadrat_test(lk.datasets.bei()), "statistic"),
    "Clark-Evans": (lambda: lk.points.clark_evans(lk.datasets.redwood()), "statistic"),
    "contrast": (
        lambda: lk.points.fit_minimum_contrast(
            lk.datasets.redwood(), lk.points.Thomas, simulations=0
        ),
        "distance r",
    ),
}


@pytest.mark.parametrize("name", RESULTS)
def test_every_result_is_drawn_on_the_given_axes_or_new_ones(name):
    make, label = RESULTS[name]
    result, (figure, ax) = make(), plt.subplots()
    assert lk.plot(result, ax) is ax
    assert ax.get_xlabel() == label and ax.has_data()
    figure.canvas.draw()
    assert lk.plot(result).figure is not figure


@pytest.mark.parametrize("image_first", [True, False])
def test_centroids_land_on_their_objects(image_first):
    image = np.zeros((20, 30))
    image[2:7, 20:25] = 1
    centroid = lk.PointPattern([(22, 4)], lk.Window.rectangle((0, 29), (0, 19)))
    _, ax = plt.subplots()
    layers = [lambda: lk.plot(image, ax), lambda: lk.plot(centroid, ax, color="red")]
    for draw in layers if image_first else layers[::-1]:
        draw()
    assert ax.yaxis_inverted()
    assert color_at(ax, 22, 4) == pytest.approx([1, 0, 0])
    assert color_at(ax, 23.7, 5.7) == pytest.approx(lk.plotting.level_colors(2)[1], abs=0.01)


def test_a_map_has_y_upward_and_one_color_images_keep_their_color():
    light, dark = lk.plotting.level_colors(2)
    ax = lk.plot(SQUARE.grid((2, 1)).copy(data=[[0], [1]]))
    assert not ax.yaxis_inverted()
    assert color_at(ax, 0.5, 0.8) == pytest.approx(dark, abs=0.01)
    for spin, color in [(-1, light), (1, dark)]:
        state = lk.mrf.Ising(1).chain((3, 3), start=np.full((3, 3), spin)).state
        assert color_at(lk.plot(state), 1, 1) == pytest.approx(color, abs=0.01)


def test_limits_and_colors_may_be_arrays():
    ax = lk.plot(np.eye(3), limits=np.array([-1, 2]))
    assert ax.images[0].get_clim() == (-1, 2)
    dark = lk.plotting.level_colors(2)[1]
    dots = lk.plot(uniform_pattern(3), color=dark).collections[0]
    assert dots.get_facecolor()[0, :3] == pytest.approx(dark)


def test_a_map_kriged_at_points_takes_a_size():
    kriged = lk.geostat.krige(*SAMPLES, MODEL, SAMPLES[0])
    assert lk.plot(kriged, size=7).collections[0].get_sizes() == [7]


def test_a_hole_is_not_filled():
    ax = lk.plot(HOLED)
    assert color_at(ax, 0.47, 0.35).min() == 1 > color_at(ax, 0.9, 0.4).max()


def test_users_text_is_not_read_as_mathematics():
    text = r"$\nonsense{$"
    window = lk.Window.rectangle((0, 1), (0, 1), unit=text)
    ax = lk.plot(lk.PointPattern([(0, 0), (1, 1)], window, {text: [text, "_b"]}), title=text)
    ax.figure.canvas.draw()
    assert [entry.get_text() for entry in ax.get_legend().texts] == [r"\$\nonsense{\$", "_b"]


@pytest.mark.parametrize(
    ("result", "options", "message"),
    [
        (lk.mrf.Ising(0.1), {}, "simulate"),
        ("text", {}, "cannot draw"),
        (SQUARE, {"centered": True}, "no option 'centered'"),
        (lk.datasets.amacrine(), {"mark": "kind"}, "one of 'type'"),
    ],
)
def test_bad_input(result, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        lk.plot(result, **options)


def search_history():
    disc, noise = lk.objects.Disc(2), lk.imaging.GaussianNoise((0, 1), 0.2)
    truth = lk.objects.simulate_scene((20, 20), disc, 3, rng=1)
    image = noise.simulate(lk.objects.silhouette(truth, disc), rng=2)
    return lk.objects.Recognition(image, disc, noise).steepest_ascent(history=True)[1]


def test_a_history_is_drawn_over_its_steps_with_a_panel_for_each_variable():
    history = search_history()
    (line,) = lk.plot(history.log_posterior, label="ascent").lines
    np.testing.assert_array_equal(line.get_xydata().T, [history.step, history.log_posterior])
    panels = lk.plot(history).figure.axes
    assert [ax.get_ylabel() for ax in panels] == ["log posterior", "count"]


@pytest.mark.parametrize("over_image", [False, True])
def test_discs_at_the_edge_are_drawn_whole(over_image):
    window = lk.Window.rectangle((-0.5, 19.5), (-0.5, 19.5))
    ax = lk.plot(np.eye(20)) if over_image else None
    ax = lk.plot(lk.PointPattern([[0, 19]], window), ax, radius=4)
    assert ax.get_xbound()[0] < -4 and ax.get_ybound()[1] > 23
    assert ax.yaxis_inverted() == over_image


def test_discs_keep_a_view_that_the_user_chose():
    ax = lk.plot(np.eye(20))
    ax.set(xlim=(0, 5), ylim=(5, 0))
    lk.plot(lk.PointPattern([[1, 1]], lk.Window.rectangle((0, 19), (0, 19))), ax, radius=4)
    assert (ax.get_xlim(), ax.get_ylim()) == ((0, 5), (5, 0))
