"""The controller of the Voronoi posterior."""

import numpy as np
import pytest

import lecturekit as lk


def test_the_mean_averages_the_intensities_and_a_new_prior_forgets_them():
    controller = lk.widgets.mosaic(seed=1)
    shape, picture = controller.mean.shape, controller._picture.value
    fields, sizes = [controller.chain.field(shape)], [len(controller.result)]
    for _ in range(3):
        controller.controls["step"].click()
        fields.append(controller.chain.field(shape))
        sizes.append(len(controller.result))
    assert controller.chain.steps == 400 and controller._picture.value != picture
    assert np.allclose(controller.mean, np.exp(fields).mean(axis=0))
    assert f"{np.mean(sizes):.1f} on average" in controller._caption.value
    controller.controls["prior"].value = "joint"
    assert controller.model.prior == "joint" and controller.chain.steps == 100
    assert np.allclose(controller.mean, np.exp(controller.chain.field(shape)))


@pytest.mark.parametrize("options", [{"cells": 9}, {"prior": "flat"}])
def test_bad_arguments_are_refused(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        lk.widgets.mosaic(**options)
