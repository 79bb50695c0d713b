"""The likelihood controller's curves are the right ones, and its controls do what they say."""

import numpy as np
import pytest

import lecturekit as lk
from tests.widgets.student import book_page, move, unpainted


def controller_with(beta=0.3, pivot=0.25, seed=0, **values):
    controller = lk.widgets.likelihood(beta, pivot=pivot, seed=seed)
    move(controller, **values)
    return controller


def exact_log_constant(beta, size):
    """By the transfer matrix from one row to the next."""
    rows = 2 * (np.arange(2**size)[:, None] >> np.arange(size) & 1) - 1
    within = np.exp(beta * (rows[:, 1:] * rows[:, :-1]).sum(axis=1))
    between, total = np.exp(beta * (rows @ rows.T)), within
    for _ in range(size - 1):
        total = within * (between @ total)
    return np.log(total.sum())


@unpainted
def test_likelihoods_match_the_transfer_matrix():
    controller = controller_with(size=8, pivot=0.3, draws=10_000)
    observed, center = controller.model.statistics(controller.image), exact_log_constant(0.3, 8)
    for step in (-0.06, 0.06):
        rise = exact_log_constant(0.3 + step, 8) - center
        # The weights' exact relative variance; ten sweeps are ample for one independent draw.
        variance = np.expm1(exact_log_constant(0.3 + 2 * step, 8) - center - 2 * rise)
        curves = controller.result.sel(beta=[0.3, 0.3 + step], method="nearest")
        for name, draws in [("log_likelihood", 10_000), ("reference", 3000)]:
            error = np.sqrt(variance / (draws / 10))
            exact = step * observed["agreement"] - rise
            assert curves[name].diff("beta").item() == pytest.approx(exact, abs=5 * error)


def test_pseudolikelihood_peaks_at_the_fitted_value():
    controller = controller_with()
    fit = lk.mrf.fit(controller.image, lk.mrf.Ising(0, boundary="free"), fixed=["field"])
    top = controller.result.log_pseudolikelihood.idxmax().item()
    assert top == pytest.approx(fit.model.beta, abs=0.002)  # the grid's spacing
    assert f"pseudolikelihood {top:.3f}" in controller._caption.value


@unpainted
def test_trusted_range_follows_the_pivot_the_draws_and_the_size():
    def trusted(**values):
        result = controller_with(pivot=0.1, **values).result
        return result.beta[result.trusted].values

    usual = trusted()
    assert usual[0] < 0.1 < usual[-1] < 0.3
    assert max(len(trusted(draws=100)), len(trusted(size=32))) < len(usual)


@unpainted
def test_only_the_model_and_the_seed_change_the_image():
    controller = controller_with(draws=100)
    image = controller.image
    move(controller, pivot=0.5, draws=300)
    assert controller.image.equals(image)
    move(controller, seed=1)
    assert not controller.image.equals(image)
    move(controller, seed=0, beta=0.6)
    assert controller.model.beta == 0.6
    assert not controller.image.equals(image)


def test_a_pivot_whose_draws_never_reach_the_data_gives_no_maximum():
    assert "one pivot none in view" in controller_with(beta=0.6, pivot=0)._caption.value


@unpainted
def test_book_gets_a_slider_over_the_pivot():
    controller = controller_with(draws=100)
    before = controller.result
    page = book_page(controller)
    assert "<label>pivot" in page
    assert page.count("<img") == 13
    assert controller.result.equals(before)


@pytest.mark.parametrize("options", [{"beta": 2}, {"pivot": -1}, {"seed": -1}])
def test_bad_arguments_are_refused(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        lk.widgets.likelihood(**options)
